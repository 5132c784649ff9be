"""Built towns on disk, so that a second plan or an edit does not build its town again.

A file is named after all that went into it, the code included, so none is ever stale.
"""

import hashlib
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.core.snapshots import keep, recall
from pipeline.inputs.limits import MAX_UPLOAD_BYTES
from pipeline.model.settings import Settings

if TYPE_CHECKING:
    from pipeline.streets.town import Town

WORTH_KEEPING_SECONDS = 0.3
_NOT_IN_A_TOWN: dict[str, Any] = {
    **dict.fromkeys(("costs", "piles", "roster", "solver", "staff", "zoning"), True),
    "trucks": {"count"},
}


def kept_town(map_path: Path, settings: Settings, build: Callable[[], "Town"]) -> "Town":
    """What `build` gives. A cache that is missing, full or damaged costs only time."""
    key = _key_for(map_path, settings)
    if key is None:
        return build()
    town: Town | None = recall(key)
    if town:
        vars(town)["settings"] = settings  # `replace` would drop what the town has derived.
        return town
    started = time.process_time()
    built = build()
    if time.process_time() - started >= WORTH_KEEPING_SECONDS:
        from pipeline.revision.indexes import with_indexes

        keep(key, lambda: with_indexes(built))
    return built


def _key_for(map_path: Path, settings: Settings) -> bytes | None:
    try:
        if not (map_path.is_file() and map_path.stat().st_size <= MAX_UPLOAD_BYTES):
            return None
        if map_path.suffix.lower() == ".shp":
            return None  # Its fields are in the files beside it.
        with map_path.open("rb") as content:
            digest = hashlib.file_digest(content, "sha256").digest()
    except OSError:
        return None  # The reader says what is wrong with the file.
    day = settings.streets.as_of or date.today()  # The map's dated closures count from then.
    return digest + f"{day}{settings.model_dump_json(exclude=_NOT_IN_A_TOWN)}".encode()
