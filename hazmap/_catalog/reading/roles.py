"""Which column of a table holds what: by its name, by its content, or as `--columns` says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hazmap._io import cells
from hazmap._io.content import shortened
from hazmap._io.names import key
from hazmap._io.scales import scale_of
from hazmap._io.table import Table
from hazmap._io.vocabulary import GUESSED, Meaning, meaning
from hazmap._messages import HazmapError, note, unknown_name

_DATE_PARTS = ("year", "month", "day", "hour", "minute", "second")
ROLES = (
    *("time", "date", *_DATE_PARTS, "day_of_year", "longitude", "latitude", "depth"),
    *("magnitude", "magnitude_sd", "magnitude_type", "type"),
)
_CHOSEN = -1
_INITIALS = {
    "year": "y",
    "month": "m|mm",
    "day": "d",
    "hour": "h",
    "minute": "m|mm",
    "second": "s",
}


@dataclass(frozen=True)
class Choices:
    """`--columns`: the column for each of some roles, or a name for every column in order."""

    named: Mapping[str, str] = field(default_factory=dict)
    in_order: Sequence[str] = ()

    @classmethod
    def parse(cls, given: object) -> "Choices":
        if given is None:
            return cls()
        if isinstance(given, Mapping):
            return cls({_role(str(role)): str(name).strip() for role, name in given.items()})
        if not isinstance(given, str | Sequence):
            raise HazmapError(f"columns must be text, a list or a dict, not {given!r}.")
        text = given if isinstance(given, str) else ",".join(str(item or "") for item in given)
        if "=" not in text:
            return cls(in_order=[name.strip() for name in text.split(",")] if text else ())
        # A comma may also stand inside a column's name.
        pairs = [item.partition("=") for item in re.split(r",(?=[^,=]*=)", text.strip(", "))]
        if bad := next((role for role, _, name in pairs if not name.strip()), None):
            raise HazmapError(
                f"--columns gives no column for {shortened(bad)!r}. Write ROLE=NAME throughout, "
                "such as magnitude=MwDef,depth=Z, or list every column in order."
            )
        return cls({_role(role): name.strip() for role, _, name in pairs})


class Roles:
    """The columns that may hold each role, best first."""

    def __init__(self, table: Table, chosen: Mapping[str, Sequence[str]]) -> None:
        found = {name: meaning(name) for name in table.names}
        self.meanings = {name: sense for name, sense in found.items() if sense}
        self._find_initials(table)
        self._find_days(table)
        self._find_magnitude_types(table)
        for role, names in chosen.items():
            rivals = [name for name, sense in self.meanings.items() if sense.role == role]
            scales = {name: sense.scale for name, sense in self.meanings.items()}
            for name in [*rivals, *names]:
                self.meanings.pop(name, None)
            self.meanings |= {name: Meaning(role, _CHOSEN, scales.get(name, "")) for name in names}
        self._declined = {role for role, names in chosen.items() if not names}

    def all(self, role: str) -> list[str]:
        names = [name for name, sense in self.meanings.items() if sense.role == role]
        return sorted(names, key=lambda name: self.meanings[name].rank)

    def best(self, role: str) -> str | None:
        return next(iter(self.all(role)), None)

    def is_chosen(self, name: str) -> bool:
        return name in self.meanings and self.meanings[name].rank == _CHOSEN

    def note_guess(self, table: Table, name: str) -> None:
        """Say that a column is used, if its name only hints at its role."""
        if (sense := self.meanings.get(name)) and sense.rank >= GUESSED:
            note(f"{table.label}: took the {sense.role} from {shortened(name)}.")

    def is_free(self, name: str) -> bool:
        return name not in self.meanings

    def is_declined(self, role: str) -> bool:
        """Whether the user said `role=none`."""
        return role in self._declined

    def _find_initials(self, table: Table) -> None:
        """In y, m, d, h, m, s a letter means what its neighbours leave for it."""
        names = table.names
        orders = (_DATE_PARTS, ("day", "month", "year"), ("month", "day", "year"), _DATE_PARTS[3:])
        for order in orders:
            for start in range(len(names)):
                run = []
                for name, role in zip(names[start:], order, strict=False):
                    sense = self.meanings.get(name)
                    is_letter = re.fullmatch(_INITIALS[role], key(name))
                    if not (sense and sense.role == role) and not (
                        is_letter and _is(role, table, name)
                    ):
                        break
                    run.append((name, role))
                if len(run) >= (2 if order[0] == "hour" else 3):
                    self.meanings |= {name: Meaning(role, 1) for name, role in run}

    def _find_days(self, table: Table) -> None:
        """In Year, Month, Date the last is the day of the month."""
        if self.best("year") and self.best("month") and not self.best("day"):
            for name in self.all("date"):
                if (cells.numbers(table.sample(name)) <= 31).all():
                    self.meanings[name] = Meaning("day", 1)

    def _find_magnitude_types(self, table: Table) -> None:
        """A column called 'Type' or 'M' may hold ML, mb and Mw."""
        for name in self.all("type") + self.all("magnitude"):
            labels = table.sample(name).to_pylist()
            # Under 'Type', a lone L is a local event and not a local magnitude.
            letters = "" if self.meanings[name].role == "type" else "|[a-z]"
            scales = [re.fullmatch(f"(?i)m[a-z_()]*{letters}", label) for label in labels]
            known = [
                found for found in scales if found and (scale_of(found[0]) or not found[0][1:])
            ]
            if len(known) > len(labels) / 2:
                self.meanings[name] = Meaning("magnitude_type", self.meanings[name].rank)


def chosen_columns(table: Table, choices: Choices) -> dict[str, list[str]]:
    """The columns that `--columns` names, for the roles whose columns this table has."""
    chosen: dict[str, list[str]] = {}
    for role, wanted in choices.named.items():
        if whole := _column(table, wanted):
            chosen[role] = [whole]
        elif wanted.lower() == "none":
            chosen[role] = []
        elif all(parts := [_column(table, part.strip()) for part in wanted.split("+")]):
            chosen[role] = [part for part in parts if part]
    return chosen


def _column(table: Table, wanted: str) -> str | None:
    if wanted in table.names:
        return wanted
    if wanted.isdecimal() and 1 <= int(wanted) <= len(table.names):
        return table.names[int(wanted) - 1]
    return table.find(wanted) if key(wanted) else None


def _role(word: str) -> str:
    role = re.sub(r"[- ]", "_", word.strip().lower())
    if role in ROLES:
        return role
    if (sense := meaning(word)) and sense.role in ROLES and sense.rank < 3 and not sense.scale:
        return sense.role
    raise unknown_name("role in --columns", word.strip(), ROLES)


def _is(role: str, table: Table, name: str) -> bool:
    """Whether a column named by one letter holds whole numbers, as all but years and seconds do."""
    values = cells.numbers(table.sample(name))
    return role in ("year", "second") or not np.nansum(values % 1)
