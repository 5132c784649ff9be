"""Where compiled kernels are kept, and whether all are there. Asking does not load Numba."""

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from pipeline.core.storage import is_writable, user_cache

_PIPELINE = Path(__file__).parents[1]
_DECORATOR = re.compile(rb"\n@\w*kernel\b")
_MARK = "complete.nbw"


@cache
def folder_for(name: str) -> Path:
    """Beside the sources if that is writable, or else a copy of what was compiled there."""
    chosen = os.environ.get("SWEEPPLAN_KERNEL_CACHE")
    installed = Path(chosen or Path(__file__).parent / "__pycache__" / "kernels") / name
    if is_writable(installed):
        return installed
    copy = user_cache(name)
    if copy is None:
        copy = Path(tempfile.mkdtemp(prefix="sweepplan-kernels-"))
        atexit.register(shutil.rmtree, copy, ignore_errors=True)
    for file in installed.glob("*.nb?"):
        with suppress(OSError):
            if not (copy / file.name).exists():
                # Renamed into place, since another process may be reading or copying it too.
                draft = shutil.copyfile(file, copy / f"{file.name}.{os.getpid()}")
                draft.replace(copy / file.name)
    return copy


def kernel_sources() -> list[Path]:
    """The files that define a kernel."""
    return [
        path for path in sorted(_PIPELINE.rglob("*.py")) if _DECORATOR.search(path.read_bytes())
    ]


def is_warm() -> bool:
    """Whether `mark_warm` was called for these kernels, this Numba and this kind of processor."""
    return _mark().exists()


def mark_warm() -> None:
    """Spares later starts the search for kernels to compile."""
    _mark().touch()


def _mark() -> Path:
    from llvmlite import binding

    processor = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    digest = hashlib.sha256(repr((sys.version, version("numba"), processor)).encode())
    for path in kernel_sources():
        digest.update(path.read_bytes())
    return folder_for(f"warm-{digest.hexdigest()[:16]}") / _MARK
