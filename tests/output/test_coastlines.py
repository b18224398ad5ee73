import numpy as np
import pytest
from matplotlib.path import Path

from hazmap._output import coastlines
from hazmap._output.coastlines import shapes_in


def land(box, points):
    """Shores nest: land, lake, island."""
    shapes = shapes_in("gshhs", box, fine=True)
    return sum(Path(shape.points).contains_points(points).astype(int) for shape in shapes) % 2


@pytest.mark.parametrize("box", [(22, 37, 25, 39.4), (176, 62, 184, 67), (-105, 22, -60, 52)])
def test_thinning_moves_no_shore_inside_the_box(monkeypatch, box):
    points = np.random.default_rng(0).uniform(box[:2], box[2:], (300, 2))
    thinned = land(box, points)
    monkeypatch.setattr(coastlines, "_FEW_POINTS", np.inf)
    assert (thinned == land(box, points)).all()
    assert 0.2 < thinned.mean() < 0.8


@pytest.mark.parametrize(("half", "longest_km"), [(0.4, 0.4), (4, 1.5)])
def test_a_regional_shore_has_short_steps(half, longest_km):
    shapes = shapes_in("gshhs", (24 - half, 38 - half, 24 + half, 38 + half), fine=True)
    steps = np.concatenate([np.diff(shape.points, axis=0) for shape in shapes]) * (87.6, 111.2)
    assert np.median(np.hypot(*steps.T)) < longest_km
