"""Which methods `mmax` runs: those fitted to a place's own events, and `predictive`."""

from dataclasses import dataclass
from typing import Any

from hazmap import _checks
from hazmap._mmax.model import DEFAULT_METHODS, METHODS
from hazmap._options import Settings, option

PREDICTIVE = "predictive"
EVERY_METHOD = (*METHODS, PREDICTIVE)


def _methods(_: str, given: Any) -> tuple[str, ...]:
    names = _checks.names("method", given, (*EVERY_METHOD, "all"))
    chosen = (method for name in names for method in (EVERY_METHOD if name == "all" else [name]))
    return tuple(dict.fromkeys(chosen))


@dataclass(frozen=True)
class Choice(Settings):
    """`mmax_floor` and `region` are the source model's, and come checked."""

    method: tuple[str, ...] = option(
        (*DEFAULT_METHODS, PREDICTIVE), "LIST", f"{', '.join(EVERY_METHOD)}, or all.", _methods
    )
    mmax_floor: float = 7.5
    region: str = "auto"

    @property
    def fitted(self) -> tuple[str, ...]:
        return tuple(method for method in self.method if method != PREDICTIVE)

    @property
    def has_predictive(self) -> bool:
        return PREDICTIVE in self.method
