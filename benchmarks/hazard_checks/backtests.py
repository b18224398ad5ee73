"""Each case with its own law, without scatter, on a grid of about 1,500 cells over its box."""

import math

import numpy as np
import pandas as pd
from timing import CATALOGS, SHARED
from trust import percent, print_table, save

import hazmap
from hazard_checks import print_targets
from hazmap._output import style

LEVELS = (0.5, 0.9, 0.98)
CELLS = 1500


def scores_of(case):
    cell = math.sqrt((case.east - case.west) * (case.north - case.south) / CELLS)
    grid = hazmap.Grid((case.west, case.south, case.east, case.north), float(f"{cell:.1g}"))
    backtest = hazmap.verify(
        CATALOGS / case.catalog, grid, split=case.split, model="hazard", gmm=case.law, level=LEVELS
    )
    table = backtest.to_dataframe()
    return table.assign(
        case=f"{case.catalog.removesuffix('.csv')}, {case.split}",
        law=case.law,
        years=backtest.years,
        over_pga=table.pinball / table.pinball_pga,
        over_baseline=table.pinball / table.pinball_baseline,
    )


def run():
    cases = pd.read_csv(SHARED / "reference" / "backtests.csv").itertuples()
    scores = pd.concat(map(scores_of, cases)).set_index(["level", "case"])
    at = {level: scores.loc[level] for level in LEVELS}
    print_table(
        ("catalog, split", "law", "years forecast", "cells"),
        *((c.Index, c.law, f"{c.years:.0f}", f"{c.sites:,}") for c in at[0.9].itertuples()),
    )
    for table in at.values():
        table.loc["median"] = table.median(numeric_only=True)
    print_table(
        ("exceeded: hazard (pga)", *(f"{level:g}-quantile" for level in LEVELS)),
        *(
            (
                case,
                *(
                    f"{percent(t.exceeded[case])} ({percent(t.exceeded_pga[case])})"
                    for t in at.values()
                ),
            )
            for case in at[0.9].index
        ),
    )
    print_table(
        ("pinball loss", *(f"÷ pga at {level:g}" for level in LEVELS), "÷ past maximum at 0.9"),
        *(
            (
                case,
                *(f"{t.over_pga[case]:.2f}" for t in at.values()),
                f"{at[0.9].over_baseline[case]:.2f}",
            )
            for case in at[0.9].index
        ),
    )
    print_targets(
        ("0.9-quantile exceeded in the median case, %", 100 * at[0.9].exceeded["median"], 7, 13),
        ("0.98-quantile exceeded in the median case, %", 100 * at[0.98].exceeded["median"], 1, 3.5),
        ("loss at 0.9 ÷ pga's in the median case", at[0.9].over_pga["median"], None, 0.85),
        (
            "cases with no lower loss than pga's",
            (at[0.9].over_pga.drop("median") >= 1).sum(),
            None,
            1,
        ),
    )
    draw(at)


def draw(at):
    figure = style.new_figure(10, 3.6, layout="constrained")
    *shares, losses = figure.subplots(1, 3, sharey=True)
    rows = np.arange(len(at[0.9]))
    for ax, level in zip(shares, (0.9, 0.98), strict=True):
        ax.axvline(100 * (1 - level), color=style.MUTED, lw=0.8, ls=(0, (4, 3)), label="expected")
        ax.plot(100 * at[level].exceeded_pga, rows, "o", color=style.SERIES[1], label="pga")
        ax.plot(100 * at[level].exceeded, rows, "D", color=style.SERIES[0], ms=5, label="hazard")
        ax.set(xlim=(0, None), xlabel="Share of cells (%)")
        ax.set_title(f"{level:g}-quantile exceeded")
    losses.barh(rows, at[0.9].over_pga, 0.55, color=style.SERIES[0])
    losses.axvline(1, color=style.SERIES[1])
    losses.set_xlabel("hazard ÷ pga (lower is better)")
    losses.set_title("Pinball loss at 0.9")
    losses.set_yticks(rows, at[0.9].index)
    losses.invert_yaxis()
    for ax in figure.axes:
        ax.grid(axis="y")
        ax.set_axisbelow(True)
        ax.spines[["top", "right"]].set_visible(False)
    figure.legend(*shares[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    save(figure, "hazard-backtests.png")
