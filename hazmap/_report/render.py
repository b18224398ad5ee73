"""Templates filled in. Every value is escaped, so that users' text stays text."""

import base64
import functools
import hashlib
import math
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from hazmap._output.coastlines import CREDIT
from hazmap._output.text import printable, shortened
from hazmap._report import chart, locator, words
from hazmap._report.page_forecast import LISTED

_FILTERS = (
    *(words.figure, words.fixed, words.plain, words.lg_range, words.chance, words.percent),
    *(words.years, words.day, words.heading, shortened),
    *(words.how_often, words.chance_in_span, words.chance_of, words.measure),
    *(words.region_in_words, words.mid_sentence),
)


def _printable_text(value: Any) -> Any:
    """Text without control characters. What has `__html__` is a template's own markup."""
    is_text = isinstance(value, str) and not hasattr(value, "__html__")
    return printable(value) if is_text and not value.isprintable() else value


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hazmap._report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable_text,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {function.__name__: function for function in _FILTERS}
    environment.tests["finite"] = math.isfinite
    environment.globals |= {
        "WIDTH": chart.WIDTH,
        "HEIGHT": chart.HEIGHT,
        "RIGHT_MARGIN": chart.RIGHT_MARGIN,
        "SIDE": locator.SIDE,
        "LISTED": LISTED,
        "CREDIT": CREDIT,
    }
    return environment


class Script(NamedTuple):
    """A page's policy allows no script but the one with this hash."""

    text: str
    hash: str


def script(template: str) -> Script:
    text = _environment().get_template(template).render()
    digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
    return Script(jinja2.filters.do_mark_safe(text), f"sha256-{digest}")


def write_page(path: Path, template: str, **values: Any) -> None:
    path.write_text(_environment().get_template(template).render(values), "utf-8", newline="\n")
