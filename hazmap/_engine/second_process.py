"""Work that needs no JAX, done on another core while a command loads JAX.

It only ever saves time. If a call fails there for any reason, it is made again in the command's own
process, which reports the failure as usual.
"""

import gc
import logging
import os
import pickle
import pkgutil
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from hazmap._messages import HazmapWarning, logger, note, warn

_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

# A note (with no category) or a warning.
_Message = tuple[str, type[Warning] | None]


class SecondProcess:
    """Makes calls one after another. It starts with the first, and `close` ends it."""

    def __init__(self) -> None:
        self._process: Any = None
        self._calls = 0
        self._answers: list[Any] = []

    def submit(self, function: str, *args: Any, **keywords: Any) -> Callable[[], Any]:
        """Begin a call of 'module:name', and return what waits for its value and its messages."""
        number = self._calls
        self._calls += 1
        try:
            self._send(pickle.dumps((function, args, keywords), pickle.HIGHEST_PROTOCOL))
        except Exception:  # Objects refuse to be pickled in many ways.
            self.close()

        def value() -> Any:
            answer = self._answer(number)
            if answer is None:
                return pkgutil.resolve_name(function)(*args, **keywords)
            for text, category in answer[1]:
                _repeat(text, category)
            return answer[0]

        return value

    def close(self) -> None:
        process, self._process = self._process, False
        if process:
            with suppress(OSError), process:
                process.kill()

    def _send(self, call: bytes) -> None:
        import subprocess

        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _SERVE, *sys.path],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
            )  # fmt: skip
        if self._process:
            self._process.stdin.write(call)
            self._process.stdin.flush()

    def _answer(self, number: int) -> Any:
        while self._process and len(self._answers) <= number:
            try:
                self._answers.append(pickle.load(self._process.stdout))
            except Exception:
                self.close()
        return self._answers[number] if number < len(self._answers) else None


def _repeat(text: str, category: type[Warning] | None) -> None:
    if category is None:
        note(text)
    elif category is HazmapWarning:
        warn(text)
    else:
        warnings.warn(text, category, stacklevel=2)


def serve() -> None:
    """The second process. It ends when the first does, since its input then closes."""
    from concurrent.futures import ThreadPoolExecutor

    gc.set_threshold(100_000)
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Nothing that a library reads or prints may touch the calls or the answers.
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    messages: list[_Message] = []

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            messages.append((record.getMessage(), None))

    def keep(message: Warning | str, category: type[Warning], *_: Any) -> None:
        messages.append((str(message), category))

    def send(answer: bytes) -> None:
        answers.write(answer)
        answers.flush()

    logger.addHandler(Notes())
    logger.setLevel(logging.INFO)
    warnings.filterwarnings("always", category=HazmapWarning)
    warnings.showwarning = keep  # type: ignore[assignment]
    # An answer waits in the pipe until it is wanted, and must not hold up the next call.
    with ThreadPoolExecutor(1) as sender, suppress(EOFError):
        while True:
            function, args, keywords = pickle.load(calls)
            messages.clear()
            try:
                answer = pickle.dumps((pkgutil.resolve_name(function)(*args, **keywords), messages))
            except Exception:
                answer = pickle.dumps(None)
            sender.submit(send, answer)
