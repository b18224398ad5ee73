"""Ground-motion models side by side, as a table of values or a list of their ranges."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TextIO

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hazmap._io.csv_text import write_csv
from hazmap.gmm import DEFAULT_MODELS, Imt, Model, Motion, Scenario
from hazmap.gmm._limits import span
from hazmap.gmm._model import UNLIMITED, Range


@dataclass(frozen=True)
class GmmCases:
    """Models, and every case in which to evaluate them, for a vertical strike-slip rupture."""

    models: tuple[Model, ...]
    imts: tuple[Imt, ...]
    magnitudes: tuple[float, ...]
    distances: tuple[float, ...]
    vs30s: tuple[float, ...]
    depth: float

    def motion(
        self, model: Model, imt: Imt, magnitude: ArrayLike, distance: ArrayLike, vs30: ArrayLike
    ) -> Motion:
        arrays = (np.asarray(values, float) for values in (magnitude, distance, vs30, self.depth))
        return model.on_host(Scenario.strike_slip(*arrays), imt)

    def table(self) -> pd.DataFrame:
        """The median in g and sigma in ln units."""
        cases = pd.DataFrame(
            itertools.product(self.magnitudes, self.distances, self.vs30s),
            columns=["magnitude", "distance", "vs30"],
        )
        parts = []
        for model, imt in itertools.product(self.models, self.imts):
            ln_median, sigma = self.motion(model, imt, *cases.to_numpy().T)
            values = {"median": np.exp(ln_median), "sigma": sigma}
            parts.append(pd.DataFrame({"gmm": model.name, "imt": str(imt), **cases, **values}))
        return pd.concat(parts, ignore_index=True)


def write_table(table: pd.DataFrame, stream: TextIO) -> None:
    """As CSV, to the six digits that a model's coefficients can at most bear."""
    short = {name: [float(f"{v:.6g}") for v in table[name]] for name in ("median", "sigma")}
    write_csv(table.assign(**short), stream)


def listing(models: Sequence[Model]) -> str:
    """One line a model, region by region."""
    regions = [*DEFAULT_MODELS, None]
    rows = [("name", "region", "periods (s)", "magnitudes", "km", "Vs30 (m/s)")]
    for model in sorted(models, key=lambda model: regions.index(model.region)):
        default = "*" * (model.name in DEFAULT_MODELS.get(model.region or "", ()))
        rows.append(
            (
                model.name,
                f"{model.region or '-'}{default}",
                span(model.periods) if model.periods[1] else "PGA only",
                _stated(model.magnitudes),
                _stated(model.distances),
                _stated(model.vs30s),
            )
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join(
        [
            *lines,
            "",
            "* A default of its region. All give PGA. A dash means that no range is stated.",
            "A law's CSV table is a model too, and so are OpenQuake's where it is installed.",
        ]
    )


def _stated(limits: Range) -> str:
    return "-" if limits == UNLIMITED else span(limits)
