"""The tables that a result holds besides its columns, such as hazard curves, as CSV files."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hazmap._messages import HazmapError
from hazmap._options import flag
from hazmap._output.files import Writer
from hazmap._output.result import Result
from hazmap._output.targets import STDOUT, Output, check_outputs

if TYPE_CHECKING:
    import pandas as pd


def check_tables(
    files: Mapping[str, Output], outputs: Sequence[str], overwrite: bool, inputs: Iterable[object]
) -> None:
    """`files` holds the file that each option names. None may be among the other `outputs`."""
    for option, file in files.items():
        if file == STDOUT:
            raise HazmapError(f"{flag(option)} needs a file. Name one, such as {option}.csv.")
        check_outputs(file, overwrite, inputs=inputs, extensions=(".csv",))
    if files:
        check_outputs([*outputs, *files.values()], overwrite)


def table_writers(result: Result, files: Mapping[str, Output]) -> dict[str, Writer]:
    return {os.fspath(file): partial(_write, result._table(name)) for name, file in files.items()}


def _write(table: "pd.DataFrame", path: Path) -> None:
    from hazmap._io.csv_text import write_csv

    with path.open("w", encoding="utf-8", newline="") as stream:
        write_csv(table, stream)
