"""`jax.jit` for jobs: with the compiler's options that suit them, and traced once for all runs."""

import functools
import inspect
import threading
from collections.abc import Callable
from typing import Any

import jax

from hazmap import _programs

_Decorator = Callable[[Callable[..., Any]], "Kernel"]

_SOON = {"xla_cpu_use_fusion_emitters": False}
_SOONEST = {**_SOON, "xla_backend_optimization_level": 0}
# XLA fills only half of an AVX-512 register unless told. Other processors ignore this.
_WIDE = {"xla_cpu_prefer_vector_width": 512}


@functools.cache
def _is_known(name: str, value: Any) -> bool:
    """XLA's options come and go, and it refuses one that it does not know."""
    try:
        jax.jit(lambda: 0, compiler_options={name: value}).lower().compile()
    except jax.errors.JaxRuntimeError:
        return False
    return True


class Kernel:
    """A function that is compiled for its arguments, or loaded if an earlier run compiled it."""

    def __init__(
        self, function: Callable[..., Any], static: tuple[str, ...], options: dict[str, Any]
    ) -> None:
        functools.update_wrapper(self, function)
        self._function, self._static, self._options = function, static, options
        self._signature = inspect.signature(function)
        self._loaded: dict[Any, Any] = {}
        self._lock = threading.Lock()

    @functools.cached_property
    def jitted(self) -> Any:
        options = {name: value for name, value in self._options.items() if _is_known(name, value)}
        # Unused arguments stay, so that the lowered text says all there is to say of a program.
        return jax.jit(
            self._function, static_argnames=self._static, keep_unused=True, compiler_options=options
        )

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        cache = _programs.folder()
        if cache is None:
            return self.jitted(*args, **keywords)
        given = self._signature.bind(*args, **keywords).arguments
        try:
            name = self._name(given, len(args))
        except _programs.Unnamed:
            return self.jitted(*args, **keywords)
        traced = [value for key, value in zip(given, args, strict=False) if key not in self._static]
        named = {key: value for key, value in keywords.items() if key not in self._static}
        with self._lock:
            if name not in self._loaded:
                self._loaded[name] = _programs.program(
                    cache,
                    name,
                    lambda: self.jitted.lower(*args, **keywords),
                    lambda program: program(*traced, **named),
                )
        return self._loaded[name](*traced, **named)

    def _name(self, given: dict[str, Any], positional: int) -> tuple[Any, ...]:
        kinds = {self._signature.parameters[key].kind for key in given}
        if kinds & {inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD}:
            raise _programs.Unnamed
        arguments = (
            (key, (_programs.described if key in self._static else _programs.shapes)(value))
            for key, value in given.items()
        )
        how = *self._options.items(), jax.enable_x64.value, positional
        return _programs.own_name(self._function), how, *arguments


def fast_jit(*static: str) -> _Decorator:
    """`jax.jit` with these static arguments, for code that runs long."""
    return lambda function: Kernel(function, static, _WIDE)


def quick_jit(*static: str, optimize: bool = False) -> _Decorator:
    """`jax.jit` with these static arguments, which compiles several times sooner.

    Without `optimize`, the code compiles sooner still, and runs up to ten times slower.
    """
    return lambda function: Kernel(function, static, _SOON if optimize else _SOONEST)
