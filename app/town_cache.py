"""Built towns on disk, so that a second plan or an edit does not build its town again.

A file is named after all that went into it, the code included, so none is ever stale.
"""

import hashlib
import os
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import pipeline
from pipeline.core.memory import not_collecting
from pipeline.core.storage import user_cache
from pipeline.inputs.limits import MAX_UPLOAD_BYTES, MEGABYTE
from pipeline.model.settings import Settings

if TYPE_CHECKING:
    from pipeline.streets.town import Town

WORTH_KEEPING_SECONDS = 0.3
_DEFAULT_MEGABYTES = 500
_NOT_IN_A_TOWN: dict[str, Any] = {
    **dict.fromkeys(("costs", "piles", "roster", "solver", "staff", "zoning"), True),
    "trucks": {"count"},
}


def kept_town(map_path: Path, settings: Settings, build: Callable[[], "Town"]) -> "Town":
    """What `build` gives. A cache that is missing, full or damaged costs only time."""
    file = _file_for(map_path, settings)
    if file is None:
        return build()
    if town := _load(file):
        vars(town)["settings"] = settings  # `replace` would drop what the town has derived.
        return town
    started = time.process_time()
    town = build()
    if time.process_time() - started >= WORTH_KEEPING_SECONDS:
        town.driving(settings.trucks)
        with suppress(OSError):
            _save(town, file)
            _trim(file.parent)
    return town


def _room() -> int:
    given = os.environ.get("SWEEPPLAN_TOWN_CACHE_MB", "")
    return (int(given) if given.isdecimal() else _DEFAULT_MEGABYTES) * MEGABYTE


def _file_for(map_path: Path, settings: Settings) -> Path | None:
    try:
        if not (_room() and map_path.is_file() and map_path.stat().st_size <= MAX_UPLOAD_BYTES):
            return None
        with map_path.open("rb") as content:
            digest = hashlib.file_digest(content, "sha256")
    except OSError:
        return None  # The reader says what is wrong with the file.
    digest.update(_code_digest() + settings.model_dump_json(exclude=_NOT_IN_A_TOWN).encode())
    folder = user_cache("towns")
    return folder and folder / f"{digest.hexdigest()}.town"


@cache
def _code_digest() -> bytes:
    libraries = [version(name) for name in ("numpy", "pyproj", "scipy", "shapely")]
    digest = hashlib.sha256(repr((sys.version, libraries)).encode())
    for source in sorted(Path(pipeline.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


def _load(file: Path) -> "Town | None":
    with suppress(OSError), not_collecting():
        content = memoryview(file.read_bytes())
        if hashlib.sha256(content[32:]).digest() == content[:32]:
            os.utime(file)
            town: Town = pickle.loads(content[32:])
            return town
    return None


def _save(town: "Town", file: Path) -> None:
    with not_collecting():
        content = pickle.dumps(town, pickle.HIGHEST_PROTOCOL)
    with TemporaryDirectory(dir=file.parent) as folder:
        Path(folder, "draft").write_bytes(hashlib.sha256(content).digest() + content)
        Path(folder, "draft").replace(file)


def _trim(folder: Path) -> None:
    """Those used longest ago go first."""
    room = _room()
    for file in sorted(folder.glob("*.town"), key=lambda file: -file.stat().st_mtime):
        room -= file.stat().st_size
        if room < 0:
            file.unlink()
