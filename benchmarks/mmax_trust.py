"""The figures of docs/mmax.md on how far each method of M_max can be trusted.

    python benchmarks/mmax_trust.py [backtests] [simulated] [joint] [speed --release FOLDER]

Tables go to standard output as Markdown. It exits with 1 if a target is missed. `speed` needs the
source of release 0.1.0 in FOLDER, and an idle machine.
"""

import argparse
import os
import sys
import warnings
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from timing import CATALOGS, SHARED, time_command

import hazmap

SITES = 2000
BOUNDS = (6.5, 7.0, 7.5, 7.8, 8.2)
SEEDS = range(10)
Targets = dict[str, bool]


def show(table: pd.DataFrame) -> None:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy()]
    print(*(f"| {' | '.join(map(str, row))} |" for row in rows), "", sep="\n", flush=True)


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def backtest(case) -> pd.DataFrame:
    """Every method at random sites, with the defaults but for the radius of world catalogs."""
    corners = (case.west, case.south), (case.east, case.north)
    sites = np.random.default_rng(0).uniform(*corners, (SITES, 2))
    scores = hazmap.verify(
        CATALOGS / case.catalog, sites.tolist(), split=case.split, model="mmax", method="all",
        level=[0.9, 0.98], radius=300 if case.catalog.startswith("world") else 100,
    ).to_dataframe()  # fmt: skip
    usual, high = (scores[scores.level == level].set_index("method") for level in (0.9, 0.98))
    table = {
        "case": f"{Path(case.catalog).stem}, {case.split}",
        "sites": usual.sites,
        "q90": usual.exceeded,
        "q98": high.exceeded,
        "mmax": usual.mmax_exceeded,
        "loss90": usual.pinball / usual.pinball["bayes"],
        "loss98": high.pinball / high.pinball["bayes"],
    }
    return pd.DataFrame(table).reset_index()


def backtests() -> Targets:
    cases = pd.read_csv(SHARED / "reference" / "backtests.csv")
    scores = pd.concat(map(backtest, cases.itertuples()))
    shares, losses = ["q90", "q98", "mmax"], ["loss90", "loss98"]
    by_method = scores.groupby("method")[shares + losses]
    median, worst = by_method.median().sort_values("loss90"), by_method.max()
    ranking = {"method": median.index}
    for name in shares:
        ranking[name] = [
            f"{percent(v)} ({percent(worst[name][m])})" for m, v in median[name].items()
        ]
    show(
        pd.DataFrame(ranking | {name: median[name].map("{:.2f}".format).values for name in losses})
    )

    own = scores[scores.method == "predictive"].drop(columns="method")
    forms = dict.fromkeys(shares, percent) | dict.fromkeys(losses, "{:.2f}".format)
    show(own.assign(**{name: own[name].map(form) for name, form in forms.items()}))
    usual = median.loc["predictive"]
    return {
        "the 0.9-quantile is exceeded at 7 to 14 %": 0.07 <= usual.q90 <= 0.14,
        "the 0.98-quantile at 4 % at most": usual.q98 <= 0.04,
        "M_max at 3 % at most": usual.mmax <= 0.03,
        "the loss is at most 0.8 of that of bayes": usual.loss90 <= 0.8,
        "and lower in all cases but one": (own.loss90 >= 1).sum() <= 1,
    }


def simulated() -> Targets:
    """`simulate_catalog` as it is but for its bound, in crust with no interface."""
    box, rows, targets = (10.0, 48.0, 17.5, 53.0), [], {}
    grid = hazmap.Grid(box, 0.25)
    for bound in BOUNDS:
        catalogs = [hazmap.simulate_catalog(box, max_mag=bound, seed=seed) for seed in SEEDS]
        usual, raised = (
            pd.concat(
                hazmap.mmax(each, grid, method="predictive", **prior).to_dataframe()
                for each in catalogs
            )
            for prior in ({}, {"mmax_floor": 8.5})
        )
        covered = [(found.mmax_predictive_upper > bound).mean() for found in (usual, raised)]
        rows.append([bound, f"{usual.mmax_predictive.mean() - bound:+.2f}", *map(percent, covered)])
        targets[f"_upper is above a simulated bound of {bound} at 90 %"] = covered[0] >= 0.9
    names = ["simulated bound", "mean error", "_upper above it", "with --mmax-floor 8.5"]
    show(pd.DataFrame(rows, columns=names))
    return targets


def joint() -> Targets:
    """Each zone holds a simulated catalog of 100 years, with 3 events a year from M 5 to 7."""
    import shapely

    random, bound, size, rows = np.random.default_rng(0), 7.0, 100, []
    zones = [shapely.box(west, 0, west + 1, 1) for west in range(size)]
    # True magnitudes go on far below the threshold, as errors lift some of those above it.
    count = size * 300 * 10
    true = 4 - np.log10(1 - random.random(count) * (1 - 10 ** (4 - bound)))
    days = random.integers(0, 36_524, count).astype("m8[D]")
    places = {"longitude": random.uniform(0, size, count), "latitude": random.random(count)}
    for sigma in (0.0, 0.1, 0.2, 0.3):
        magnitude = true + sigma * random.standard_normal(count)
        events = pd.DataFrame({"time": np.datetime64("1900-01-01") + days, **places})
        found = hazmap.mmax(
            events.assign(magnitude=magnitude)[magnitude >= 5], zones, method="joint,bayes",
            min_mag=5, decluster="none", b="local", mag_sigma=sigma or None,
        )  # fmt: skip
        names = ("m_observed", "mmax_joint", "mmax_bayes")
        rows.append([sigma, *(f"{np.median(found[name]) - bound:+.2f}" for name in names)])
    show(pd.DataFrame(rows, columns=["error σ", "largest observed", "joint", "bayes"]))
    return {}


def speed(release: Path, cell: float) -> Targets:
    command = ("mmax", CATALOGS / "world-iscgem.csv", "--grid", "world", "--cell", cell)
    seconds = []
    for source in (release, Path(hazmap.__file__).parents[1]):
        with patch.dict(os.environ, PYTHONPATH=str(source.resolve())):
            seconds.append(time_command(*command, "-o", "mmax.tif").seconds)
    print(f"The world at {cell}°: {seconds[1]:.1f} s, and {seconds[0]:.1f} s with 0.1.0.\n")
    return {"the default command takes at most 1.5 times as long": seconds[1] <= 1.5 * seconds[0]}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["backtests", "simulated", "joint"])
    parser.add_argument("--release", type=Path, help="the source of release 0.1.0")
    parser.add_argument("--cell", type=float, default=0.1, help="of the world that is timed")
    given = parser.parse_args()
    parts = {"backtests": backtests, "simulated": simulated, "joint": joint}
    if given.release:
        parts["speed"] = lambda: speed(given.release, given.cell)
    if unknown := set(given.parts) - parts.keys():
        parser.error(f"Cannot run {', '.join(unknown)}. speed needs --release.")
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    targets = {name: met for part in given.parts for name, met in parts[part]().items()}
    for name, met in targets.items():
        print(f"{'Met' if met else 'MISSED'}: {name}.")
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main())
