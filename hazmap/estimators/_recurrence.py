"""Magnitude laws with an upper bound, and how often they give events above a magnitude.

Magnitudes and bounds count from the lowest threshold, which keeps float32 precise.
"""

from typing import NamedTuple, Protocol

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from hazmap.estimators._elementary import one_minus_exp
from hazmap.estimators._largest import event_tail_at_level


class MagnitudeLaw(Protocol):
    """A law of magnitudes that can be truncated anywhere."""

    def tail(self, x: Array, bound: Array) -> Array:
        """The rate above x, for a rate of 1 above the threshold."""

    def inverse(self, tail: Array, bound: Array) -> Array:
        """The x with this tail."""


class SmoothLaw(MagnitudeLaw, Protocol):
    """A law whose `inverse` is a formula."""

    def end_density(self, bound: Array) -> Array:
        """The density at the bound."""


def _unit_tail(w: Array, end: Array) -> Array:
    return jnp.exp(-w) * one_minus_exp(jnp.maximum(end - w, 0.0)) / one_minus_exp(end)


def _unit_inverse(tail: Array, end: Array) -> Array:
    return -jnp.log(jnp.exp(-end) + tail * one_minus_exp(end))


def _unit_end_density(end: Array) -> Array:
    return jnp.exp(-end) / one_minus_exp(end)


class Exponential(NamedTuple):
    """The Gutenberg-Richter law."""

    beta: Array

    def tail(self, x: Array, bound: Array) -> Array:
        return _unit_tail(self.beta * x, self.beta * bound)

    def inverse(self, tail: Array, bound: Array) -> Array:
        return _unit_inverse(tail, self.beta * bound) / self.beta

    def end_density(self, bound: Array) -> Array:
        return self.beta * _unit_end_density(self.beta * bound)


class Compound(NamedTuple):
    """The Gutenberg-Richter law with a slope that follows a gamma law of rate p and shape q.

    Below the threshold it continues with the mean slope.
    """

    p: Array
    q: Array

    def _stretched(self, x: Array) -> Array:
        return self.q * jnp.where(x < 0, x / self.p, jnp.log1p(jnp.maximum(x, 0.0) / self.p))

    def tail(self, x: Array, bound: Array) -> Array:
        return _unit_tail(self._stretched(x), self._stretched(bound))

    def inverse(self, tail: Array, bound: Array) -> Array:
        w = _unit_inverse(tail, self._stretched(bound)) / self.q
        return self.p * jnp.where(w < 0, w, jnp.expm1(w))

    def end_density(self, bound: Array) -> Array:
        return self.q / (self.p + bound) * _unit_end_density(self._stretched(bound))


class Recurrence(NamedTuple):
    """A law, its bound, and the yearly rate of true magnitudes above the threshold."""

    law: MagnitudeLaw
    bound: Array
    rate: Array

    def rate_above(self, x: Array) -> Array:
        return self.rate * self.law.tail(x, self.bound)

    def exceeded_at(self, rate: Array) -> Array:
        """The magnitude that is exceeded at this yearly rate."""
        return self.law.inverse(rate / self.rate, self.bound)

    def quantile(self, years: ArrayLike, level: ArrayLike) -> Array:
        """The quantile of the largest event in `years`, given that there is one."""
        rate = self.rate_above(jnp.zeros(()))
        return self.exceeded_at(rate * event_tail_at_level(rate * years, level))
