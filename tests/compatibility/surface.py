"""The public names and the commands of the installed hazmap, as plain data."""

import dataclasses
import inspect
import typing

import hazmap
from hazmap._cli.main import commands

_PROTOCOLS = ("__call__", "__contains__", "__getitem__", "__iter__", "__len__")


def names():
    """Each public name, with its parameters if it is called and its fields if it is a tuple."""
    found = {}
    for module in (hazmap, hazmap.estimators, hazmap.attenuation):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = _described(thing)
            if inspect.isclass(thing):
                found |= {f"{path}.{own}": entry for own, entry in _members(thing).items()}
    return found


def _members(cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("hazmap")]
    listed = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    data = (
        {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else ()
    )
    return {
        name: {} if name in data else _described(getattr(cls, name, None))
        for name in sorted(listed)
        if not name.startswith("_") or name in _PROTOCOLS
    }


def _described(thing):
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return {"bases": [base.__name__ for base in thing.__mro__[1:]]}
    if not callable(thing):
        return {}
    entry = {"positional": [], "keywords": {}}
    for parameter in inspect.signature(thing).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            for keywords in typing.get_args(parameter.annotation):
                entry["keywords"] |= dict.fromkeys(keywords.__annotations__, "optional")
        elif not parameter.name.startswith("_"):
            if parameter.kind is not parameter.KEYWORD_ONLY:
                entry["positional"].append(parameter.name)
            entry["keywords"][parameter.name] = _default(parameter.default)
    if hasattr(thing, "_fields"):
        entry["unpacks to"] = list(thing._fields)
    return entry


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    if isinstance(value, str | int | float | tuple | None):
        return {"default": list(value) if isinstance(value, tuple) else value}
    return {"default": getattr(value, "__name__", type(value).__name__)}


def command_lines():
    """Each command's arguments and options, under every spelling."""
    return {
        name: {
            spelling: {
                "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
                "repeats": parameter.multiple,
                "required": parameter.required,
            }
            for parameter in commands.get_command(None, name).params
            for spelling in parameter.opts
        }
        for name in commands.list_commands(None)
    }
