"""Programs and command lines written for 0.1.0 still run. Anything may be added."""

import json
from pathlib import Path

import pytest

from . import surface

STORED = Path(__file__).parent / "0.1.0"
NAMES = json.loads((STORED / "names.json").read_text())
COMMANDS = json.loads((STORED / "commands.json").read_text())
# The one default that has changed, as the changelog says: 500 km fell short of the hazard's reach.
NAMES["hazmap.fetch"]["keywords"]["margin"] = {"default": 600.0}


def breaks(old, new):
    """The ways in which a call that suited `old` could fail, or mean something else, with `new`."""
    found = []
    if not set(old.get("bases", ())) <= set(new.get("bases", ())):
        found.append("is no longer caught as before")
    if old.get("unpacks to") != new.get("unpacks to") and "unpacks to" in old:
        found.append("unpacks differently")
    positional = old.get("positional", [])
    if new.get("positional", [])[: len(positional)] != positional:
        found.append("has other positional parameters")
    before, now = old.get("keywords", {}), new.get("keywords", {})
    found += [f"lost {name}" for name in before if name not in now]
    for name, default in now.items():
        if not _default_holds(name, before.get(name), default) and "keywords" in old:
            found.append(f"{name} was {before.get(name)} and is {default}")
    return found


def _default_holds(name, old, new):
    if old == "required":
        return True
    if old in (None, "optional") or isinstance(new, str):
        return new != "required" and not isinstance(old, dict)
    if name == "method" and isinstance(old["default"], list):
        # More methods only add columns.
        return list(new["default"] or ())[: len(old["default"])] == old["default"]
    return old == new


def test_every_public_name_takes_the_same_calls():
    now = surface.names()
    assert [name for name in NAMES if name not in now] == []
    assert {name: found for name in NAMES if (found := breaks(NAMES[name], now[name]))} == {}


@pytest.mark.parametrize(
    ("change", "allowed"),
    [
        ({"new": {"default": 1}}, True),
        ({"new": "required"}, False),
        ({"level": {"default": 0.95}}, False),
        ({"level": "required"}, False),
        ({"level": None}, False),
        ({"grid": None}, False),
        ({"method": {"default": ["bias-corrected", "bayes", "new"]}}, True),
        ({"method": {"default": ["new", "bias-corrected", "bayes"]}}, False),
    ],
)
def test_only_additions_pass(change, allowed):
    old = NAMES["hazmap.mmax"]
    keywords = {name: value for name, value in (old["keywords"] | change).items() if value}
    assert (not breaks(old, old | {"keywords": keywords})) == allowed


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_the_same_options(command):
    old, new = COMMANDS[command], surface.command_lines()[command]
    for spelling, was in old.items():
        now = new[spelling]
        assert now["values"] == was["values"], spelling
        assert now["repeats"] >= was["repeats"], spelling
    required = [{name for name in found if found[name]["required"]} for found in (new, old)]
    assert required[0] <= required[1]
