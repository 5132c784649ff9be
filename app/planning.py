"""The steps around the planner that the command line and the service share."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from app.town_cache import kept_town
from pipeline.core.messages import Notice
from pipeline.model.plan import Plan
from pipeline.model.settings import Settings

if TYPE_CHECKING:
    from pipeline.streets.town import Town


def read_town(map_path: Path, settings: Settings) -> "Town":
    """From the cache on disk, if this map was built under like settings before."""
    # Imported late: the geometry libraries take a second to load, and most callers never get here.
    from pipeline.centrelines.reader import read_any_map
    from pipeline.streets.town import build_town

    return kept_town(map_path, settings, lambda: build_town(read_any_map(map_path), settings))


def with_notices(plan: Plan, notices: Iterable[Notice]) -> Plan:
    """The plan with what was noticed in its zones file put first."""
    return replace(plan, notices=(*notices, *plan.notices))
