"""Follows a page's examples in the current folder, as a reader would, but in this process."""

import io
import os
import re
import shutil
import socket
from contextlib import contextmanager, redirect_stdout
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urlsplit

import click

import hazmap
from hazmap._cli.main import commands, main
from hazmap._io.fdsn import services
from tests.docs import inputs
from tests.docs.pages import blocks_of
from tests.fetch.service import Service

# Commands that are not run, as patterns. Those of hazmap are still parsed.
NOT_RUN = {
    "an installation": r"python3 -m venv |source \.venv/|pip install ",
    "the project's own checks": r"scripts/test|\.ci/run|\.venv/bin/mkdocs ",
    "a benchmark, or the manual's pictures": r"\S*python (-m )?(benchmarks|scripts)\b",
    "needs a GPU": r"hazmap .*--device gpu",
    "needs OpenQuake": r"hazmap gmm BindiEtAl2014Rjb|oq ",
    "needs a cluster": r"(srun )?dask |hazmap .*--scheduler |address=|sleep |kill ",
    "needs the new model in the package": r"scripts/hazmap gmm Example2026",
}
# On other pages each example stands alone, and may write a file that an earlier one wrote.
_IN_SEQUENCE = re.compile(r"README|docs/(tutorial|how-to/)")
_NOT_CODE = ("", "text", "csv", "ini", "toml")
_WRITES = ("-o", "--curves", "--spectra", "--disaggregate")
_WRITES_IN_PYTHON = r"(?:to_file\(|output=|curves=|spectra=|disaggregate=)(\[.*?\]|\".*?\")"
_CELLS_A_SIDE = 20


def is_run(words):
    return not any(re.match(pattern, " ".join(words)) for pattern in NOT_RUN.values())


def follow(page, store, *, coarse=True):
    """Run every example of a page, and return what the commands wrote to standard output.

    Args:
        store: a folder that keeps the reader's supposed files from page to page.
        coarse: give a command's grid 20 cells along its width, whatever its `--cell`.
    """
    # These two must do with what their own commands write.
    is_first = page in ("README.md", "docs/tutorial.md")
    files = inputs.Inputs(store, () if is_first else inputs.MAKERS)
    names = {"hazmap": hazmap}
    if any(block.language == "python" for block in blocks_of(page)) and not is_first:
        names["catalog"] = hazmap.read_catalog(inputs.events(inputs.AEGEAN, inputs.CALIFORNIA))

    def prepare(named, written):
        if not _IN_SEQUENCE.match(page):
            for path in map(Path, written):
                shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        files.provide(set(named) - set(written))

    with _only_our_service(), redirect_stdout(io.StringIO()) as printed:
        for block in blocks_of(page):
            if block.title:
                Path(block.title).write_text(block.text, encoding="utf-8")
            elif block.language == "python":
                written = _quoted("".join(re.findall(_WRITES_IN_PYTHON, block.text)))
                prepare(_quoted(block.text), written)
                exec(compile(block.text, page, "exec"), names)
                _check_written(written)
            elif block.language == "sh":
                for words in block.commands():
                    _command(words, prepare, coarse)
            else:
                assert block.language in _NOT_CODE, f"{page}: no test runs {block.language}"
    return printed.getvalue()


def _command(words, prepare, coarse):
    is_ours = words[0] in ("hazmap", "scripts/hazmap")
    arguments = words[1 : words.index("|")] if "|" in words else words[1:]
    if not is_run(words):
        if is_ours:
            _parse(arguments)
        return
    assert is_ours, f"{words} is neither run nor listed in NOT_RUN"
    written = [name for option, name in pairwise(words) if option in _WRITES and name[0] != "-"]
    prepare(words, written)
    assert main(_coarsened(arguments) if coarse else arguments) == 0, " ".join(words)
    _check_written(written)


def _parse(arguments):
    command = commands.get_command(click.Context(commands), arguments[0])
    return command.make_context(arguments[0], arguments[1:]).params


def _coarsened(arguments):
    options = _parse(arguments)
    if "cell" not in options or arguments[0] == "fetch" or options["crs"]:
        return arguments
    if options["grid"]:
        west, _, east, _ = hazmap.Grid.named(options["grid"]).bounds
    elif options["bounds"]:
        west, _, east, _ = map(float, options["bounds"])
    else:
        return arguments
    return [*arguments, "--cell", f"{(east - west) / _CELLS_A_SIDE:g}"]


def _quoted(code):
    return re.findall(r'"([^"\n]*)"', code)


def _check_written(names):
    for path in map(Path, names):
        assert any(path.iterdir()) if path.is_dir() else path.stat().st_size, path


@contextmanager
def _only_our_service():
    """Every event service is an imitation on loopback, and no other socket can be reached."""
    service = Service(inputs.served()).start()
    at, look_up, connect = services._at, socket.getaddrinfo, socket.socket.connect

    def at_ours(address, *rest):
        return at(f"{service.url}?{urlsplit(address).query}", *rest)

    def look_up_ours(host, *rest, **named):
        assert host == "127.0.0.1", host
        return look_up(host, *rest, **named)

    def connect_to_ours(self, address):
        assert address == service.server.server_address, address
        return connect(self, address)

    try:
        with (
            patch.dict(os.environ, no_proxy="*"),
            patch.object(services, "_at", at_ours),
            patch.object(socket, "getaddrinfo", look_up_ours),
            patch.object(socket.socket, "connect", connect_to_ours),
            patch("hazmap._engine.cluster._connected", side_effect=AssertionError("a cluster")),
        ):
            yield
    finally:
        service.stop()
