"""The result of `hazmap.compare`."""

import math
import sys
from dataclasses import asdict, dataclass
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from hazmap._compare.maps import Floats
from hazmap._io.atomic import staged
from hazmap._messages import HazmapError, counted
from hazmap._output.files import write_outputs
from hazmap._output.result import Result
from hazmap._output.targets import STDOUT, Outputs, as_list, check_outputs, file_paths

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

FACTOR = 1.5


@dataclass(frozen=True)
class Scores:
    points: int
    median_ratio: float
    within_1p5: float
    rank_correlation: float

    @classmethod
    def of(cls, first: Floats, second: Floats) -> "Scores":
        """From values that are all above 0."""
        ratio = first / second
        # A ratio of just 1.5 is within the factor, also after rounding to float32.
        within = np.abs(np.log(ratio)) <= math.log(FACTOR) + 1e-6
        varied = len(ratio) > 2 and np.ptp(first) > 0 and np.ptp(second) > 0
        correlation = np.corrcoef(_ranks(first), _ranks(second))[0, 1] if varied else math.nan
        return cls(len(ratio), float(np.median(ratio)), float(within.mean()), float(correlation))

    def in_words(self) -> str:
        rank = (
            "not defined" if math.isnan(self.rank_correlation) else f"{self.rank_correlation:.2f}"
        )
        return (
            f"Median ratio {self.median_ratio:.3g}; {self.within_1p5:.0%} of "
            f"{counted(self.points, 'point')} within a factor {FACTOR}; rank correlation {rank}."
        )


def _ranks(values: Floats) -> Floats:
    """Equal values share their mean rank."""
    _, group, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[group]


@dataclass(frozen=True, repr=False)
class Comparison(Scores):
    """How one map stands to another.

    Attributes:
        points: how many were compared.
        median_ratio: of the first map over the second.
        within_1p5: the share of points where that ratio is from 1/1.5 to 1.5.
        rank_correlation: Spearman's; NaN if a map is flat, or with fewer than three points.
        left_out: how many points were 'outside', had 'no value', or were 'zero' or below.
        ratios: the columns `ratio`, `first` and `second` at each point.
    """

    left_out: dict[str, int]
    ratios: Result

    @property
    def notes(self) -> tuple[str, ...]:
        """What was chosen and left out."""
        return self.ratios.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """What suggests that the maps are not alike in kind."""
        return self.ratios.warnings

    def __repr__(self) -> str:
        warned = [f"{counted(len(self.warnings), 'warning')}: see .warnings"] * bool(self.warnings)
        return "\n".join(
            [f"<Comparison: {self.ratios.columns[0].title}>", self.in_words(), *warned]
        )

    def to_dataframe(self) -> "pd.DataFrame":
        """One row: `points`, `median_ratio`, `within_1p5` and `rank_correlation`."""
        import pandas as pd

        scores = Scores(self.points, self.median_ratio, self.within_1p5, self.rank_correlation)
        return pd.DataFrame([asdict(scores)])

    def to_file(self, path: Outputs, overwrite: bool = False) -> None:
        """Write one file or several, all whole or none.

        Args:
            path: .csv for the scores; .png, .pdf or .svg for the map of the ratio; .tif, .gpkg,
                .geojson or .parquet for the values at each point; or a list of these.
            overwrite: replace a file that exists.
        """
        outputs = as_list(path)
        if not outputs:
            raise HazmapError("to_file needs a file to write, such as 'ratio.png'.")
        contents = self.ratios._contents
        check_outputs(outputs, overwrite, kind=contents.kind)
        paths = file_paths(outputs)
        tables = [file for file in paths if file.suffix.lower() == ".csv"]
        with staged(tables) as stand_ins:
            for stand_in in stand_ins:
                with stand_in.open("w", encoding="utf-8", newline="") as stream:
                    self._write_scores(stream)
            # Last in the block: if these fail, the tables are not moved into place either.
            write_outputs(contents, [str(file) for file in paths if file not in tables], overwrite)
        if STDOUT in outputs:
            self._write_scores(sys.stdout)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the map of the ratio, on `ax` or in a new pyplot figure."""
        return self.ratios.plot(ax=ax)

    def _write_scores(self, stream: IO[Any]) -> None:
        from hazmap._io.csv_text import write_csv

        write_csv(self.to_dataframe().round(7), stream)
