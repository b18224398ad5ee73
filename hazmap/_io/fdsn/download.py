"""Every event of a request, once, in as many pieces as the service needs."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from urllib.parse import urlencode

import numpy as np

from hazmap._io.fdsn import transport
from hazmap._io.fdsn.answers import Answer, Event, read_answer
from hazmap._io.fdsn.services import Service
from hazmap._io.fdsn.transport import (
    BadRequestError,
    PassingError,
    RequestError,
    StrangeError,
    TooManyError,
)
from hazmap._messages import HazmapError, counted, logger, note

PAUSES = (1, 2, 4, 8, 16, 32)
LONGEST_WAIT = 600
# A service need not take these. With no format it sends QuakeML.
_OPTIONAL = ("includeallmagnitudes", "format")
_MICRO = 1_000_000
# A revision moves an origin time by seconds. Further apart, a shared id is no proof.
_SAME_EVENT = 120 * _MICRO
_SHORTEST_SPLIT = 4
# Halved this often, any span is down to seconds. A page that still comes ignores the span.
_MOST_HALVINGS = 40


@dataclass(frozen=True)
class Piece:
    """A rectangle's parameters, and a span in whole seconds from 1970."""

    rectangle: dict[str, str]
    start: int
    end: int

    @property
    def can_split(self) -> bool:
        return self.end - self.start >= _SHORTEST_SPLIT

    def halves(self) -> list["Piece"]:
        """The later half, then the earlier."""
        middle = (self.start + self.end) // 2
        return [replace(self, start=middle), replace(self, end=middle)]

    def beyond(self, microseconds: list[int]) -> list["Piece"]:
        """Where the rest would lie if the service had cut an answer short without a word."""
        times = [time // _MICRO for time in microseconds]
        earlier = replace(self, end=min(min(times) + 1, self.end))
        later = replace(self, start=max(max(times), self.start))
        newest_first = times[0] > times[-1] and times == sorted(times, reverse=True)
        rest = [earlier] if newest_first else [earlier, later]
        return [piece for piece in rest if piece.start <= piece.end and piece != self]

    def parameters(self) -> dict[str, str]:
        # Pieces overlap, since services differ on whether the ends count.
        start, end = (str(np.datetime64(t, "s")) for t in (self.start - 1, self.end + 1))
        return {"starttime": start, "endtime": end, **self.rectangle}


class Download:
    """Asks a service for one piece after another, and keeps what it sends.

    Attributes:
        requests: how many were made.
        unreadable: the rows that lacked a time, a place or a magnitude.
        repeated: the ids that one answer listed more than once, with other values.
    """

    def __init__(self, service: Service, min_mag: float, timeout: float) -> None:
        self._service, self._timeout = service, timeout
        self._parameters = {**service.parameters, "minmagnitude": f"{min_mag:g}", "orderby": "time"}
        self._events: dict[str, list[Event]] = {}
        self._has_answered = False
        self._failures = self._longest_answer = 0
        self._undated: Counter[int] = Counter()
        self.requests = 0
        self.unreadable: set[str] = set()
        self.repeated: set[str] = set()

    @property
    def events(self) -> list[Event]:
        return [event for namesakes in self._events.values() for event in namesakes]

    def run(self, pieces: list[Piece], tell_share_done: Callable[[float], None]) -> None:
        def seconds() -> int:
            return sum(piece.end - piece.start for piece in waiting)

        waiting = pieces[::-1]
        total = max(seconds(), 1)
        while waiting:
            waiting += self._take(waiting.pop())
            tell_share_done(1 - seconds() / total)

    def _take(self, piece: Piece) -> list[Piece]:
        """Ask for a piece. Returns those still to ask for in its place."""
        try:
            answer = self._ask(piece)
        except TooManyError as error:
            if not piece.can_split:
                raise self._failed(error, "even for a few seconds. Try another --service") from None
            return piece.halves()
        except PassingError as error:
            self._pause(error)
            # A span too heavy for the service's database fails as a busy service does.
            is_heavy = self._failures > 1 and not error.throttled and piece.can_split
            return piece.halves() if is_heavy else [piece]
        except RequestError as error:
            raise self._failed(error, "Check --service and the other options") from None
        self._has_answered, self._failures = True, 0
        return self._rest(piece, answer)

    def _rest(self, piece: Piece, answer: Answer) -> list[Piece]:
        """Keep an answer. Rows that make no event fill a page too, so they also lead on."""
        times = [time for time in answer.times if time is not None]
        self._longest_answer = max(self._longest_answer, len(answer.times))
        if len(times) < len(answer.times) == self._longest_answer and piece.can_split:
            # The page may be full, and rows with no time do not show where it ends.
            self._undated[page := hash(tuple(answer.unreadable))] += 1
            if self._undated[page] < _MOST_HALVINGS:
                return piece.halves()
        any_new = self._keep(answer.events) | (not self.unreadable.issuperset(answer.unreadable))
        self.unreadable.update(answer.unreadable)
        return piece.beyond(times) if any_new and times else []

    def _ask(self, piece: Piece) -> Answer:
        try:
            return self._request(self._parameters | piece.parameters())
        except BadRequestError as refusal:
            optional = [name for name in _OPTIONAL if name in self._parameters]
            if self._has_answered or not optional:
                raise
            if self._parameters.pop(optional[0]) == "true":
                note(f"{self._service.name} does not list all magnitudes of an event.")
            try:
                return self._ask(piece)
            except BadRequestError:
                raise refusal from None

    def _request(self, parameters: dict[str, str]) -> Answer:
        url = f"{self._service.url}?{urlencode(parameters, safe=':')}"
        self.requests += 1
        logger.debug("%s", url)
        return read_answer(transport.get(url, self._timeout))

    def _keep(self, events: list[Event]) -> bool:
        """True if any is new. A later answer's copy wins; within an answer, the first does."""
        fresh: set[Event] = set()
        any_new = False
        for event in events:
            has_id = event.id.strip("0-").lower() not in ("", "none", "null")
            key = event.id if has_id else f"{event.time} {event.longitude} {event.latitude}"
            known = self._events.setdefault(key, [])
            same = next((k for k in known if abs(k.time - event.time) <= _SAME_EVENT), None)
            if same in fresh:
                self.repeated.update([key] if repr(same) != repr(event) else [])
                continue
            if same is None:
                any_new = True
            else:
                known.remove(same)
            known.append(event)
            fresh.add(event)
        return any_new

    def _pause(self, error: PassingError) -> None:
        if isinstance(error, StrangeError) and not self._has_answered:
            raise self._failed(error, "Check the network and --service") from None
        if error.wait > LONGEST_WAIT:
            minutes = counted(round(min(error.wait, 1e9) / 60), "minute")
            raise self._failed(error, f"It asks you to try again in {minutes}") from None
        if self._failures == len(PAUSES):
            tries = f"That was try {len(PAUSES) + 1}"
            raise self._failed(error, f"{tries}. Try later, or raise --timeout") from None
        wait = max(error.wait, PAUSES[self._failures])
        self._failures += 1
        note(f"{self._service.name} {error}. Trying again in {wait:.0f} s.")
        time.sleep(wait)

    def _failed(self, error: RequestError, remedy: str) -> HazmapError:
        joint = ", " if remedy[0].islower() else ". "
        return HazmapError(f"{self._service.url} {error}{joint}{remedy}.")
