"""What a result holds, as every writer reads it."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._columns import Column, Status, Store
from hazmap._messages import unknown_name
from hazmap._places.grid import Grid
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones

# Goes up when a recorded key changes its meaning.
FORMAT_VERSION = 1
CHUNK = 65_536


@dataclass(frozen=True)
class Spread:
    """How many values a column has, and their range; NaN when it has none."""

    count: int
    low: float
    mean: float
    high: float


@dataclass(frozen=True, eq=False)
class Contents:
    """The values of a job with their places. With no place, the catalog is one zone."""

    place: Grid | Sites | Zones | None
    columns: tuple[Column, ...]
    store: Store
    provenance: dict[str, Any]
    epicentres: Catalog | None

    def __len__(self) -> int:
        return 1 if self.place is None else len(self.place)

    @property
    def kind(self) -> str:
        """'grid', 'sites', 'zones' or 'catalog'."""
        kinds = {Grid: "grid", Sites: "sites", Zones: "zones"}
        return next((k for cls, k in kinds.items() if isinstance(self.place, cls)), "catalog")

    @property
    def noun(self) -> str:
        """What one of the places is called."""
        return {"grid": "cell", "sites": "site"}.get(self.kind, "zone")

    @property
    def status(self) -> Column | None:
        return next((column for column in self.columns if column.kind == "status"), None)

    @property
    def headline(self) -> Column:
        """What a picture or the terminal leads with: the first, unless the job names another."""
        named = self.provenance.get("headline")
        return next((column for column in self.columns if column.name == named), self.columns[0])

    def column(self, name: str) -> Column:
        for column in self.columns:
            if column.name == name:
                return column
        raise unknown_name("column", str(name), (column.name for column in self.columns))

    def whole(self, name: str) -> NDArray[Any]:
        """A column for all the places at once."""
        return np.asarray(self.store.read(name, 0, len(self)))

    def chunks(self, name: str) -> Iterator[NDArray[Any]]:
        for start in range(0, len(self), CHUNK):
            yield np.asarray(self.store.read(name, start, min(start + CHUNK, len(self))))

    def spread(self, name: str) -> Spread:
        count, total, low, high = 0, 0.0, np.inf, -np.inf
        for chunk in self.chunks(name):
            values = chunk[np.isfinite(chunk)]
            if values.size:
                count += values.size
                total += float(values.sum(dtype=np.float64))
                low, high = min(low, float(values.min())), max(high, float(values.max()))
        return Spread(count, low, total / count, high) if count else Spread(0, *[np.nan] * 3)

    def status_counts(self) -> dict[Status, int]:
        """How many places have each status that occurs."""
        counts = dict.fromkeys(Status, 0)
        for chunk in self.chunks(self.status.name) if self.status else ():
            for status in Status:
                counts[status] += int(np.count_nonzero(chunk == status.value))
        return {status: count for status, count in counts.items() if count}

    def record(self) -> dict[str, Any]:
        """How the result was made and what its columns mean, as files keep it."""
        return {
            "format": FORMAT_VERSION,
            **self.provenance,
            "columns": {c.name: c.meaning() for c in self.columns},
        }

    def tags(self) -> dict[str, str]:
        return as_tags(self.record())


def as_tags(record: Mapping[str, Any]) -> dict[str, str]:
    """A record as flat text: `hazmap_version`, `hazmap_settings` in JSON, and so on."""
    return {
        f"hazmap_{key}": value if isinstance(value, str) and value.isprintable() else as_json(value)
        for key, value in record.items()
    }


def as_json(value: Any) -> str:
    """JSON that any file can hold, also when a file's name was not valid Unicode."""
    # JSON has no infinity, so a setting such as `max_depth=inf` becomes the word.
    plain = json.loads(json.dumps(value, default=_plain), parse_constant=str)
    text = json.dumps(plain, ensure_ascii=False)
    return text.encode("utf-8", "backslashreplace").decode()


def _plain(value: Any) -> Any:
    numbers = isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf"
    return value.tolist() if numbers else str(value)


def status_codes() -> dict[str, str]:
    """The word for each number of a status band."""
    return {str(status.value): status.word for status in Status}
