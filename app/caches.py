"""Plans and towns kept in memory between requests. What they are made from never changes."""

from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Condition
from typing import TYPE_CHECKING

from cachetools import LRUCache, cached
from sqlalchemy.orm import object_session

from app.models import MapRow, PlanRow
from app.models.maps import copy_map_file
from app.planning import read_town
from pipeline.core.snapshots import forget, recall
from pipeline.export.geojson import read_plan
from pipeline.model.plan import Plan
from pipeline.model.settings import Settings

if TYPE_CHECKING:
    from pipeline.streets.town import Town

WORTH_KEEPING_BYTES = 1_000_000
"""Of a stored plan. A smaller one is read in a blink."""


# The condition makes a crowd of requests for one plan wait for a single reading of it.
@cached(LRUCache(maxsize=6), key=lambda row: row.id, condition=Condition())
def load_plan(row: PlanRow) -> Plan:
    """The result of a ready plan."""
    kept: Plan | None = recall(key) if (key := _key_on_disk(row)) else None
    return kept or read_plan(row.geojson())


def drop_kept_plan(row: PlanRow) -> None:
    """From the cache on disk, since a plan holds people's names."""
    if key := _key_on_disk(row):
        forget(key)


def _key_on_disk(row: PlanRow) -> bytes | None:
    return row.result if row.result and len(row.result) >= WORTH_KEEPING_BYTES else None


@cached(
    LRUCache(maxsize=3),
    key=lambda row, settings: (row.id, settings.model_dump_json()),
    condition=Condition(),
)
def load_town(row: MapRow, settings: Settings) -> "Town":
    """The streets of a ready map under these settings."""
    session = object_session(row)
    assert session is not None, "the map's session must still be open"
    with TemporaryDirectory(prefix="sweepplan-") as folder:
        return read_town(copy_map_file(session, row.id, Path(folder)), settings)
