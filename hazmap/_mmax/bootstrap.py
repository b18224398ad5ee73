"""The parametric bootstrap: catalogs drawn from a sample's fitted law, and estimated anew."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from hazmap._mmax import columns
from hazmap._mmax.estimate import Estimator, Values
from hazmap._mmax.mainshocks import Floats, Mainshocks
from hazmap._mmax.samples import Lists, Samples, Sums, joined, no_lists
from hazmap._seismicity.gutenberg_richter import LN10

# Catalogs are drawn so many at a time, each lot from a stream of its own.
_LOT = 256
_MOST_HELD = 2**21
# An error takes so many equally likely values.
_ERROR_NODES = (np.arange(64) + 0.5) / 64
_CURVE_POINTS = 1024


def _errors(delta: float, sigma: float) -> Floats:
    if sigma:
        normal = ndtri(_ERROR_NODES)
        return sigma * normal / normal.std()
    return delta * (2 * _ERROR_NODES - 1) if delta else np.zeros(1)


@dataclass(frozen=True)
class Truth:
    """The law that catalogs are drawn from. `rate` is of true magnitudes above `threshold`."""

    threshold: float
    bound: float
    beta: float
    rate: float

    def rate_above(self, x: Floats) -> Floats:
        at_bound = np.exp(-self.beta * (self.bound - self.threshold))
        above = np.maximum(np.exp(-self.beta * (x - self.threshold)) - at_bound, 0)
        return self.rate * above / max(1 - at_bound, 1e-12)

    def exceeded_at(self, rate: Floats, errors: Floats) -> Floats:
        """The apparent magnitudes that are exceeded at these yearly rates."""
        at_bound = np.exp(-self.beta * (self.bound - self.threshold))
        plain = self.threshold - np.log(at_bound + rate / self.rate * (1 - at_bound)) / self.beta
        if len(errors) == 1:
            return plain
        x = np.linspace(self.bound + errors[-1], plain.min() + errors[0], _CURVE_POINTS)
        return np.interp(rate, self.rate_above(x[:, None] - errors).mean(axis=1), x)

    def quantile(self, years: float, level: float, errors: Floats) -> float:
        expected = self.rate_above(self.threshold - errors).mean() * years
        rate = -np.log1p((level - 1) * -np.expm1(-expected)) / years
        return float(self.exceeded_at(np.array([rate]), errors)[0])


@dataclass(frozen=True)
class Bootstrap:
    """Every sample uses the same random numbers, so maps are smooth and tiling changes nothing."""

    estimator: Estimator
    shocks: Mainshocks

    def __call__(self, samples: Samples, values: Values, budget: int) -> Values:
        """The spread and bias of every method's M_max and quantiles."""
        methods, sums = self.estimator.model.method, samples.sums
        found: Values = {}
        # `joint` has its own fit, and draws the historical maxima too.
        laws = {
            tuple(m for m in methods if m != "joint"): (sums.largest, "b", "rate"),
            tuple(m for m in methods if m == "joint"): (sums.known, "b_joint", "rate_joint"),
        }
        for group, (bounds, b, rate) in laws.items():
            if group:
                lowest = float(self.shocks.parts.thresholds.min())
                fitted = np.column_stack([bounds, values[b] * LN10, values[rate]])
                truths = [Truth(lowest, *row) for row in fitted.tolist()]
                found |= self._moments(samples, truths, group, budget)
        return found

    def _moments(
        self, samples: Samples, truths: list[Truth], methods: tuple[str, ...], budget: int
    ) -> Values:
        forecast = self.estimator.forecast
        names = [name for method in methods for name in columns.estimate_names(method, forecast)]
        right = np.array([self._true_values(truth, methods) for truth in truths]).T
        count, total, squares = np.zeros((3, *right.shape))
        for owners, drawn in self._catalogs(samples, truths, methods):
            values = self.estimator(drawn, budget, methods)
            for row, name in enumerate(names):
                valued = np.isfinite(values[name])
                miss = values[name][valued] - right[row, owners[valued]]
                for sums, power in ((count, 0), (total, 1), (squares, 2)):
                    sums[row] += np.bincount(owners[valued], miss**power, len(truths))
        count[count < 2] = np.nan
        spread = np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - 1))
        found = {f"{name}_boot_sd": sd for name, sd in zip(names, spread, strict=True)}
        return found | {f"{n}_boot_bias": b for n, b in zip(names, total / count, strict=True)}

    def _true_values(self, truth: Truth, methods: tuple[str, ...]) -> list[float]:
        """In the order of `estimate_names`."""
        forecast, parts = self.estimator.forecast, self.shocks.parts
        errors = {"apparent": _errors(parts.delta[-1], parts.sigma[-1]), "true": np.zeros(1)}
        values = []
        for method in methods:
            asked = product(columns.kinds_of(method, forecast), forecast.years, forecast.level)
            values += [truth.bound, *(truth.quantile(t, p, errors[kind]) for kind, t, p in asked)]
        return values

    def _catalogs(
        self, samples: Samples, truths: list[Truth], methods: tuple[str, ...]
    ) -> Iterator[tuple[NDArray[np.intp], Samples]]:
        """Drawn catalogs, as many as memory allows, and the sample that each belongs to."""
        draws = self.estimator.model.bootstrap
        owners: list[NDArray[np.intp]] = []
        pieces: list[Samples] = []
        held = 0
        for row, truth in enumerate(truths):
            own = samples.take(np.array([row]))
            for lot, start in enumerate(range(0, draws, _LOT)):
                pieces.append(self._drawn(own, truth, lot, min(_LOT, draws - start), methods))
                owners.append(np.full(pieces[-1].size, row))
                held += 32 * pieces[-1].size + len(pieces[-1].complete.values)
                if held > _MOST_HELD:
                    yield np.concatenate(owners), joined(pieces)
                    owners, pieces, held = [], [], 0
        if pieces:
            yield np.concatenate(owners), joined(pieces)

    def _uniform(self, lot: int, stream: int, events: int, size: int) -> Floats:
        """Shape (size, events). An event's numbers do not depend on how many follow it."""
        generator = np.random.default_rng([self.estimator.model.seed, lot, stream])
        return generator.random((events, _LOT)).T[:size]

    def _drawn(
        self, own: Samples, truth: Truth, lot: int, size: int, methods: tuple[str, ...]
    ) -> Samples:
        values, part = self._complete(truth, lot, int(own.sums.counts.sum()), size)
        counts = np.stack([(part == j).sum(axis=1) for j in range(own.sums.counts.shape[1])], 1)
        largest = known = values.max(axis=1)
        complete = old = no_lists(size)
        if kept := int(min(self.estimator.listed(*methods), values.shape[1])):
            order = np.argsort(-values, axis=1)[:, :kept]
            at = np.repeat(np.arange(size), kept), order.ravel()
            complete = Lists(np.full(size, kept), values[at], part[at], np.ones(size * kept))
        if "joint" in methods:
            old, unseen = self._maxima(own, truth, lot, size)
            known = np.maximum(largest, unseen)
        same = [np.repeat(column, size) for column in own.sums[4:]]
        sums = Sums(
            counts.astype(float), values.mean(axis=1), largest, values.min(axis=1),
            same[0], known, *same[2:],
        )  # fmt: skip
        return Samples(sums, complete, old)

    def _complete(
        self, truth: Truth, lot: int, events: int, size: int
    ) -> tuple[Floats, NDArray[np.int64]]:
        """Each event gets a part and an error, and then a magnitude that passes the threshold."""
        parts = self.shocks.parts
        errors = [_errors(*error) for error in zip(parts.delta, parts.sigma, strict=True)]
        part = np.repeat(np.arange(len(errors)), [len(each) for each in errors])
        error, share = np.concatenate(errors), 1 / np.bincount(part)[part]
        rates = truth.rate_above(parts.thresholds[part] - error)
        expected = np.cumsum(parts.spans[part] * share * rates)
        picked = np.searchsorted(expected, expected[-1] * self._uniform(lot, 0, events, size))
        exceeded = rates[picked] * self._uniform(lot, 1, events, size)
        return truth.exceeded_at(exceeded, np.zeros(1)) + error[picked], part[picked]

    def _maxima(self, own: Samples, truth: Truth, lot: int, size: int) -> tuple[Lists, Floats]:
        """The historical maxima, and the largest of them and of the years that nothing covers."""
        old, table = own.old, self.shocks.old_parts
        draws = -np.log1p(-self._uniform(lot, 2, len(old.years) + 1, size))
        uncovered = own.sums.known_span[0] - self.shocks.parts.spans.sum() - old.years.sum()
        largest = truth.exceeded_at(draws[:, 0] / max(uncovered, 1e-9), np.zeros(1))
        maxima = np.empty((size, len(old.years)))
        for part in np.unique(old.part):
            inside, errors = old.part == part, _errors(table.delta[part], table.sigma[part])
            maxima[:, inside] = truth.exceeded_at(
                draws[:, 1:][:, inside] / old.years[inside], errors
            )
        tiled = np.tile(old.part, size), np.tile(old.years, size)
        lists = Lists(np.full(size, len(old.years)), maxima.ravel(), *tiled)
        return lists, np.maximum(largest, maxima.max(axis=1, initial=-np.inf))
