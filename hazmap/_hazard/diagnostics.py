"""What a user must hear about a run of the integral."""

from collections.abc import Sequence

import numpy as np

from hazmap._columns import Column, Store, chunks
from hazmap._hazard.curves import HIGHEST_G
from hazmap._hazard.logic_tree import LogicTree
from hazmap._hazard.ruptures import farthest_corner
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.tables import FARTHEST_CORNER_KM
from hazmap._messages import counted, note, warn
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.sources import AreaSource
from hazmap.gmm import Model
from hazmap.gmm._limits import Use, warn_of_uses

# Closer to a pole, north turns too quickly across a chart.
_POLAR = 80.0


def check_models(model: SourceModel, shaking: Shaking, vs30s: tuple[float, float]) -> None:
    """One warning for every use of a ground-motion model outside its stated ranges."""
    magnitudes: dict[Model, list[float]] = {}
    reaches: dict[Model, float] = {}
    for source in model.sources:
        region = source.ruptures.region
        for each, _ in shaking.mixes[region]:
            magnitudes.setdefault(each, []).extend(source.magnitudes)
            reaches[each] = max(reaches.get(each, 0), shaking.reaches[region])
    warn_of_uses(
        {
            each: Use((min(used), max(used)), reaches[each], vs30s if each.uses_vs30 else None)
            for each, used in magnitudes.items()
        }
    )
    if rock := [each.name for each in shaking.models if not each.uses_vs30]:
        say = note if vs30s == (760, 760) else warn
        say(f"Vs30 changes nothing in {', '.join(rock)}, which has no term for soil.")


def check_sources(model: SourceModel) -> None:
    """Say where a source model from a file asks more than the lattices give."""
    if model.events is not None:
        return
    if any(
        farthest_corner(source.ruptures, source.magnitudes.max()) > FARTHEST_CORNER_KM
        for source in model.sources
    ):
        warn(
            f"Some ruptures are over {2 * FARTHEST_CORNER_KM:,} km long. Sites near their ends, "
            f"more than {FARTHEST_CORNER_KM} km beyond the reach of the epicentre, miss them."
        )
    for source in model.sources:
        latitude = source.rings[0][:, 1] if isinstance(source, AreaSource) else source.latitude
        if source.ruptures.has_strike and np.abs(latitude).max() > _POLAR:
            warn(f"Beyond latitude {_POLAR:g}°, the strikes of sources are followed only roughly.")
            return


def check_branches(tree: LogicTree) -> None:
    """Say what the fractiles of a source model from a file leave out."""
    if not tree.parts:
        warn(
            "A source model states no uncertainty, and each region has one ground-motion model, "
            "so every fractile is the mean. For a spread, mix models: --gmm A:0.5,B:0.5."
        )
    elif not tree.variants:
        warn(
            "A source model states no uncertainty of b, the rate or M_max, so the fractiles span "
            "only the ground-motion models."
        )


def check_values(store: Store, size: int, noun: str, columns: Sequence[Column]) -> None:
    """Say where a value is 0, or lies past the end of its curve."""
    names = [column.name for column in columns if column.is_ground_motion]
    zero = beyond = 0
    for values in chunks(store, size, *names) if names else ():
        zero += int((np.array(values) == 0).any(axis=0).sum())
        beyond += int((np.array(values) > HIGHEST_G).any(axis=0).sum())
    if zero:
        note(
            f"A value is 0 at {counted(zero, noun)}: the earthquakes within reach are rarer "
            "than its return period."
        )
    if beyond:
        warn(
            f"A value passes {HIGHEST_G:g} g at {counted(beyond, noun)}, where the hazard "
            "curve is extrapolated. Check the return period, --truncation and the sources' rates."
        )
