"""A backtest's outputs, written all whole or not at all."""

import sys
from pathlib import Path
from typing import IO

from hazmap._io.atomic import staged
from hazmap._messages import note
from hazmap._output.files import write_outputs
from hazmap._output.targets import PICTURES, STDOUT, Outputs, as_list, check_outputs, file_paths
from hazmap._verify.findings import Findings, nominal, percent

_LOSSES = ("pinball", "pinball_baseline", "pinball_pga")


def deliver(findings: Findings, outputs: Outputs, overwrite: bool) -> None:
    """The last step of the command. With no outputs, the scores go to the terminal."""
    if not as_list(outputs):
        _print(findings)
        return
    write(findings, outputs, overwrite)
    for line in findings.verdict():
        note(line)
    if paths := file_paths(outputs):
        note(f"Wrote {', '.join(map(str, paths))}.")


def write(findings: Findings, outputs: Outputs, overwrite: bool) -> None:
    """CSV holds the scores, a picture the plots, and any other format the sites' values."""
    check_outputs(outputs, overwrite, kind=findings.contents.kind)
    paths = file_paths(outputs)
    own = [path for path in paths if path.suffix.lower() in (".csv", *PICTURES)]
    with staged(own) as stand_ins:
        for stand_in in stand_ins:
            _write_own(findings, stand_in)
        # Last in the block: if these fail, the others are not moved into place either.
        write_outputs(findings.contents, [str(p) for p in paths if p not in own], overwrite)
    if STDOUT in as_list(outputs):
        _write_scores(findings, sys.stdout)


def _write_own(findings: Findings, path: Path) -> None:
    if path.suffix.lower() in PICTURES:
        from hazmap._verify.picture import write_picture

        write_picture(findings, path)
        return
    with path.open("w", encoding="utf-8", newline="") as stream:
        _write_scores(findings, stream)


def _write_scores(findings: Findings, stream: IO[str]) -> None:
    from hazmap._io.csv_text import write_csv

    write_csv(findings.table().round(dict.fromkeys(_LOSSES, 7)), stream)


def _rows(findings: Findings) -> list[list[str]]:
    """The terminal's table, its headings first."""
    first, unit = findings.headline, " (lg)" if findings.is_ground_motion else ""
    whose = "model" if first.rival else "method" if first.method else "values"
    rows = [["level", whose, "sites", "expected", "exceeded", f"pinball{unit}", f"baseline{unit}"]]
    if first.mmax_exceeded is not None:
        rows[0].append("M_max exceeded")
    for s in findings.scores:
        named = {"hazard": s, "pga": s.rival} if s.rival else {s.method or s.kind: s}
        for name, each in named.items():
            shares = nominal(s.level), percent(each.exceeded)
            losses = f"{each.pinball:.4f}", f"{each.pinball_baseline:.4f}"
            bound = [] if s.mmax_exceeded is None else [percent(s.mmax_exceeded)]
            rows.append([f"{s.level:g}", name, f"{s.sites:,}", *shares, *losses, *bound])
    if first.method:
        # It is repeated if the table is cut, and the expected share follows from the level.
        rows = [[row[1], row[0], row[2], *row[4:]] for row in rows]
    return rows


def _print(findings: Findings) -> None:
    from rich.console import Console
    from rich.text import Text

    from hazmap._output.terminal import print_columns

    rows = _rows(findings)
    console = Console(highlight=False)
    print_columns([list(cells) for cells in zip(*rows, strict=True)], console)
    lines = ["", *findings.verdict()]
    if findings.contents.provenance.get("simulated"):
        lines.append("These scores come from a simulated catalog.")
    lines.append("For the reliability plot and the map of exceedances, add -o backtest.png.")
    for line in lines:
        console.print(Text(line), soft_wrap=True)
