"""The tables and figures of docs/trust.md.

    python benchmarks/trust.py [backtests] [simulated] [italy] [laws]

Tables go to standard output as Markdown, and figures to docs/figures/.
"""

import io
import sys
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from PIL import Image
from scipy.stats import spearmanr
from timing import CATALOGS, SHARED

import hazmap
from hazmap._output import style
from hazmap._output.basemap import CREDIT, draw_basemap
from hazmap._verify.plots import reliability_frame
from hazmap.attenuation import get_law

FIGURES = Path(__file__).resolve().parents[1] / "docs" / "figures"
PUBLISHED = SHARED / "data" / "published"
LAWS = ("aptikaev", "joyner-boore", "fukushima-tanaka")
LEVELS = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95)
SMOOTH_KM = 30
G = 980.665


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    catalog: str
    split: int
    options: dict = field(default_factory=dict)


# One rule sets every split: forecast the last 30 years, or the second half of a short catalog.
CASES = (
    Case("Aegean", "aegean.csv", 1983, {"grid": "aegean"}),
    Case("California", "western-us.csv", 1977, {"grid": "california"}),
    Case(
        "Southern California",
        "southern-california.csv",
        1989,
        {"bounds": (-121, 32, -114, 37), "cell": 0.05, "law": "joyner-boore"},
    ),
    Case("Italy", "italy-cpti15.csv", 1985, {"grid": "italy"}),
    Case("Japan, JMA", "japan-jma.csv", 1978, {"grid": "japan"}),
    Case("Japan, ComCat", "japan-comcat.csv", 2012, {"grid": "japan"}),
    Case("World, ISC-GEM", "world-iscgem.csv", 1985, {"grid": "world"}),
    Case("World, GCMT", "world-gcmt.csv", 1995, {"grid": "world"}),
)


def print_table(*rows):
    """The first row is the heading."""
    for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def save(figure, name, dpi=110):
    """A PNG with a palette, which is a third of the size."""
    drawn = io.BytesIO()
    style.save_figure(figure, drawn, "png", dpi)
    picture = Image.open(drawn).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE, 3)
    picture.save(FIGURES / name, optimize=True)


def percent(share):
    return f"{100 * share:.1f} %"


def run_case(case):
    """The scores by kind of value and level, with smoothed apparent values as a third kind."""
    catalog = hazmap.read_catalog(CATALOGS / case.catalog)
    options = {"split": case.split, "level": LEVELS, "values": "apparent,true", **case.options}
    plain = hazmap.verify(catalog, **options)
    smooth = hazmap.verify(catalog, smooth=SMOOTH_KM, **options).to_dataframe()
    smooth["values"] += ", smoothed"
    scores = pd.concat([plain.to_dataframe(), smooth]).set_index(["values", "level"])
    print(f"{case.name}: done", file=sys.stderr)
    return plain, scores


def backtests():
    runs = {case: run_case(case) for case in CASES}
    kinds = ("apparent", "apparent, smoothed", "true", "true, smoothed")
    print_table(
        ("region", "catalog", "law", "split", "years forecast", "cells", "left out", "floor"),
        *(
            (
                case.name,
                case.catalog,
                plain.provenance["settings"]["law"],
                case.split,
                f"{plain.years:.1f}",
                f"{scores['sites'].iloc[0]:,}",
                f"{np.isnan(plain.sites['pga_q90']).sum():,}",
                f"{(np.isfinite(plain.sites['pga_q90']) & at_floor(plain)).sum():,}",
            )
            for case, (plain, scores) in runs.items()
        ),
    )
    print_table(
        ("0.9-quantile exceeded", *kinds, "apparent median exceeded"),
        *(
            (
                case.name,
                *(percent(scores.exceeded[kind, 0.9]) for kind in kinds),
                percent(scores.exceeded["apparent", 0.5]),
            )
            for case, (_, scores) in runs.items()
        ),
    )
    print_table(
        ("pinball loss at 0.9", *kinds, "past maximum"),
        *(
            (
                case.name,
                *(f"{scores.pinball[kind, 0.9]:.4f}" for kind in kinds),
                f"{scores.pinball_baseline['apparent', 0.9]:.4f}",
            )
            for case, (_, scores) in runs.items()
        ),
    )
    draw_reliability({case.name: scores for case, (_, scores) in runs.items()}, kinds[:3])
    example = hazmap.verify(CATALOGS / CASES[0].catalog, split=CASES[0].split, **CASES[0].options)
    save(example.plot(), "trust-backtest.png", dpi=100)


def at_floor(backtest):
    return backtest.sites["pga_later"] * G < 0.10001


def draw_reliability(tables, kinds):
    figure = style.new_figure(10, 4.1, layout="constrained")
    colours = (*style.SERIES, "#8c8c8c")
    for ax, kind in zip(figure.subplots(1, 3, sharey=True), kinds, strict=True):
        reliability_frame(ax)
        for (name, scores), colour in zip(tables.items(), colours, strict=True):
            shares = scores.exceeded[kind]
            ax.plot(1 - shares.index, shares, "o-", color=colour, lw=1.1, ms=2.5, label=name)
        ax.set_title(kind.capitalize().replace("smoothed", f"smoothed over {SMOOTH_KM} km"))
        ax.label_outer()
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    save(figure, "trust-reliability.png")


def simulated():
    """Stationary, complete catalogs, where only the method and chance can be at fault."""
    for cell, world in ((0.1, {}), (0.25, {"rate": 10})):
        simulated_backtests(hazmap.Grid((171, -43.5, 178.5, -38.5), cell), world)


def simulated_backtests(grid, world):
    print(f"{len(grid):,} cells, {world or 'the default catalog'}\n")
    options = {"since": 1925, "split": 1995, "until": 2024, "min_mag": 4, "level": (0.5, 0.9)}
    runs = pd.concat(
        hazmap.verify(hazmap.simulate_catalog(seed=seed, **world), grid, **options).to_dataframe()
        for seed in range(100)
    )
    print_table(
        ("level", "mean share", "5th to 95th percentile", "pinball loss", "past maximum"),
        *(
            (
                level,
                percent(rows.exceeded.mean()),
                " to ".join(map(percent, rows.exceeded.quantile([0.05, 0.95]))),
                f"{rows.pinball.mean():.4f}",
                f"{rows.pinball_baseline.mean():.4f}",
            )
            for level, rows in runs.groupby("level")
        ),
    )


def italy():
    """The whole catalog's map beside the national one, both for 10 % in 50 years."""
    nodes = pd.read_csv(PUBLISHED / "italy-mps04.csv")
    catalog = hazmap.read_catalog(CATALOGS / "italy-cpti15.csv")
    grid = hazmap.Grid.named("italy")
    cells = grid.locate(nodes.longitude, nodes.latitude)
    nodes, cells = nodes[cells >= 0], cells[cells >= 0]
    maps = {}
    for law in LAWS:
        for smooth in (None, SMOOTH_KM):
            result = hazmap.pga(catalog, grid, law=law, smooth=smooth, values="apparent,true")
            for kind, column in (("apparent", "pga_50y_q90"), ("true", "pga_true_50y_q90")):
                maps[law, kind, smooth] = result[column].ravel()[cells]
    rows = []
    for (law, kind, smooth), values in maps.items():
        low, median, high = np.quantile(values / nodes.published_g, [0.1, 0.5, 0.9])
        rank = spearmanr(values, nodes.published_g).statistic
        how = f"{kind}, smoothed" if smooth else kind
        rows.append((law, how, f"{median:.2f}", f"{low:.2f} to {high:.2f}", f"{rank:.2f}"))
    print(f"{len(nodes):,} nodes\n")
    print_table(("law", "values", "median ratio", "middle 80 %", "Spearman"), *rows)
    shown = {
        "MPS04 (INGV)": nodes.published_g,
        "hazmap, defaults": maps[grid.law, "apparent", None],
        f"hazmap, smoothed over {SMOOTH_KM} km": maps[grid.law, "apparent", SMOOTH_KM],
    }
    draw_italy(nodes, shown)


def draw_italy(nodes, shown):
    figure = style.new_figure(10, 4.3, layout="constrained")
    axes = figure.subplots(1, 3)
    look = {"cmap": style.hazard_colours(), "norm": LogNorm(0.02, 1), "marker": "s", "lw": 0}
    for ax, (title, values) in zip(axes, shown.items(), strict=True):
        draw_basemap(ax, (6, 36, 19, 47.5))
        points = ax.scatter(nodes.longitude, nodes.latitude, 3.2, values, zorder=1, **look)
        ax.set_title(title)
        ax.label_outer()
    ticks = (0.02, 0.05, 0.1, 0.2, 0.5, 1)
    label = "PGA with a 10 % chance in 50 years (g)"
    bar = figure.colorbar(points, ax=axes, shrink=0.8, pad=0.015, extend="both", label=label)
    bar.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks])
    bar.minorticks_off()
    figure.supxlabel(CREDIT, x=0.01, ha="left", fontsize=6.5, color=style.MUTED)
    save(figure, "trust-italy.png")


def laws():
    """lg of recorded over computed PGA."""
    records = pd.read_csv(PUBLISHED / "joyner-boore-records.csv")
    magnitude, distance = records.mag.to_numpy(), records.dist.to_numpy()
    figure = style.new_figure(10, 3.1, layout="constrained")
    axes, rows = figure.subplots(1, 3, sharey=True), []
    for ax, name in zip(axes, LAWS, strict=True):
        misses = np.log10(records.accel * G) - np.asarray(get_law(name)(magnitude, distance))
        near, far = misses[distance < 20], misses[distance >= 100]
        means = (f"{part.mean():+.2f}".replace("-", "−") for part in (misses, near, far))
        rows.append((name, *means, f"{misses.std():.2f}", percent((misses.abs() <= 0.75).mean())))
        ax.axhspan(-0.75, 0.75, color=style.FAINT, alpha=0.4, linewidth=0)
        ax.axhline(0, color=style.MUTED, linewidth=0.8)
        points = ax.scatter(distance, misses, 14, magnitude, cmap="viridis", linewidths=0)
        ax.set(xscale="log", xlabel="Distance (km)")
        ax.set_xticks([1, 10, 100], ["1", "10", "100"])
        ax.set_title(name)
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].set_ylabel("lg (recorded ÷ computed)")
    figure.colorbar(points, ax=axes, label="Magnitude", pad=0.015)
    print(f"{len(records)} records of {records.event.nunique()} earthquakes\n")
    print_table(("law", "mean", "under 20 km", "from 100 km", "deviation", "within ±0.75"), *rows)
    save(figure, "trust-laws.png")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (backtests, simulated, italy, laws)}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"Unknown part {unknown.pop()!r}. Choose from: {', '.join(parts)}.")
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    FIGURES.mkdir(exist_ok=True)
    with style.styled():
        for name in sys.argv[1:] or parts:
            parts[name]()
