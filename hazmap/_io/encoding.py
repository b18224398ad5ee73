"""Text in any usual encoding, as UTF-8 with plain line ends."""

import codecs
import re

from hazmap._io.content import Content
from hazmap._messages import HazmapError, note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950", "cp1256", "koi8_r")
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FENCE = re.compile(rb"\A\s*```\w*(?=\n)")
_STRAY = re.compile("[\udc80-\udcff]+")
_SAMPLE = 65536


def as_utf8(content: Content) -> bytes:
    """The text of a file, with no byte-order mark and `\\n` between lines."""
    data = content.data
    if wide := _wide_encoding(data):
        data = data.decode(wide, "replace").encode()
    head = data[:_SAMPLE]
    if len(_CONTROL.findall(head.replace(b"\0", b""))) > max(2, len(head) / 100):
        raise HazmapError(
            f"{content.label} is not text, nor any other format that hazmap reads. "
            "If it is not damaged, save it as CSV."
        )
    if not data.isascii():
        data = _recoded(data.removeprefix(codecs.BOM_UTF8), content.label)
        # Files that were joined keep their marks; web pages leave no-break spaces.
        data = data.replace(codecs.BOM_UTF8, b"").replace("\u00a0".encode(), b" ")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        data = data.replace(b"\0", b"")
    if fence := _FENCE.match(data):
        data = b"\n" * fence[0].count(b"\n") + data[fence.end() :].rstrip().removesuffix(b"```")
    return data.removesuffix(b"\x1a")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _recoded(data: bytes, label: str) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError:
        pass
    else:
        return data
    if declared := _DECLARED.match(data):
        try:
            return data.decode(declared[1].decode()).encode()
        except (LookupError, UnicodeError):
            pass
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:500])
    lenient = sample.decode("utf-8", "replace")
    bad = lenient.count("\ufffd")
    if sum(not c.isascii() for c in lenient) - bad >= 2 * bad:
        note(f"{label} is UTF-8 with stray bytes, which were read as cp1252.")
        return _STRAY.sub(_as_cp1252, data.decode("utf-8", "surrogateescape")).encode()
    encoding = _code_page(sample)
    note(f"{label} is not UTF-8 and was read as {encoding}. If names look wrong, save it as UTF-8.")
    return data.decode(encoding, "replace").encode()


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _code_page(sample: bytes) -> str:
    """The likeliest legacy encoding of lines that are not ASCII."""
    high = sum(byte > 127 for byte in sample)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x80-\xff].){3,}", sample)))
    if in_runs < high / 2:
        # Accents stand alone among Latin letters; these bytes are rare outside each language.
        if re.search(rb"[\xf0\xfd\xfe\xd0\xdd\xde]", sample) and b"\xe1" not in sample:
            return "cp1254"
        return "cp1250" if re.search(rb"[a-z][\xb3\xb9\x9c\x9d\x9f\xbf]", sample) else "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
    best = from_bytes(words, cp_isolation=list(_CODE_PAGES), threshold=0.5).best()
    return best.encoding if best else "cp1252"
