"""What MkDocs needs beyond the files in docs/, which are written to be read as they are too."""

import re
from pathlib import Path
from typing import Any

import click
import griffe
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
AT_THE_ROOT = {"changelog.md": "CHANGELOG.md", "contributing.md": "CONTRIBUTING.md"}


def on_files(files: Files, config: Any) -> Files:
    for page, name in AT_THE_ROOT.items():
        text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", "](")
        files.append(File.generated(config, page, content=text))
    files.append(File.generated(config, "commands.md", content=_commands()))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    for page, name in AT_THE_ROOT.items():
        markdown = markdown.replace(f"](../{name}", f"]({page}")
    return markdown


def on_page_content(html: str, **_: Any) -> str:
    """GitHub needs a backslash before a bar in a table's code, and MkDocs would show it."""
    return re.sub(r"<td.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)


def _commands() -> str:
    from hazmap._cli.main import commands

    parts = ["# Commands", "This is what `hazmap COMMAND --help` prints."]
    group = click.Context(commands, info_name="hazmap", terminal_width=88)
    for name in commands.list_commands(group):
        command = commands.get_command(group, name)
        usage = command.get_help(click.Context(command, group, info_name=name))
        parts += [f"## {name}", f"```text\n{usage}\n```"]
    return "\n\n".join(parts)


class FenceExamples(griffe.Extension):
    """Markdown takes a doctest's `>>>` for a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            example = r"(?m)^>>> .*(\n.+)*"
            obj.docstring.value = re.sub(example, r"```pycon\n\g<0>\n```", obj.docstring.value)
