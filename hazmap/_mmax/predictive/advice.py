"""What a user must be told about `predictive`."""

import numpy as np

from hazmap._columns import Store, chunks
from hazmap._messages import counted, note, warn
from hazmap._mmax import columns
from hazmap._mmax.choice import Choice
from hazmap._mmax.model import MmaxModel
from hazmap._mmax.predictive.model import Predictive
from hazmap._options import flag
from hazmap._seismicity.upper_bound import INTERFACE_FLOOR, REGION_KM


def check_options(choice: Choice, model: MmaxModel) -> None:
    """Say which of the given options pass `predictive` by, or concern it alone."""
    usual = Choice()
    if not choice.has_predictive:
        for name in ("mmax_floor", "region"):
            if getattr(choice, name) != getattr(usual, name):
                warn(f"{flag(name)} changes no estimate here: it is for --method predictive.")
        return
    names = ("b", "bin", "upper", "mag_error", "mag_sigma", "bootstrap")
    if given := [
        flag(name) for name in names if getattr(model, name) != getattr(MmaxModel(), name)
    ]:
        say = note if choice.fitted else warn
        say(f"predictive does not use {', '.join(given)}.")


def check_values(store: Store, size: int, noun: str, predictive: Predictive) -> None:
    questions, threshold = predictive.questions, predictive.model.layers[0].start
    own = columns.predictive_columns(questions.forecast)[len(columns.BOUND) :]
    magnitudes = [column.name for column in own if column.exceed is None]
    from_prior = below = 0
    for flags, *values in chunks(store, size, columns.BOUND[-1].name, *magnitudes):
        from_prior += int(np.count_nonzero(flags == 1))
        below += int(np.count_nonzero(np.min(values, axis=0) < threshold))

    def places(count: int) -> str:
        return f"the {noun}" if size == 1 else counted(count, noun)

    if from_prior:
        floors = (
            f"M {predictive.bound.prior.floor:g}, or more within {REGION_KM:g} km of a large event"
        )
        if predictive.witnesses.interface.any():
            floors += f", and {INTERFACE_FLOOR:g} near a subduction interface"
        note(
            f"In {places(from_prior)}, mmax_predictive comes from its prior, which reaches "
            f"{floors}: the data do not bound it. See {columns.BOUND[-1].name}; --mmax-floor and "
            "--region change the prior."
        )
    if below:
        note(
            f"In {places(below)}, earthquakes are so rare that a quantile of predictive lies under "
            f"the threshold, M {threshold:.3g}. It is extrapolated, down to {questions.least:g}."
        )
