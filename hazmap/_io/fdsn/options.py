"""The options of a download."""

from dataclasses import dataclass

from hazmap._io.fdsn.services import SHORT_NAMES
from hazmap._options import Settings, number, option


@dataclass(frozen=True)
class FetchOptions(Settings):
    # The reach of the hazard integral in a stable region.
    margin: float = option(
        600.0, "KM", "Also take the events this far outside the place.",
        number(0, 20_000, hint="It is in km."),
    )  # fmt: skip
    service: str = option("usgs", "NAME|URL", f"{', '.join(SHORT_NAMES)}, or an address.")
    timeout: float = option(
        120.0, "SECONDS", "How long to wait for an answer.",
        number(0, 86_400, exclusive=True, hint="It is in seconds."),
    )  # fmt: skip
