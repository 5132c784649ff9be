"""Compiles hot loops with Numba, and keeps the machine code between runs."""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core.caching import InTreeCacheLocator
from numba.extending import register_jitable

from pipeline.core import arcs

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_digests: dict[str, str] = {}

for _function in (arcs.edge_of, arcs.opposite, arcs.is_backward, arcs.arcs_of):
    register_jitable(_function)


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compiled at its first call. It releases the GIL, so threads can run it side by side.

    Take numbers from other modules as arguments: one that is imported is frozen into the cache.
    """
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_ByContent.__name__}"
    try:
        compiled = numba.njit(cache=True, nogil=True)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    return cast(Callable[Arguments, Result], compiled)


class _ByContent(InTreeCacheLocator):  # type: ignore[misc]
    """Numba's own cache misses changes to kernels in other modules, and needs to write."""

    def __init__(self, function: Any, source: str) -> None:
        super().__init__(function, source)
        self._cache_path = str(_folder(f"{function.__module__}-{_digest(function, source)}"))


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


@cache
def _folder(name: str) -> Path:
    """Beside the sources if that is writable, or else a copy of what was compiled there."""
    chosen = os.environ.get("SWEEPPLAN_KERNEL_CACHE")
    installed = Path(chosen or Path(__file__).parent / "__pycache__" / "kernels") / name
    if _is_writable(installed):
        return installed
    own = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    copy = own / "sweepplan" / name
    if not (own.is_absolute() and _is_writable(copy)):
        copy = Path(tempfile.mkdtemp(prefix="sweepplan-kernels-"))
        atexit.register(shutil.rmtree, copy, ignore_errors=True)
    for file in installed.glob("*.nb?"):
        with suppress(OSError):
            if not (copy / file.name).exists():
                shutil.copyfile(file, copy / file.name)
    return copy


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
