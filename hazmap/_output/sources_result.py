"""The result of `hazmap.sources`, which can also be written as a source model."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from hazmap._output.files import Writer, write_outputs
from hazmap._output.result import Result
from hazmap._output.targets import EXTENSIONS, Outputs, as_list, check_outputs

NRML = ".xml"


def check_source_outputs(
    outputs: Sequence[str], overwrite: bool, kind: str | None, inputs: Iterable[object] = ()
) -> None:
    check_outputs(outputs, overwrite, kind=kind, inputs=inputs, extensions=(*EXTENSIONS, NRML))


class SourcesResult(Result):
    """A `Result` whose `to_file` also takes an .xml file, for the source model in NRML."""

    def __init__(self, values: Result, write_model: Writer) -> None:
        vars(self).update(vars(values))
        self._write_model = write_model

    def to_file(self, path: Outputs, overwrite: bool = False) -> None:
        """Write one file or several, all whole or none. The extension picks the format.

        Args:
            path: an .xml file for the source model, any file of `Result.to_file`, or a list.
            overwrite: replace a file that exists; in a GeoPackage, only the layer `hazmap`.
        """
        paths = as_list(path)
        check_source_outputs(paths, overwrite, self._contents.kind)
        usual, models = self._writers(paths)
        if models:
            write_outputs(self._contents, usual, overwrite, models)
        else:
            super().to_file(usual, overwrite)

    def _writers(self, outputs: Sequence[str]) -> tuple[list[str], dict[str, Writer]]:
        """The outputs that any result has, and the writer of each of the others."""
        models = [os.fspath(name) for name in outputs if Path(name).suffix.lower() == NRML]
        usual = [name for name in outputs if name not in models]
        return usual, dict.fromkeys(models, self._write_model)
