"""What a user must be told about an M_max result."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, Status, Store
from hazmap._forecast import Forecast
from hazmap._io.content import shortened
from hazmap._messages import counted, note, warn
from hazmap._mmax import columns
from hazmap._mmax.mainshocks import HISTORICAL, Mainshocks
from hazmap._mmax.model import CAPPED_METHODS, ERROR_METHODS, MmaxModel
from hazmap._numerics.slope import HIGHEST_SLOPE, LOWEST_SLOPE
from hazmap._seismicity.gutenberg_richter import LN10

_CHUNK = 2**18
_FEW_EXPECTED = 3
_TRUSTED_ERROR = 0.05
_ODD_B = (0.4, 2.0)
_LITTLE_ROOM = 0.1
_MOST_NAMED = 6


def describe_inputs(shocks: Mainshocks, model: MmaxModel, b_all: float | None) -> None:
    """Say what was detected or chosen on the user's behalf."""
    if shocks.step and model.bin is None:
        note(
            f"Magnitudes are rounded to {shocks.step:g}, so the threshold {shocks.min_mag:g} "
            f"stands for {shocks.parts.thresholds.min():g}. --bin sets another step."
        )
    if b_all is not None:
        note(f"Each b is shrunk toward the whole catalog's, {b_all:.2f}; --b local turns that off.")
    if "bayes" in model.method and shocks.parts.sigma.any():
        note("bayes takes a normal error as the uniform one with the same standard deviation.")
    errors = (*shocks.parts[2:], *shocks.old_parts[2:])
    if "joint" in model.method and any(sizes.any() for sizes in errors):
        warn(
            "With magnitude errors, the M_max of joint is too high by about their size: "
            "it takes the largest event as observed, and errors inflate the largest of many. Its "
            "b and rate allow for them. For M_max, use bayes."
        )
    old = int(np.count_nonzero(shocks.part == HISTORICAL))
    if old and model.method != ("joint",):
        note(f"Only --method joint uses the {counted(old, 'historical event')}.")


def check_whole_catalog(store: Store, model: MmaxModel, source: str = "") -> None:
    """Say why a catalog that was taken as one zone got no values."""
    status, count, largest = (
        store.read(column.name, 0, 1)[0] for column in (STATUS, columns.N_EVENTS, columns.OBSERVED)
    )
    if status == Status.ABOVE_BOUND:
        warn(f"No values{source}: the largest event, M {largest:.3g}, exceeds --upper. Raise it.")
    elif count < model.min_events:
        warn(
            f"No values{source}: the complete parts hold {counted(int(count), 'mainshock')}, and "
            f"--min-events is {model.min_events}."
        )


class _Chunk:
    """Some places' values, read when first asked for."""

    def __init__(self, store: Store, start: int, stop: int) -> None:
        self._store, self._range = store, (start, stop)
        self._read: dict[str, NDArray[Any]] = {}

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._read:
            self._read[name] = self._store.read(name, *self._range)
        return self._read[name]


def _findings(
    values: _Chunk, model: MmaxModel, forecast: Forecast, threshold: float, is_flagged: bool
) -> Iterator[tuple[Any, NDArray[np.bool_]]]:
    """Each thing worth saying, and the places where it holds."""
    status = values[STATUS.name]
    valued = (status == Status.OK) | (status == Status.FAR)
    yield "valued", valued
    yield "equal", (status == Status.FEW_EVENTS) & (values["n_events"] >= model.min_events)
    yield "rare", values["rate"] * min(forecast.years) < _FEW_EXPECTED
    if model.fixed_b is None:
        yield "odd b", (values["b"] < _ODD_B[0]) | (values["b"] > _ODD_B[1])
    if set(model.method) - set(ERROR_METHODS):
        yield "cramped", valued & (values[columns.ROOM.name] < _LITTLE_ROOM)
    if "joint" in model.method:
        yield "low rate", values["rate_joint"] < values["rate"] / 2
    if "unbiased" in model.method:
        yield "checks", np.fmax(values["delta_beta"], values["delta_lambda"]) >= _TRUSTED_ERROR
    exceeded = implausible = below = np.zeros(len(status), bool)
    for method in model.method:
        name = columns.mmax_name(method)
        mmax, known = values[name], values[columns.KNOWN.name]
        yield ("capped", method), values[f"{name}_capped"] == 1
        yield ("no root", method), valued & np.isnan(mmax)
        exceeded = exceeded | ((mmax < known) & (known > values[columns.OBSERVED.name]))
        if is_flagged:
            yield ("below known", method), values[columns.flag_columns(method)[0].name] == 1
        implausible = implausible | (mmax > columns.IMPLAUSIBLE)
        kinds = columns.kinds_of(method, forecast)
        for kind, period in product(kinds, forecast.return_period):
            level = values[columns.return_period_name(method, kind, period)]
            below = below | (np.isfinite(mmax) & ~(level >= threshold))
        for kind, value in product(kinds, forecast.exceed):
            chance = values[columns.exceedance_name(method, kind, value, forecast.years[0])]
            below = below | (np.isfinite(mmax) & (np.isnan(chance) | (value < threshold)))
    yield from (("exceeded", exceeded), ("implausible", implausible), ("below", below))


def check_result(
    store: Store,
    size: int,
    noun: str,
    model: MmaxModel,
    forecast: Forecast,
    threshold: float,
    names: Sequence[str] = (),
    is_flagged: bool = False,
) -> None:
    """Count and say where a number is capped, missing or not to be trusted.

    `is_flagged` tells that the store holds the columns of `flag_columns`.
    """
    found: Counter[Any] = Counter()
    first: defaultdict[Any, list[int]] = defaultdict(list)
    for start in range(0, size, _CHUNK):
        values = _Chunk(store, start, min(start + _CHUNK, size))
        for finding, where in _findings(values, model, forecast, threshold, is_flagged):
            found[finding] += int(np.count_nonzero(where))
            if names and len(first[finding]) < _MOST_NAMED:
                first[finding] += (start + np.flatnonzero(where)[:_MOST_NAMED]).tolist()

    def places(finding: Any) -> str:
        if size == 1:
            return f"the {noun}"
        named = [shortened(names[index]) for index in first[finding][:_MOST_NAMED]]
        more = ", …" if found[finding] > len(named) else ""
        return counted(found[finding], noun) + (f" ({', '.join(named)}{more})" if named else "")

    _warn_of_flags(found, size, noun, model)
    limits = f"{LOWEST_SLOPE / LN10:.2f} to {HIGHEST_SLOPE / LN10:.1f}"
    warnings = {
        "equal": "All magnitudes are equal in {}, which leaves no values (status few-events).",
        "exceeded": "In {}, an event outside the complete parts is larger than an estimate of "
        "M_max; m_known gives it. Only --method joint takes such events into account.",
        "cramped": f"In {{}}, the largest event lies within {_LITTLE_ROOM:g} of the threshold of a "
        "part that holds events. That pins M_max to it, falsely, for all but bayes and joint.",
        "low rate": "In {}, joint finds less than half the rate of the complete parts. Check the "
        "magnitude errors, and that each historical event is the largest of its interval.",
        "implausible": f"M_max is above {columns.IMPLAUSIBLE} in {{}}: the data do not bound it "
        "there." + (" See the _implausible columns." if is_flagged else ""),
        "odd b": f"b is under {_ODD_B[0]:g} or over {_ODD_B[1]:g} in {{}} (fits are kept from "
        f"{limits}). A low b makes M_max falsely sharp. Check the completeness, or give --b.",
        "rare": f"Fewer than {_FEW_EXPECTED} events are expected in {min(forecast.years):g} years "
        "in {}. Quantiles assume at least one, so they lie above the unconditional values of "
        "--return-period.",
        "below": "In {}, a --return-period or --exceed reads the curve below the threshold. It is "
        "extrapolated there, and npg gives no value below its 100 largest events.",
        "checks": f"The slope or rate is too uncertain for the unbiased estimate in {{}}: "
        f"delta_beta or delta_lambda is {_TRUSTED_ERROR:g} or more.",
    }
    for finding, text in warnings.items():
        if found[finding]:
            warn(text.format(places(finding)))


def _warn_of_flags(found: Mapping[Any, int], size: int, noun: str, model: MmaxModel) -> None:
    def by_method(finding: str) -> str:
        counts = {m: found[finding, m] for m in model.method if found[finding, m]}
        if size == 1 or not counts:
            return ", ".join(counts)
        listed = ", ".join(f"{method} in {count:,}" for method, count in counts.items())
        return f"{listed} of {counted(found['valued'], noun)}"

    if capped := by_method("capped"):
        warn(
            f"M_max is capped at the largest observed magnitude + {model.cap:g} for {capped}. The "
            "data do not bound it there, and the cap is no estimate; see the _capped columns."
        )
    if below := by_method("below known"):
        warn(
            f"A known earthquake is larger than M_max for {below}. Do not use those values; see "
            "the _below_known columns."
        )
    if missing := by_method("no root"):
        warn(f"The equation for M_max has no root, and so gives no value, for {missing}.")
    if model.bootstrap and model.cap is None and set(model.method) & set(CAPPED_METHODS[1:]):
        warn(
            "With --cap none, the bootstrap leaves out the simulated catalogs that have no root, "
            "so its spread and bias are too low."
        )
