"""The last step of a command: hand the result to the user."""

from collections.abc import Mapping

from hazmap._messages import note
from hazmap._output.files import Writer, write_outputs
from hazmap._output.result import Result
from hazmap._output.targets import Outputs, as_list, file_paths


def deliver(
    result: Result, outputs: Outputs, overwrite: bool, others: Mapping[str, Writer] | None = None
) -> None:
    """Write all the files or none. `-` is CSV on standard output; no outputs, a table there."""
    named = as_list(outputs)
    write_outputs(result._contents, named, overwrite, others)
    if not named:
        from hazmap._output.terminal import print_result

        print_result(result._contents)
    if paths := file_paths(list(dict.fromkeys([*named, *(others or ())]))):
        note(f"Wrote {', '.join(map(str, paths))}.")
