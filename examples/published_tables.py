"""The tables of Pisarenko and others (1996) and Pisarenko (2022), from their printed inputs."""

import math

import jax
import numpy as np

from hazmap import estimators


def show(name, found, printed, tolerance):
    value, sd = (float(number) for number in found)
    print(f"  {name:<16}{value:.2f} ± {sd:.2f}    printed {printed[0]:.2f} ± {printed[1]:.2f}")
    assert (np.abs(np.subtract([value, sd], printed)) <= tolerance).all()


@jax.jit
def unbiased(largest, count, threshold, beta):
    return estimators.unbiased(largest, count, threshold, beta).bound()


print("1996, Table 1: the unbiased estimate from two parts of one catalog")
show("part 1", unbiased(6.6, 7, 5.4, 1.93), (7.28, 0.68), 0.006)
show("part 2", unbiased(6.6, 38, 4.8, 1.93), (7.03, 0.43), 0.006)
show("both", unbiased(6.6, [7, 38], [5.4, 4.8], 1.93), (6.86, 0.26), 0.006)

print("1996, Table 2: the unbiased estimate in five regions")
for count, largest, b, threshold, *printed in [
    (94, 7.2, 0.88, 5.0, 7.65, 0.45),
    (85, 7.2, 0.90, 5.0, 7.74, 0.54),
    (52, 7.1, 0.98, 5.0, 8.06, 0.96),
    (54, 7.7, 0.75, 5.6, 8.09, 0.40),  # The paper misprints this threshold.
    (44, 7.1, 0.76, 5.0, 7.59, 0.49),
]:
    show(f"{count} events", unbiased(largest, count, threshold, b * math.log(10)), printed, 0.011)

print("2022, Table 1: the Kuril Islands, with spreads over 10,000 simulated catalogs")
COUNT, THRESHOLD, LARGEST, BETA = 158, 5.7, 8.296, 2.0


@jax.jit
@jax.vmap
def three_methods(largest, beta):
    methods = estimators.bias_corrected, estimators.unbiased, estimators.ks
    return [method(largest, COUNT, THRESHOLD, beta).bound().value for method in methods]


uniform = np.random.default_rng(1).random((10_000, COUNT))
drawn = THRESHOLD - np.log1p(uniform * math.expm1(-BETA * (LARGEST - THRESHOLD))) / BETA
slopes = jax.jit(jax.vmap(lambda values: estimators.fit_slope(values, THRESHOLD).value))(drawn)
# The real catalog comes first, then those drawn with its largest event as the bound.
found = np.array(three_methods(np.append(LARGEST, drawn.max(axis=1)), np.append(BETA, slopes)))
corrected, capped_unbiased, capped_ks = ((row[0], row[1:].std()) for row in found)
show("bias-corrected", corrected, (8.61, 0.28), 0.02)
show("unbiased", capped_unbiased, (8.85, 0.36), 0.02)
# The paper's spread for ks, 0.50, is not reproduced. So the spread is checked against Kijko's
# equation solved by plain iteration, for the same catalogs.
room = drawn.max(axis=1, keepdims=True) - THRESHOLD
nodes, weights = np.polynomial.legendre.leggauss(48)
beta, top = np.array(slopes, float)[:, None], room.copy()
for _ in range(60):
    below = np.expm1(-beta * top * (nodes + 1) / 2) / np.expm1(-beta * top)
    top = np.minimum(room + top / 2 * (below**COUNT @ weights)[:, None], room + 1)
print(f"  {'ks':<16}{capped_ks[0]:.2f} ± {capped_ks[1]:.2f}    printed 9.07 ± 0.50")
print(f"  {'':<16}plain iteration gives ± {top.std():.2f}")
assert abs(capped_ks[0] - 9.07) <= 0.02 and abs(capped_ks[1] - top.std()) <= 0.005

# With no errors, bayes depends on the magnitudes only through their count, mean and largest.
# The paper lists none, so the others are put at the mean that its slope gives.
room = LARGEST - THRESHOLD
mean = THRESHOLD + 1 / BETA - room / math.expm1(BETA * room)
values = np.append(LARGEST, np.full(COUNT - 1, (COUNT * mean - LARGEST) / (COUNT - 1)))
box = (1 / 0.75, 1 / 0.25)
bayes = jax.jit(
    lambda: estimators.bayes(values, THRESHOLD, 44, LARGEST + 1, beta_range=box).bound()
)
show("bayes", bayes(), (8.73, 0.29), 0.03)
