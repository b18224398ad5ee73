"""A ground-motion model with what is known about it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import jax.numpy as jnp
import numpy as np

from hazmap._io.source import Source
from hazmap._messages import HazmapError, note
from hazmap.gmm._imt import Imt
from hazmap.gmm._scenario import Motion, Scenario

# `numpy` or `jax.numpy`.
Namespace: TypeAlias = Any
Formula: TypeAlias = Callable[[Namespace, Scenario, Imt], Motion]
Range: TypeAlias = tuple[float, float]

UNLIMITED = (0.0, math.inf)


@dataclass(frozen=True)
class Model:
    """A ground-motion model. Call it with a `Scenario` and an intensity measure.

    Attributes:
        name: what results call it.
        formula: `formula(xp, scenario, imt)` gives the `Motion`, where `xp` is `numpy` or
            `jax.numpy` and the scenario's fields are arrays of one floating type.
        paper: where it was published.
        region: the tectonic region that it was made for, if any.
        needs: the fields of the scenario that it reads.
        periods: the shortest and longest period in seconds; (0, 0) if it gives PGA alone.
        magnitudes, distances, vs30s: the ranges that it was made for, in km and m/s.
        vs30_steps: the values of Vs30 at which it jumps, such as the limits of site classes.
        has_pga: false if it gives spectral acceleration alone.
        has_sigma: false if it gives a median alone. Its `sigma` is then 0.
        borrowed_sigma: for such a model, the value that `with_scatter` gives it and whose it is.
        sources: the files that it was read from.
        version: what tells it from another model of the same name.
    """

    name: str
    formula: Formula
    paper: str = ""
    region: str | None = None
    needs: tuple[str, ...] = Scenario._fields
    periods: Range = (0.0, 0.0)
    magnitudes: Range = UNLIMITED
    distances: Range = UNLIMITED
    vs30s: Range = UNLIMITED
    vs30_steps: tuple[float, ...] = ()
    has_pga: bool = True
    has_sigma: bool = True
    borrowed_sigma: tuple[float, str] | None = None
    sources: tuple[Source, ...] = ()
    version: str = ""

    def __call__(self, scenario: Scenario, imt: Imt | str = "PGA") -> Motion:
        """The motion, by JAX. Both arrays have the shape that the scenario broadcasts to."""
        return self._evaluate(jnp, scenario, imt)

    def on_host(self, scenario: Scenario, imt: Imt | str = "PGA") -> Motion:
        """The same by NumPy, in the precision of the scenario's arrays. Results are read-only."""
        return self._evaluate(np, scenario, imt)

    def _evaluate(self, xp: Namespace, scenario: Scenario, imt: Imt | str) -> Motion:
        scenario = _as_arrays(xp, scenario)
        shape = np.broadcast_shapes(*(field.shape for field in scenario))
        motion = self.formula(xp, scenario, self.check(imt))
        dtype = scenario.magnitude.dtype
        return Motion(*(xp.broadcast_to(xp.asarray(part, dtype), shape) for part in motion))

    def check(self, imt: Imt | str) -> Imt:
        """The measure, or a `HazmapError` if the model does not give it."""
        imt = Imt.parse(imt)
        low, high = self.periods
        if not imt.period and not self.has_pga:
            raise HazmapError(
                f"{self.name} has no PGA. Ask for SA from {low:g} to {high:g} s, or choose "
                "another model: `hazmap gmm` lists them."
            )
        if imt.period and not high:
            raise HazmapError(
                f"{self.name} gives PGA only, not {imt}. Ask for PGA, or choose a model with "
                "spectra: `hazmap gmm` lists them."
            )
        if imt.period and not low <= imt.period <= high:
            raise HazmapError(
                f"{self.name} has no {imt}: its periods run from {low:g} to {high:g} s. Ask for "
                "one of those or for PGA, or choose another model: `hazmap gmm` lists them."
            )
        return imt

    def with_scatter(self) -> "Model":
        """The model as a hazard integral needs it: with a standard deviation.

        One that has none borrows `borrowed_sigma` and says so, or is refused.
        """
        if self.has_sigma:
            return self
        if self.borrowed_sigma is None:
            raise HazmapError(
                f"{self.name} has no standard deviation. Choose another model, give a law's "
                "table a sigma column, or use the median alone with --truncation 0."
            )
        sigma, owner = self.borrowed_sigma
        note(f"{self.name} has no standard deviation. It takes {sigma:.2f} (ln units) of {owner}.")
        version = f"{self.version} sigma {sigma:.6g}".strip()
        return replace(
            self, formula=_FixedSigma(self.formula, sigma), has_sigma=True, version=version
        )

    @property
    def uses_vs30(self) -> bool:
        return "vs30" in self.needs

    @property
    def identity(self) -> str:
        """Text that is the same in every process, and differs between different models."""
        return f"{self.name} ({self.version})" if self.version else self.name

    def __repr__(self) -> str:
        return f"<Model {self.identity}>"


@dataclass(frozen=True)
class _FixedSigma:
    formula: Formula
    sigma: float

    def __call__(self, xp: Namespace, scenario: Scenario, imt: Imt) -> Motion:
        return Motion(self.formula(xp, scenario, imt).ln_median, self.sigma)


def _as_arrays(xp: Namespace, scenario: Scenario) -> Scenario:
    """Arrays of one floating type. Plain numbers and integers follow the arrays of floats."""
    fields = [f if isinstance(f, int | float) else xp.asarray(f) for f in scenario]
    floats = [f for f in fields if not isinstance(f, int | float) and f.dtype.kind == "f"]
    dtype = xp.result_type(np.float32, *floats) if floats else xp.result_type(float)
    arrays = Scenario(*(xp.asarray(field, dtype) for field in fields))
    return arrays._replace(rake=xp.where(arrays.rake > 180, arrays.rake - 360, arrays.rake))
