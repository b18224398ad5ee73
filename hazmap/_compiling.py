"""Compiling for code that runs only briefly, where the compiler is most of the wait."""

import functools
from collections.abc import Callable
from typing import Any

import jax

_LEVEL = "xla_backend_optimization_level"
_QUICK = {_LEVEL: 0, "xla_cpu_use_fusion_emitters": False}


@functools.cache
def _known_options() -> dict[str, Any]:
    """XLA's options come and go, and it refuses one that it does not know."""

    def is_known(name: str) -> bool:
        try:
            jax.jit(lambda: 0, compiler_options={name: _QUICK[name]}).lower().compile()
        except jax.errors.JaxRuntimeError:
            return False
        return True

    return {name: value for name, value in _QUICK.items() if is_known(name)}


def quick_jit(
    *static: str, optimize: bool = False
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`jax.jit` with these static arguments, which compiles several times sooner.

    Without `optimize`, the code compiles sooner still, and runs up to ten times slower.
    """

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.cache
        def jitted() -> Callable[..., Any]:
            options = {k: v for k, v in _known_options().items() if not (optimize and k == _LEVEL)}
            return jax.jit(function, static_argnames=static, compiler_options=options)

        return functools.wraps(function)(lambda *args, **keywords: jitted()(*args, **keywords))

    return decorate
