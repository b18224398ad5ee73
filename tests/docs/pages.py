"""The manual's pages, and their blocks of code."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    *("README.md", "CONTRIBUTING.md", "CHANGELOG.md"),
    *sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/**/*.md")),
]
_FENCED = re.compile(r'(?ms)^( *)```(\w*)(?: title="([^"]+)")?\n(.*?)^\1```')


@dataclass(frozen=True)
class Block:
    """One with a `title` is a file of that name, which the reader saves."""

    language: str
    title: str
    text: str

    def commands(self):
        lines = self.text.replace("\\\n", " ").splitlines()
        return [words for line in lines if (words := shlex.split(line, comments=True))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks_of(page):
    return [
        Block(language, title, re.sub(f"(?m)^{indent}", "", text))
        for indent, language, title, text in _FENCED.findall(text_of(page))
    ]
