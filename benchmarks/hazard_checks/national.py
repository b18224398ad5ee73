"""PGA at the nodes of national maps, each on its own soil and at its own return period."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from timing import CATALOGS
from trust import PUBLISHED, print_table, save

import hazmap
from hazard_checks import print_targets
from hazmap._columns import Column
from hazmap._output import style
from hazmap._output.basemap import CREDIT, draw_basemap
from hazmap._output.contents import Spread
from hazmap._output.scale import Scale


class Map(NamedTuple):
    name: str
    file: str
    catalog: str
    years: int
    vs30: int
    law: str
    floor: float = 0.0


MAPS = (
    Map("Italy", "italy-mps04.csv", "italy-cpti15.csv", 475, 800, "aptikaev"),
    Map("California", "california-usgs2008.csv", "western-us.csv", 975, 760, "joyner-boore"),
    Map("Western US", "western-us-usgs2008.csv", "western-us.csv", 975, 760, "joyner-boore"),
    Map("Eastern US", "eastern-us-usgs2008.csv", "eastern-us.csv", 975, 760, "aptikaev"),
    Map("New Zealand", "new-zealand-ts1170.csv", "world-iscgem.csv", 500, 760, "aptikaev", 0.13),
)


def compared(nodes, values):
    return hazmap.compare(nodes[["longitude", "latitude"]].assign(pga=values), nodes)


def in_words(scores):
    return f"{scores.median_ratio:.2f} / {scores.within_1p5:.2f} / {scores.rank_correlation:.2f}"


def run():
    rows, found, ratios = [], {}, {}
    for each in MAPS:
        nodes = pd.read_csv(PUBLISHED / each.file)
        catalog, sites = hazmap.read_catalog(CATALOGS / each.catalog), nodes.to_numpy()[:, :2]
        column, period = f"pga_rp{each.years}", {"return_period": each.years}
        values = hazmap.hazard(catalog, sites, vs30=each.vs30, **period)[column]
        older = hazmap.pga(catalog, sites, law=each.law, **period)[column]
        found[each.name] = scores = compared(nodes, values)
        ratios[each.name] = nodes.assign(ratio=values / nodes.published_g)
        basis = each.catalog, each.years, each.vs30, f"{scores.points:,}"
        rival = f"{in_words(compared(nodes, older))} ({each.law})"
        rows.append((each.name, *basis, in_words(scores), rival))
        if each.floor:
            raised = compared(nodes, np.maximum(values, each.floor))
            name = f"{each.name}, both with the standard's floor of {each.floor} g"
            rows.append((name, *basis, in_words(raised), ""))
    print("Median ratio / share of nodes within a factor 1.5 / rank correlation.\n")
    print_table(("map", "catalog", "years", "Vs30", "nodes", "hazard", "pga"), *rows)
    print_targets(
        *(
            row
            for name in ("Italy", "California")
            for row in (
                (f"{name}: median ratio", found[name].median_ratio, 0.85, 1.2),
                (f"{name}: within a factor 1.5", found[name].within_1p5, 0.75, None),
                (f"{name}: rank correlation", found[name].rank_correlation, 0.85, None),
            )
        ),
        ("Western US: within a factor 1.5", found["Western US"].within_1p5, 0.6, None),
        *(
            (f"{n}: median ratio", found[n].median_ratio, 0.6, None)
            for n in ("Eastern US", "New Zealand")
        ),
    )
    draw(ratios)


def draw(ratios):
    figure = style.new_figure(10, 6.6, layout="constrained")
    axes = figure.subplot_mosaic(
        [
            ["Italy"] * 2 + ["California"] * 2 + ["New Zealand"] * 2,
            ["Western US"] * 3 + ["Eastern US"] * 3,
        ]
    )
    scale = Scale.of(Column("ratio", "", statistic="comparison"), Spread(0, 0, 0, 0))
    for name, nodes in ratios.items():
        x, y, ax = nodes.longitude, nodes.latitude, axes[name]
        draw_basemap(ax, (x.min() - 0.5, y.min() - 0.5, x.max() + 0.5, y.max() + 0.5))
        look = {"cmap": scale.colours, "norm": scale.norm, "marker": "s", "lw": 0, "zorder": 1}
        points = ax.scatter(x, y, 62_000 / len(nodes), nodes.ratio, **look)
        ax.set_title(name)
    shown = figure.colorbar(points, ax=list(axes.values()), shrink=0.6, pad=0.015)
    shown.set_ticks(list(scale.ticks), labels=list(scale.ticks.values()))
    shown.set_label("hazmap hazard ÷ national map")
    shown.minorticks_off()
    figure.supxlabel(CREDIT, x=0.01, ha="left", fontsize=6.5, color=style.MUTED)
    save(figure, "hazard-national.png")
