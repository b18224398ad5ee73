"""What all the pages of a report rest on: the events, the settings and the inputs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events, catalog_in_words
from hazmap._messages import Messages

# A page gives its own place; these would list every site.
_UNLISTED = ("site",)
# The hazard integral's are long, and stand in its notes and tables.
_TOLD_ELSEWHERE = ("gmm", "max_distance", "imt", "levels")
_INSTANT = re.compile(r"(-?\d+-\d\d-\d\d)T(\d\d:\d\d:\d\d)[.\d]*")


@dataclass(frozen=True)
class Basis:
    """`notes` and `warnings` are those that hold for every place."""

    version: str
    catalog: str
    span: float
    simulated: bool
    settings: list[tuple[str, str]]
    completeness: list[dict[str, Any]]
    inputs: list[dict[str, str]]
    notes: list[str]
    warnings: list[str]

    @classmethod
    def of(
        cls,
        provenance: Mapping[str, Any],
        events: Events | None,
        messages: Messages,
        label: str = "",
    ) -> "Basis":
        """`messages` holds what is said of every place. `label` names a source model."""
        heard: list[Catalog | Messages] = (
            [messages] if events is None else [events.catalog, messages]
        )
        settings = provenance["settings"].items()
        return cls(
            provenance["version"],
            label if label or events is None else catalog_in_words(events),
            0 if events is None else events.span,
            provenance["simulated"],
            [
                (name.replace("_", "-"), _spelt(value))
                for name, value in settings
                if name not in (*_UNLISTED, *_TOLD_ELSEWHERE) and _spelt(value)
            ],
            provenance["completeness"],
            provenance["inputs"],
            list(dict.fromkeys(text for each in heard for text in each.notes)),
            list(dict.fromkeys(text for each in heard for text in each.warnings)),
        )


def _spelt(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_spelt, value))
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, str) and (instant := _INSTANT.fullmatch(value)):
        return " ".join(instant.groups())
    return "" if value is None else str(value)


def so_far(messages: Messages) -> Messages:
    return Messages(list(messages.notes), list(messages.warnings))


def own_columns(attributes: pd.DataFrame, row: int) -> list[tuple[str, str]]:
    """A place's own columns that hold something."""
    cells = ((str(name), column.iloc[row]) for name, column in attributes.items())
    return [
        (name, str(value)) for name, value in cells if pd.isna(value) is not True and str(value)
    ]
