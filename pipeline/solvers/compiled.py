"""Compiles hot loops with Numba, and keeps the machine code between runs."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache, InTreeCacheLocator
from numba.extending import register_jitable

from pipeline.core import arcs
from pipeline.core.progress import compiling
from pipeline.solvers.kernel_cache import folder_for

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_digests: dict[str, str] = {}
_kernels: list[Any] = []

for _function in (arcs.edge_of, arcs.opposite, arcs.is_backward, arcs.arcs_of):
    register_jitable(_function)


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compiled at its first call. It releases the GIL, so threads can run it side by side.

    Take numbers from other modules as arguments: one that is imported is frozen into the cache.
    """
    compiled = numba.njit(nogil=True)(function)
    if numba.config.DISABLE_JIT:
        return function
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_ByContent.__name__}"
    try:
        # All that `cache=True` does.
        compiled._cache = _Forgiving(function, compiled.targetoptions)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    _kernels.append(compiled)
    return cast(Callable[Arguments, Result], compiled)


class _Forgiving(FunctionCache):  # type: ignore[misc]
    """Numba's own fails the call if a file was cut short, or if the disk is full."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function)
        self._options = options

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if self._options.get("_nrt") is False:
                # Starting the compiler takes a third of a second, and such code needs none of it.
                return self._load_overload(signature, context)
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)


class _ByContent(InTreeCacheLocator):  # type: ignore[misc]
    """Numba's own cache misses changes to kernels in other modules, and needs to write."""

    def __init__(self, function: Any, source: str) -> None:
        super().__init__(function, source)
        self._cache_path = str(folder_for(f"{function.__module__}-{_digest(function, source)}"))


def _digest(function: Any, source: str) -> str:
    """Of the function's module, and of the kernels and named tuples that the module imports."""
    if function.__module__ not in _digests:
        parts = {Path(source).read_text("utf-8")}
        for value in function.__globals__.values():
            home = getattr(value, "__module__", None) or getattr(value, "__name__", None)
            parts |= {_digests.get(str(home), ""), str(getattr(value, "_fields", ""))}
        text = "".join(sorted(parts))
        _digests[function.__module__] = hashlib.sha256(text.encode()).hexdigest()[:16]
    return _digests[function.__module__]


def cold_kernels() -> list[str]:
    """The imported kernels that have no machine code, in memory or in the cache."""
    return [
        f"{each.__module__}.{each.__name__}"
        for each in _kernels
        if not each.signatures
        and not any(Path(each.stats.cache_path).glob(f"*.{each.__name__}-*.nbi"))
    ]


class _Announcer(event.Listener):  # type: ignore[misc]
    """Numba sends this event only when its cache has missed."""

    def on_start(self, _event: object) -> None:
        compiling.begin()

    def on_end(self, _event: object) -> None:
        compiling.end()


event.register("numba:compile", _Announcer())
