"""The choice of a model, and a backtest that goes on from a checkpoint."""

import pytest

import hazmap
from hazmap._options import Keywords, Option, chosen_model
from tests.verify.simulated import GRID, SPAN, stationary


def test_a_model_gets_its_own_defaults_and_refuses_the_options_of_another():
    depth = Keywords({"max_depth": Option(60)})
    models = {
        "shallow": Keywords(depth, {"law": Option(None)}),
        "deep": depth.changed("max_depth", default=300),
    }
    assert chosen_model(models, {"law": "x"}) == ("shallow", {"law": "x"})
    assert chosen_model(models, {"model": "Deep"}) == ("deep", {"max_depth": 300})
    with pytest.raises(hazmap.HazmapError, match="--law is for --model shallow, not deep"):
        chosen_model(models, {"model": "deep", "law": "x"})
    with pytest.raises(hazmap.HazmapError, match="Did you mean 'deep'"):
        chosen_model(models, {"model": "depe"})


def test_a_backtest_resumes(tmp_path):
    first = hazmap.verify(stationary(), GRID, **SPAN, checkpoint=tmp_path).to_dataframe()
    again = hazmap.verify(stationary(), GRID, **SPAN, checkpoint=tmp_path, resume=True)
    assert any("Resuming: 1 of 1" in text for text in again.notes)
    assert again.to_dataframe().equals(first)
