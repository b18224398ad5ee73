"""The built-in ground-motion models against OpenQuake's, on random ruptures, sites and periods.

    python -m benchmarks.peers.gmm

It fails if a median differs by over 0.5 % or a sigma by over 0.005, or if one side alone refuses
a period.
"""

import argparse

import numpy as np

from benchmarks.peers.measure import add_interpreter, ask
from hazmap import HazmapError
from hazmap.gmm import MODELS, Imt, Scenario, get_model

MEDIAN_BOUND, SIGMA_BOUND = 0.005, 0.005
# Values at which some model changes its formula. Vs30 225 is left out: see docs/gmm.md.
EDGES = {
    "magnitude": (4.5, 5, 5.5, 6.5, 6.75, 7, 7.5, 8, 8.5),
    "rake": (-180, -150, -135, -120, -90, -60, -45, -30, 0, 30, 45, 90, 135, 150, 180),
    "dip": (90,),
    "ztor": (0,),
    "rx": (0,),
    "ry0": (0,),
    "vs30": (180, 200, 300, 600, 750, 760, 1000, 1100, 1130, 1500, 2000),
}


def random_scenario(rng, count):
    """Rectangular ruptures seen from all sides, a quarter of each parameter on an edge."""

    def with_edges(field, values):
        return np.where(rng.random(count) < 0.25, rng.choice(EDGES[field], count), values)

    def distance(largest):
        return np.expm1(rng.uniform(0, np.log1p(largest), count))

    dip = with_edges("dip", rng.uniform(10, 90, count))
    ztor, width = with_edges("ztor", distance(150)), rng.uniform(1, 60, count)
    rx = with_edges("rx", rng.choice([-1, 1], count) * distance(1000))
    ry0 = with_edges("ry0", distance(300))
    cos, sin = np.cos(np.radians(dip)), np.sin(np.radians(dip))
    nearest = np.clip(rx * cos - ztor * sin, 0, width)
    hypocentre = rng.uniform(0, width)
    repi = np.hypot(rx - hypocentre * cos, ry0 + rng.uniform(0, width))
    return Scenario(
        magnitude=with_edges("magnitude", rng.uniform(4, 9.5, count)),
        rake=with_edges("rake", rng.uniform(-180, 180, count)),
        dip=dip,
        ztor=ztor,
        hypo_depth=ztor + hypocentre * sin,
        width=width,
        rjb=np.hypot(rx - np.clip(rx, 0, width * cos), ry0),
        rrup=np.sqrt((rx - nearest * cos) ** 2 + (ztor + nearest * sin) ** 2 + ry0**2),
        rhypo=np.hypot(repi, ztor + hypocentre * sin),
        repi=repi,
        rx=rx,
        ry0=ry0,
        vs30=with_edges("vs30", np.exp(rng.uniform(np.log(150), np.log(2200), count))),
    )


def differences(model, scenario, rows):
    """The number of measures compared, and the largest differences in ln median and in sigma.

    Each is the worse of NumPy in float64 and JAX in float32.
    """
    found = []
    for period, ln_median, sigma in rows:
        try:
            imt = model.check(Imt(period))
        except HazmapError:
            if ln_median is not None:
                raise SystemExit(f"{model.name}: only hazmap refuses {period} s.") from None
            continue
        if ln_median is None:
            raise SystemExit(f"{model.name}: only OpenQuake refuses {period} s.")
        ours = np.array([model.on_host(scenario, imt), model(scenario, imt)])
        found.append(np.abs(ours - [ln_median, sigma]).max(axis=(0, 2)))
    return len(found), *np.max(found, axis=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_interpreter(parser, "openquake")
    parser.add_argument("--ruptures", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    scenario = random_scenario(rng, options.ruptures)
    periods = [0, *np.exp(rng.uniform(np.log(0.008), np.log(12), 30)).round(4).tolist()]
    names = [name for name in MODELS if get_model(name).region]
    fields = {field: values.tolist() for field, values in scenario._asdict().items()}
    version, theirs = ask(
        options.openquake, "by_gsim", names=names, periods=periods, scenario=fields
    )
    print(f"Largest differences from OpenQuake {version} over {options.ruptures:,} ruptures\n")
    print("| model | measures | median, % | sigma |\n|---|---|---|---|")
    agree = True
    for name in names:
        count, median, sigma = differences(get_model(name), scenario, theirs[name])
        print(f"| {name} | {count} | {100 * np.expm1(median):.4f} | {sigma:.6f} |")
        agree &= np.expm1(median) <= MEDIAN_BOUND and sigma <= SIGMA_BOUND
    if not agree:
        raise SystemExit("Some differences are too large.")


if __name__ == "__main__":
    main()
