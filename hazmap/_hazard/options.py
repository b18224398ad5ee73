"""The options of the hazard integral."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from hazmap import _checks
from hazmap._forecast import Forecast
from hazmap._messages import HazmapError, unknown_name
from hazmap._options import Settings, number, option, optional

if TYPE_CHECKING:
    from hazmap.gmm import Imt

LOWEST_MAGNITUDE = 4.5
DEFAULT_RETURN_PERIOD = 475.0
MAX_DEPTH = 300
# The options that ask for a table besides the columns.
TABLES = ("curves", "spectra", "disaggregate")
SPECTRUM_PERIODS = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4)
_USUAL_LEVELS = (
    *(0.001, 0.0015, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.05, 0.07),
    *(0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0),
)


def _measures(flag: str, given: Any) -> tuple["Imt", ...]:
    from hazmap.gmm import Imt

    found = tuple(dict.fromkeys(map(Imt.parse, _checks.listed(given))))
    if not found:
        raise HazmapError(f"{flag} needs a measure, such as PGA or SA0.2.")
    return found


def _truncation(flag: str, given: Any) -> float:
    if str(given).strip().lower() in ("none", "inf"):
        return math.inf
    hint = "Give standard deviations, 0 for the median alone, or none."
    value = _checks.number(flag, given, 0, hint=hint)
    return value and _checks.number(flag, value, 0.5, hint=hint)


def _region(flag: str, given: Any) -> str:
    from hazmap._seismicity.regions import REGIONS, region_named

    region = region_named(str(given)).lower()
    if region not in ("auto", *REGIONS):
        raise unknown_name(flag, str(given), ("auto", *REGIONS))
    return region


def _levels(flag: str, given: Any) -> tuple[float, ...]:
    return tuple(sorted(_checks.numbers(flag, given, 0, 100, hint="Levels are in g.")))


def _fractiles(flag: str, given: Any) -> tuple[float, ...]:
    hint = "They are shares of 1: for the 16th and 84th percentiles, write 0.16,0.84."
    return tuple(sorted({round(f, 10) for f in _checks.numbers(flag, given, 0, 1, hint=hint)}))


@dataclass(frozen=True, eq=False)
class SourceOptions(Settings):
    """How a source model is made from a catalog."""

    region: str = option(
        "auto",
        "REGION",
        "auto, or one for every event: active, stable, interface or slab.",
        _region,
    )
    hazard_min_mag: float | None = option(
        None, "M", "The smallest magnitude in the integral.", optional(number(2, 7)),
        usual=f"{LOWEST_MAGNITUDE:g}",
    )  # fmt: skip
    mmax_floor: float = option(
        7.5, "M", "The prior of M_max reaches at least this high.", number(5, 9.6)
    )

    @property
    def lowest(self) -> float:
        return LOWEST_MAGNITUDE if self.hazard_min_mag is None else self.hazard_min_mag


@dataclass(frozen=True, eq=False)
class HazardOptions(Settings):
    """What shaking to compute, and from which models."""

    sources: Any = option(None, "FILE", "An OpenQuake source model (NRML), in place of a catalog.")
    imt: tuple["Imt", ...] = option("PGA", "LIST", "Measures, such as PGA,SA0.2,SA1.", _measures)
    vs30: Any = option(
        None, "M/S|RASTER", "The soil. A vs30 column of the sites wins.", usual="760"
    )
    gmm: Any = option(
        None, "MODEL", "A ground-motion model, a mix A:0.6,B:0.4, or for one region stable=A; "
        "may be repeated.", usual="see 'hazmap gmm'", repeats=True,
    )  # fmt: skip
    truncation: float = option(
        3, "SD|none", "Cut the scatter here; 0 is the median alone.", _truncation
    )
    max_distance: float | None = option(
        None, "KM", "Ignore ruptures farther than this.", optional(number(20, 1000)),
        usual="300 to 600, by region",
    )  # fmt: skip


@dataclass(frozen=True, eq=False)
class SiteProducts(Settings):
    """What is given besides the mean hazard.

    Attributes:
        detailed: the measures that get fractiles and a disaggregation; by default, all.
    """

    curves: Any = option(None, "FILE.csv", "Write each site's hazard curves.")
    levels: tuple[float, ...] = option(
        None, "LIST", "The levels of the hazard curves, in g.", _levels, usual="0.001 to 5"
    )
    spectra: Any = option(
        None, "FILE.csv", "Write each site's uniform hazard spectra: of --imt, or else PGA to 4 s."
    )
    disaggregate: Any = option(
        None, "[FILE.csv]", "Add the mean magnitude, distance and epsilon behind each value. The "
        "file gets each site's bins.",
    )  # fmt: skip
    fractiles: tuple[float, ...] = option(
        None, "LIST", "Add these fractiles over the ground-motion models, b, the rate and M_max, "
        "such as 0.16,0.84.", _fractiles,
    )  # fmt: skip
    detailed: tuple["Imt", ...] | None = None

    @property
    def curve_levels(self) -> tuple[float, ...]:
        """Empty unless curves are asked for."""
        return self.levels or (_USUAL_LEVELS if self.curves else ())


def forecast_of(keywords: Mapping[str, Any]) -> Forecast:
    """With nothing asked for, the 475-year value. `level` is empty unless quantiles are wanted."""
    asked = Forecast.of({"years": None, "level": None, **keywords})
    _checks.numbers("--exceed", asked.exceed, 0, 100, hint="It is in g.")
    if asked.years or asked.level:
        usual = Forecast()
        return replace(asked, years=asked.years or usual.years, level=asked.level or usual.level)
    if asked.exceed:
        return replace(asked, years=Forecast().years)
    return replace(asked, return_period=asked.return_period or (DEFAULT_RETURN_PERIOD,))
