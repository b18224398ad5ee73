"""Intermediate results that the threads of a run share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

_Value = TypeVar("_Value")
_OVERHEAD_BYTES = 500


class Memo:
    """Computes each value once, and forgets the least recently used beyond `megabytes`.

    It pickles as empty, so that a Dask worker builds its own.
    """

    def __init__(self, megabytes: int) -> None:
        self._megabytes = megabytes
        self._values: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._under_way: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()
        self._bytes = 0

    def __reduce__(self) -> tuple[type["Memo"], tuple[int]]:
        return Memo, (self._megabytes,)

    def is_under_way(self, key: Hashable) -> bool:
        """Whether another thread is computing this value now."""
        return key in self._under_way

    def get(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
                return self._values[key][0]
            turn = self._under_way.setdefault(key, threading.Lock())
        with turn:
            if (found := self._values.get(key)) is not None:
                return found[0]
            try:
                value = compute()
                self._keep(key, value)
            finally:
                self._under_way.pop(key, None)
        return value

    def _keep(self, key: Hashable, value: Any) -> None:
        size = _size(value)
        with self._lock:
            self._bytes += size - self._values.pop(key, (None, 0))[1]
            self._values[key] = value, size
            while self._bytes > self._megabytes * 2**20 and len(self._values) > 1:
                self._bytes -= self._values.popitem(last=False)[1][1]


def _size(value: Any) -> int:
    if isinstance(value, dict):
        return _size(list(value.values()))
    if isinstance(value, list | tuple):
        return _OVERHEAD_BYTES + sum(map(_size, value))
    return getattr(value, "nbytes", 0)
