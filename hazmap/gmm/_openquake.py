"""Any of OpenQuake's models, where the user has installed it. Nothing else imports OpenQuake."""

import importlib.util
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import jax
import numpy as np
from numpy.typing import NDArray

from hazmap._messages import HazmapError, note, warn
from hazmap.gmm._imt import PGA, Imt
from hazmap.gmm._model import Model, Namespace, Range
from hazmap.gmm._scenario import Motion, Scenario, Values

_FIELDS = {"mag" if field == "magnitude" else field: field for field in Scenario._fields}
_ASSUMED = {
    "vs30measured": "Vs30 is inferred",
    "backarc": "Sites are forearc",
    "z1pt0": "Z1.0 follows from Vs30 by Chiou and Youngs (2014) for California",
    "z2pt5": "Z2.5 follows from Vs30 by Campbell and Bozorgnia (2014) for California",
}
# Some models refuse all but one kind of ground.
_TRIALS = tuple(Scenario.strike_slip(6.5, 50.0, vs30) for vs30 in (760.0, 600.0, 800.0, 2000.0))
_USUAL_PERIODS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 7.5, 10.0)
_ROWS_AT_ONCE = 100_000


def names() -> list[str]:
    """OpenQuake's names of models; none if it is not installed."""
    if importlib.util.find_spec("openquake") is None:
        return []
    try:
        from openquake.hazardlib.gsim import get_available_gsims
    except Exception as error:
        warn(f"OpenQuake is installed but does not load ({_cause(error)}), so it gives no models.")
        return []
    return list(get_available_gsims())


def of_openquake(name: str) -> Model:
    """The model that one of `names()` stands for."""
    from openquake.baselib import __version__

    gsim, warned = _load(name)
    required = _required(gsim)
    if lacking := sorted(required - {*_FIELDS, *_ASSUMED}):
        raise _refusal(name, f"it needs {', '.join(lacking)}, which hazmap cannot give it")
    if "VERTICAL" in getattr(gsim.DEFINED_FOR_INTENSITY_MEASURE_COMPONENT, "name", ""):
        raise _refusal(name, "it is not a model of horizontal motion")
    trial, measures = _measures(name, gsim)
    periods = [imt.period for imt in measures if imt.period] or [0.0]
    needs = {_FIELDS[key] for key in required & _FIELDS.keys()} | {"magnitude"}
    needs |= {"vs30"} if required & {"z1pt0", "z2pt5"} else set()
    assumed = "".join(f" {text}." for key, text in _ASSUMED.items() if key in required)
    note(f"{name} is run by OpenQuake {__version__}; its stated range is not checked.{assumed}")
    for warning in warned:
        warn(f"OpenQuake says: {warning}")
    return Model(
        name,
        _Formula(name),
        paper=f"See OpenQuake {__version__}",
        needs=tuple(field for field in Scenario._fields if field in needs),
        periods=(min(periods), max(periods)),
        vs30_steps=_vs30_steps(name, trial, measures) if "vs30" in needs else (),
        has_pga=PGA in measures,
        has_sigma=bool(_evaluate(name, measures[0], *trial).sigma > 0),
        version=f"OpenQuake {__version__}",
    )


@dataclass(frozen=True)
class _Formula:
    """Under JAX it calls back to the host, so it works with `jit` and `vmap` but not `grad`."""

    name: str

    def __call__(self, xp: Namespace, scenario: Scenario, imt: Imt) -> Motion:
        dtype = scenario.magnitude.dtype

        def evaluate(*fields: Values) -> Motion:
            return Motion(*(part.astype(dtype) for part in _evaluate(self.name, imt, *fields)))

        if xp is np:
            return evaluate(*scenario)
        fields = xp.broadcast_arrays(*scenario)
        result = jax.ShapeDtypeStruct(fields[0].shape, dtype)
        return jax.pure_callback(
            evaluate, Motion(result, result), *fields, vmap_method="broadcast_all"
        )


@cache
def _load(name: str) -> tuple[Any, tuple[str, ...]]:
    """OpenQuake's object, and what OpenQuake warns of it."""
    from openquake.hazardlib import valid

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            gsim = valid.gsim(name)
        except Exception as error:
            raise _refusal(name, f"it cannot be made from its name ({_cause(error)})") from error
    return gsim, tuple(dict.fromkeys(str(w.message) for w in caught if name in str(w.message)))


def _required(gsim: Any) -> set[str]:
    return {
        *gsim.REQUIRES_RUPTURE_PARAMETERS,
        *gsim.REQUIRES_DISTANCES,
        *gsim.REQUIRES_SITES_PARAMETERS,
    }


def _evaluate(name: str, imt: Imt, *fields: Values) -> Motion:
    from openquake.hazardlib.contexts import simple_cmaker

    gsim, _ = _load(name)
    scenario = Scenario(*np.broadcast_arrays(*fields))
    # OpenQuake hands some models one magnitude at a time, and expects them in order.
    order = np.argsort(scenario.magnitude, axis=None, kind="stable")
    found = np.empty((2, order.size))
    try:
        for start in range(0, order.size, _ROWS_AT_ONCE):
            rows = order[start : start + _ROWS_AT_ONCE]
            part = Scenario(*(field.flat[rows].astype(float) for field in scenario))
            magnitudes = sorted({f"{m:.2f}" for m in np.unique(part.magnitude)})
            measure = f"SA({imt.period})" if imt.period else "PGA"
            maker = simple_cmaker([gsim], [measure], mags=magnitudes)
            context = maker.new_ctx(len(rows))
            for key in _required(gsim) | {"mag"}:
                context[key] = _parameter(key, part)
            with np.errstate(all="ignore"):
                found[:, rows] = maker.get_mean_stds([context])[:2, 0, 0]
    except Exception as error:
        raise _refusal(name, f"it fails for {imt} ({_cause(error)})") from error
    if len(bad := np.flatnonzero(~np.isfinite(found).all(axis=0))):
        at = Scenario(*(field.flat[bad[0]] for field in scenario))
        where = f"M {at.magnitude:.3g}, {at.rrup:.3g} km from the rupture, Vs30 {at.vs30:.4g}"
        raise _refusal(name, f"it gives no number for {imt} at {where}")
    return Motion(*found.reshape(2, *scenario.magnitude.shape))


def _parameter(key: str, scenario: Scenario) -> NDArray[np.float64] | bool:
    if key == "z1pt0":  # In m.
        return ((scenario.vs30**4 + 570.94**4) / (1360**4 + 570.94**4)) ** (-7.15 / 4)
    if key == "z2pt5":  # In km.
        return np.exp(7.089 - 1.144 * np.log(scenario.vs30))
    return False if key in _ASSUMED else getattr(scenario, _FIELDS[key])


def _measures(name: str, gsim: Any) -> tuple[Scenario, list[Imt]]:
    """A scenario that it accepts; and PGA and its shortest and longest period, if it has them."""
    kinds = {kind.__name__ for kind in gsim.DEFINED_FOR_INTENSITY_MEASURE_TYPES}
    tables = (getattr(gsim, key) for key in dir(gsim) if key.startswith("COEFFS"))
    tabulated = {imt.period for table in tables for imt in getattr(table, "sa_coeffs", ())}
    spectral = [Imt(p) for p in sorted({*tabulated, *_USUAL_PERIODS}) if p and "SA" in kinds]
    failures = []

    def first_given(trial: Scenario, measures: Iterable[Imt]) -> list[Imt]:
        for imt in measures:
            try:
                _evaluate(name, imt, *trial)
            except HazmapError as error:
                failures.append(error)
            else:
                return [imt]
        return []

    peak = [PGA] if "PGA" in kinds else []
    for trial in _TRIALS:
        ends = (peak, spectral, spectral[::-1])
        if found := [imt for measures in ends for imt in first_given(trial, measures)]:
            return trial, found
    raise failures[0] if failures else _refusal(name, "it gives neither PGA nor SA")


def _vs30_steps(name: str, trial: Scenario, measures: list[Imt]) -> tuple[float, ...]:
    """The whole values of Vs30 across which the median changes far more than beside them."""
    spans: tuple[Range, ...] = ((100, 3100), (180, 1500), (360, 1100))
    for low, high in spans:
        scan = trial._replace(vs30=np.arange(low, high) + 0.5)
        try:
            medians = [_evaluate(name, imt, *scan).ln_median for imt in measures]
        except HazmapError:
            continue
        change = np.abs(np.diff(medians))
        jumps = change[:, 1:-1] > 0.005 + 2 * np.maximum(change[:, :-2], change[:, 2:])
        return tuple(float(low + 2 + i) for i in np.flatnonzero(jumps.any(axis=0)))
    return ()


def _cause(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:200]


def _refusal(name: str, reason: str) -> HazmapError:
    return HazmapError(f"OpenQuake's {name} cannot be used: {reason}. Choose another model.")
