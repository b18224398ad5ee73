"""Options, each declared once with its default, its help and its check.

An option is a field of a `Settings` class. A command lists its classes in a `Keywords`, from which
both its Python signature and its command line are made. `--help` imports every module that
declares options, so these load NumPy and JAX only inside functions.
"""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self, TypeAlias, TypeVar, cast

from hazmap import _checks
from hazmap._messages import HazmapError, unknown_name

# From the flag and the value as given, to the value as used. It must accept its own result.
Check: TypeAlias = Callable[[str, Any], Any]
_Job = TypeVar("_Job", bound=Callable[..., Any])


@dataclass(frozen=True)
class Option:
    """A keyword, which is also an option of the command line if it has `help`.

    Attributes:
        metavar: what stands for the value in the help; a flag has none.
        usual: the default in words, where the value does not tell it.
        words: how many words the value takes on the command line.
        repeats: whether it may be given several times.
    """

    default: Any
    metavar: str = ""
    help: str = ""
    check: Check | None = None
    usual: str = ""
    words: int = 1
    repeats: bool = False

    @property
    def full_help(self) -> str:
        usual = self.usual or _typed(self.default)
        return f"{self.help}  [default: {usual}]" if usual else self.help


def _typed(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_typed, value))
    if value is None or isinstance(value, bool):
        return ""
    return value if isinstance(value, str) else f"{value:g}"


def flag(name: str) -> str:
    """A keyword as the command line spells it."""
    return f"--{name.replace('_', '-')}"


def option(
    default: Any, metavar: str = "", help: str = "", check: Check | None = None, **more: Any
) -> Any:
    """A field of a `Settings` class; see `Option`."""
    return field(default=default, metadata={Option: Option(default, metavar, help, check, **more)})


def number(low: float, high: float = float("inf"), **how: Any) -> Check:
    """The check of `_checks.number`."""
    return lambda name, value: _checks.number(name, value, low, high, **how)


def whole_number(low: float, high: float = float("inf")) -> Check:
    return lambda name, value: _checks.whole_number(name, value, low, high)


def numbers(low: float, high: float = float("inf"), **how: Any) -> Check:
    """The check of `_checks.numbers`; None is the empty list."""
    return lambda name, value: _checks.numbers(name, value, low, high, **how)


def optional(check: Check) -> Check:
    return lambda name, value: None if value is None else check(name, value)


def min_events_option(least: int) -> Any:
    return option(10, "N", "A place with fewer gets no values.", whole_number(least))


@dataclass(frozen=True, eq=False)
class Settings:
    """Options that travel together. Making one checks each, so its fields can be trusted.

    A rule between options goes in `__post_init__`, after the call to this one.
    """

    def __post_init__(self) -> None:
        for name, declared in self.options().items():
            if declared.check is not None:
                self._settle(name, declared.check(flag(name), getattr(self, name)))

    def _settle(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    @classmethod
    def options(cls) -> dict[str, Option]:
        return {f.name: f.metadata[Option] for f in fields(cls) if Option in f.metadata}

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """From those of a job's keywords that are this class's."""
        return cls(**{name: keywords[name] for name in cls.options() if name in keywords})

    def as_keywords(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.options()}


class Keywords(Mapping[str, Option]):
    """The options of one command, in the order of its help."""

    def __init__(self, *groups: type[Settings] | Mapping[str, Option]) -> None:
        self._options: dict[str, Option] = {}
        self._own_defaults: dict[str, Any] = {}
        for group in groups:
            self._options |= group if isinstance(group, Mapping) else group.options()
            if isinstance(group, Keywords):
                self._own_defaults |= group._own_defaults

    def __getitem__(self, name: str) -> Option:
        return self._options[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._options)

    def __len__(self) -> int:
        return len(self._options)

    def only(self, *names: str) -> "Keywords":
        chosen = Keywords({name: self[name] for name in names})
        chosen._own_defaults = {k: v for k, v in self._own_defaults.items() if k in names}
        return chosen

    def without(self, *names: str) -> "Keywords":
        return self.only(*(name for name in self if name not in names))

    def changed(self, name: str, **changes: Any) -> "Keywords":
        """With one option's `default`, `help`, `usual` or `metavar` suited to this command."""
        suited = Keywords(self, {name: replace(self[name], **changes)})
        if "default" in changes:
            suited._own_defaults[name] = changes["default"]
        return suited

    @classmethod
    def of_models(cls, models: Mapping[str, "Keywords"], purpose: str) -> "Keywords":
        """`model`, then every model's options. The first model to explain one gives its help."""
        first, *others = models
        names = f"{', '.join([first, *others[:-1]])} or {others[-1]}" if others else first
        merged = {"model": Option(first, "MODEL", f"{purpose}: {names}.")}
        for keywords in models.values():
            explained = {name for name in merged if merged[name].help}
            merged |= {name: keywords[name] for name in keywords if name not in explained}
        return cls(merged)

    def taken_by(self, job: _Job) -> _Job:
        """Decorate a function that ends in `**keywords`, which then shows these and takes no other.

        It receives those that were given, and the defaults that were `changed`.
        """
        signature = inspect.signature(job)
        *own, _ = signature.parameters.values()
        known = [*(parameter.name for parameter in own), *self]

        @functools.wraps(job)
        def checked(*arguments: Any, **given: Any) -> Any:
            for name in given:
                if name not in known:
                    raise unknown_name("keyword", name, known)
            return job(*arguments, **(self._own_defaults | given))

        listed = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=declared.default)
            for name, declared in self.items()
        ]
        vars(checked)["__signature__"] = signature.replace(parameters=[*own, *listed])
        return cast(_Job, checked)


def chosen_model(
    models: Mapping[str, Keywords], given: Mapping[str, Any]
) -> tuple[str, dict[str, Any]]:
    """The model that `given` names, and its keywords. Another model's option is refused."""
    model = str(given.get("model", next(iter(models)))).strip().lower()
    if model not in models:
        raise unknown_name("--model", model, models)
    own = models[model]
    for name, value in given.items():
        if name != "model" and name not in own and value is not None and value is not False:
            takers = " or ".join(other for other in models if name in models[other])
            raise HazmapError(
                f"{flag(name)} is for --model {takers}, not {model}. Leave it out, or change "
                "the model."
            )
    return model, own._own_defaults | {name: given[name] for name in given if name in own}
