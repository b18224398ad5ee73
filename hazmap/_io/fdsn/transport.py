"""One HTTP request, and what its failure means."""

import email.utils
import http.client
import re
import time
import urllib.error
import urllib.request
import zlib
from typing import Any

from hazmap._io.content import shortened
from hazmap._version import __version__

MAX_ANSWER_BYTES = 200_000_000
# An answer that trickles in may take this many time-outs in all.
_SLOWEST = 10
_HEADERS = {"User-Agent": f"hazmap/{__version__}", "Accept-Encoding": "gzip"}
# The specification has 413 for this; USGS answers 400 and says so in words.
_TOO_MANY = re.compile(r"exceed|too (many|much|large|big|long)", re.IGNORECASE)


class RequestError(Exception):
    """A request failed. The text goes on from the service's name: 'answered 404'."""


class TooManyError(RequestError):
    """It asked for more events than the service gives at once."""


class BadRequestError(RequestError):
    """The service does not take one of its parameters."""


class PassingError(RequestError):
    """It may work later, or for a shorter span. `wait` is in seconds, as the service asks."""

    def __init__(self, text: str, wait: float = 0, *, throttled: bool = False) -> None:
        super().__init__(text)
        self.wait, self.throttled = wait, throttled


class StrangeError(PassingError):
    """Nothing like an event service answered. That passes only if one did before."""


def get(url: str, timeout: float) -> bytes:
    """The whole body of the answer; empty for 204."""
    try:
        with _opener().open(urllib.request.Request(url, headers=_HEADERS), None, timeout) as answer:
            return _body(answer, time.monotonic() + _SLOWEST * timeout)
    except urllib.error.HTTPError as error:
        with error:
            raise _refusal(error, time.monotonic() + timeout) from None
    except (OSError, ValueError, http.client.HTTPException, zlib.error) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        if isinstance(cause, TimeoutError):
            raise PassingError(f"did not answer within {timeout:g} s") from None
        if isinstance(cause, ConnectionResetError | http.client.IncompleteRead | zlib.error):
            raise PassingError("broke off its answer") from None
        reason = getattr(cause, "strerror", None) or cause
        raise StrangeError(f"cannot be reached ({shortened(str(reason), 120)})") from None


def _opener() -> urllib.request.OpenerDirector:
    """For HTTP and HTTPS only, whatever a redirect says."""
    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler,
        urllib.request.UnknownHandler,
        urllib.request.HTTPHandler,
        urllib.request.HTTPSHandler,
        urllib.request.HTTPDefaultErrorHandler,
        urllib.request.HTTPRedirectHandler,
        urllib.request.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    return opener


def _body(answer: Any, deadline: float) -> bytes:
    packed = answer.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")
    unpacker = zlib.decompressobj(16 + zlib.MAX_WBITS)
    body = bytearray()
    while chunk := answer.read1(1 << 16):
        body += unpacker.decompress(chunk) if packed else chunk
        if len(body) > MAX_ANSWER_BYTES:
            raise TooManyError(f"sent more than {MAX_ANSWER_BYTES / 1e6:g} MB at once")
        if time.monotonic() > deadline:
            raise TimeoutError
    # `length` is what the service promised and has not sent.
    if answer.length or (packed and body and not unpacker.eof):
        raise http.client.IncompleteRead(b"")
    return bytes(body)


def _refusal(error: urllib.error.HTTPError, deadline: float) -> RequestError:
    try:
        page = _body(error.fp, deadline)[:10_000].decode(errors="replace")
    except (OSError, http.client.HTTPException, zlib.error, TooManyError):
        page = ""
    # The standard message goes on to repeat the request.
    explanation = re.split(r"Usage details|Request:\s*\n", re.sub(r"<[^<>]*>", " ", page))[0]
    explanation = shortened(" ".join(explanation.split()) or str(error.reason), 200).rstrip(".")
    text = f"answered {error.code} ({explanation})"
    if error.code == 413 or (error.code == 400 and _TOO_MANY.search(explanation)):
        return TooManyError(text)
    if error.code in (408, 429) or error.code >= 500:
        wait = _seconds(error.headers.get("Retry-After", ""))
        return PassingError(text, wait, throttled=error.code == 429 or wait > 0)
    return BadRequestError(text) if error.code in (400, 422) else RequestError(text)


def _seconds(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    date = email.utils.parsedate_tz(retry_after)
    try:
        return max(email.utils.mktime_tz(date) - time.time(), 0) if date else 0
    except (OverflowError, ValueError):
        return 0
