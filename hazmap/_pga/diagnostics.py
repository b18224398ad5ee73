"""Warnings about a PGA result."""

import numpy as np

from hazmap._catalog.prepare import Events
from hazmap._columns import Store, chunks
from hazmap._forecast import Forecast
from hazmap._messages import counted, warn
from hazmap._pga import columns
from hazmap.attenuation import Law

# Under this λT, the chance of no event at all is over 5 %.
_FEW_EXPECTED = 3


def check_magnitudes(events: Events, law: Law) -> None:
    """Warn of events larger than those the law was made for; they control the map."""
    if law.magnitudes is None:
        return
    magnitudes, highest = events.catalog.magnitude[events.weight > 0], law.magnitudes[1]
    if above := int(np.count_nonzero(magnitudes > highest + 1e-6)):
        warn(
            f"The law {law.name} was made for M up to {highest:g}, and is extrapolated for "
            f"{counted(above, 'event')} of up to M {magnitudes.max():.1f}."
        )


def check_reach(store: Store, size: int, noun: str, forecast: Forecast) -> None:
    """Warn where a forecast asks about values under those that a site kept."""
    years = min(forecast.years)
    period = min(forecast.return_period, default=np.inf)
    pga = min(forecast.exceed, default=np.inf)
    rare = under = 0
    least = np.inf
    for rate, threshold in chunks(store, size, columns.RATE.name, columns.THRESHOLD.name):
        rare += int(np.count_nonzero(rate * years < _FEW_EXPECTED))
        under += int(np.count_nonzero((rate * period < 1) | (threshold > pga)))
        least = min(least, float(np.fmin.reduce(rate, initial=np.inf)) * years)
    if rare:
        warn(
            f"At {counted(rare, noun)}, fewer than {_FEW_EXPECTED} values above the threshold are "
            f"expected in {years:.4g} years (λT down to {least:.2g}). Quantiles suppose at least "
            "one, so there they are higher than a return period would give."
        )
    if under:
        warn(
            f"At {counted(under, noun)}, --exceed or --return-period asks for a PGA under the "
            "smallest that was kept, where the hazard curve is extrapolated. Raise --largest."
        )
