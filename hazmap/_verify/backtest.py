"""The result of `hazmap.verify`."""

from typing import TYPE_CHECKING, Any

from hazmap._messages import HazmapError, counted
from hazmap._output.result import Result
from hazmap._output.targets import Outputs, as_list
from hazmap._verify.deliver import write
from hazmap._verify.findings import Findings

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Backtest:
    """How a forecast from the earlier events fared against the later ones."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    @property
    def years(self) -> float:
        """The length of the span that was forecast."""
        return self._findings.later.years

    @property
    def sites(self) -> Result:
        """Each site's forecast (`pga_q90`), what came (`pga_later`) and their ratio."""
        held = self._findings.contents
        return Result(held.place, held.columns, held.store, held.provenance, held.epicentres)

    @property
    def provenance(self) -> dict[str, Any]:
        """How it was made: version, settings, completeness table and the inputs' checksums."""
        return self.sites.provenance

    @property
    def notes(self) -> tuple[str, ...]:
        """What was read, dropped and chosen."""
        return self.sites.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """What bears on how far the scores can be trusted."""
        return self.sites.warnings

    def __repr__(self) -> str:
        findings = self._findings
        simulated = ", from simulated data" if self.provenance.get("simulated") else ""
        lines = [f"<Backtest of {findings.later.span}{simulated}>"]
        lines += [findings.table().round(4).to_string(index=False), *findings.verdict()]
        if self.warnings:
            lines.append(f"{counted(len(self.warnings), 'warning')}: see .warnings")
        return "\n".join(lines)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row a level: `level`, `sites`, `exceeded`, `pinball` and `pinball_baseline`.

        `exceeded` is a share, and the losses are in lg units. With both apparent and true values,
        a last column `values` tells them apart. The model 'hazard' adds `exceeded_pga` and
        `pinball_pga`. With 'mmax' the losses are in magnitudes, `method` comes first, and
        `mmax_exceeded` is the share of places where a later event exceeded M_max itself.
        """
        return self._findings.table()

    def to_file(self, path: Outputs, overwrite: bool = False) -> None:
        """Write one file or several, all whole or none.

        Args:
            path: .csv for the scores; .png, .pdf or .svg for the plots; .tif, .gpkg, .geojson or
                .parquet for the sites' values; or a list of these.
            overwrite: replace a file that exists.
        """
        paths = as_list(path)
        if not paths:
            raise HazmapError("to_file needs a file to write, such as 'scores.csv'.")
        write(self._findings, paths, overwrite)

    def plot(self) -> "Figure":
        """The reliability plot, the losses and the map of exceedances, in a pyplot figure."""
        from hazmap._verify.picture import pyplot_picture

        return pyplot_picture(self._findings)
