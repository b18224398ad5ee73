"""`verify --model pga`; see `Backtesting`."""

from collections.abc import Mapping
from typing import Any

from hazmap._catalog.prepare import Events
from hazmap._jobs import common
from hazmap._jobs.pga import PgaMethod
from hazmap._places.options import PlaceOptions

# Scattered values hold the scatter of records, which computed values lack.
KINDS = ("apparent", "true")
COMPLETENESS_FLOOR = PgaMethod.COMPLETENESS_FLOOR


def method_for(earlier: Events, place: Any, keywords: Mapping[str, Any]) -> PgaMethod:
    return PgaMethod(common.points_for(earlier, place, PlaceOptions.of(keywords)), keywords)
