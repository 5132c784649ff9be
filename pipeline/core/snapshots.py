"""Pickles that load quickly, and a cache of them on disk. Only this same code reads them."""

import hashlib
import io
import os
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, is_dataclass, make_dataclass
from functools import cache
from importlib.metadata import version
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pipeline.core.memory import not_collecting
from pipeline.core.storage import user_cache

_DEFAULT_MEGABYTES = 1000
_CHECKSUM_BYTES = 4


def snapshot(value: object) -> bytes:
    """For `restore`. A city's is written and read in half the time of a plain pickle."""
    content = io.BytesIO()
    with not_collecting():
        _Pickler(content, pickle.HIGHEST_PROTOCOL).dump(value)
    return content.getvalue()


def restore(content: bytes | memoryview) -> Any:
    """Runs what it is given, so never give it a user's file."""
    with not_collecting():
        return pickle.loads(content)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if values_of := _values_getter(type(value)):  # type: ignore[arg-type]
            return _thawed(type(value)), values_of(value)  # type: ignore[arg-type]
        if isinstance(value, type) and (frozen := vars(value).get("_becomes")):
            return _thawed, (frozen,)
        return NotImplemented


@cache
def _values_getter(kind: type) -> Callable[[Any], Any] | None:
    """For dataclasses whose slots are just their fields."""
    if not is_dataclass(kind) or kind.__bases__ != (object,):
        return None
    names = tuple(field.name for field in fields(kind))
    return attrgetter(*names) if len(names) > 1 and vars(kind).get("__slots__") == names else None


@cache
def _thawed(frozen: type) -> type:
    """A twin whose objects turn into `frozen` once filled. Filling a frozen one is far slower."""

    def freeze(self: object) -> None:
        self.__class__ = frozen

    names = [field.name for field in fields(frozen)]
    namespace = {"__post_init__": freeze, "_becomes": frozen}
    return make_dataclass(frozen.__name__, names, namespace=namespace, slots=True)


def recall(key: bytes) -> Any:
    """What was kept under this key, or None. A missing or damaged cache costs only time."""
    if file := _file_for(key):
        with suppress(OSError):
            content = memoryview(file.read_bytes())
            if _checksum(content[_CHECKSUM_BYTES:]) == content[:_CHECKSUM_BYTES]:
                os.utime(file)
                return restore(content[_CHECKSUM_BYTES:])
    return None


def keep(key: bytes, make: Callable[[], object]) -> None:
    """`key` must cover all that the value depends on, but for the code."""
    if file := _file_for(key):
        content = snapshot(make())
        with suppress(OSError):
            with TemporaryDirectory(dir=file.parent) as folder:
                Path(folder, "draft").write_bytes(_checksum(content) + content)
                Path(folder, "draft").replace(file)
            _trim(file.parent)


def forget(key: bytes) -> None:
    """Removes what was kept under this key, if anything was."""
    if file := _file_for(key):
        with suppress(OSError):
            file.unlink()


def _checksum(content: bytes | memoryview) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


def _room() -> int:
    given = os.environ.get("SWEEPPLAN_TOWN_CACHE_MB", "")
    return (int(given) if given.isdecimal() else _DEFAULT_MEGABYTES) * 1_000_000


def _file_for(key: bytes) -> Path | None:
    folder = user_cache("towns") if _room() else None
    return folder and folder / f"{hashlib.sha256(_code_digest() + key).hexdigest()}.snapshot"


@cache
def _code_digest() -> bytes:
    libraries = [version(name) for name in ("numpy", "pydantic", "pyproj", "scipy", "shapely")]
    digest = hashlib.sha256(repr((sys.version, libraries)).encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


def _trim(folder: Path) -> None:
    """Those used longest ago go first."""
    room = _room()
    for file in sorted(folder.glob("*.snapshot"), key=lambda file: -file.stat().st_mtime):
        room -= file.stat().st_size
        if room < 0:
            file.unlink()
