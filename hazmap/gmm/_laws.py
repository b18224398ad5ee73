"""An attenuation law as a ground-motion model."""

import hashlib
from dataclasses import dataclass
from functools import partial

import jax
import numpy as np

from hazmap.attenuation import Law
from hazmap.attenuation._published import PUBLISHED
from hazmap.gmm._imt import Imt
from hazmap.gmm._model import UNLIMITED, Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario, Values
from hazmap.gmm._terms import LN_10, LN_CM_PER_G


def of_law(law: Law) -> Model:
    """PGA from the magnitude and the regularized epicentral distance, with the law's scatter."""
    published = PUBLISHED.get(law.name) == law
    return Model(
        law.name,
        _LawFormula(law),
        paper="As in Pisarenko and Lyubushin (1997)" if published else "",
        needs=("magnitude", "repi"),
        magnitudes=law.magnitudes or UNLIMITED,
        has_sigma=law.scatter is not None,
        sources=law.sources,
        version="" if published else _version(law),
    )


@dataclass(frozen=True)
class _LawFormula:
    law: Law

    def __call__(self, xp: Namespace, scenario: Scenario, imt: Imt) -> Motion:
        evaluate = _on_host if xp is np else _ln_g
        ln_median = evaluate(self.law, scenario.magnitude, scenario.repi)
        return Motion(ln_median, LN_10 * (self.law.scatter or 0.0))


def _ln_g(law: Law, magnitude: Values, distance: Values) -> Values:
    return LN_10 * law(magnitude, distance) - LN_CM_PER_G


def _on_host(law: Law, magnitude: Values, distance: Values) -> Values:
    """A law is written with `jax.numpy`, so JAX runs it here too."""
    with jax.enable_x64(magnitude.dtype == np.float64):
        return np.asarray(jax.jit(partial(_ln_g, law))(magnitude, distance))


def _version(law: Law) -> str:
    """A function has no file to take a checksum of, so its values on a lattice stand for it."""
    if len(law.sources) == 1 and law.sources[0].name == law.name:
        checksum = law.sources[0].sha256
    else:
        values = _on_host(law, np.linspace(3, 10, 71)[:, None], np.geomspace(0.1, 2000, 100))
        checksum = hashlib.sha256((values.round(6) + 0.0).tobytes()).hexdigest()
    return f"sha256 {checksum}, location error {law.location_error:g}, scatter {law.scatter}"
