"""What each kind of job computes in its child process.

The pipeline is imported where it is used, so that reading a map does not load the solvers.
"""

import gzip
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from app.packing import PackedPlan
from app.planning import read_town, with_notices
from pipeline.core.messages import Notice
from pipeline.core.progress import Progress, Stage
from pipeline.export.geojson import read_plan, write_plan
from pipeline.model.plan import Zone
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Settings


@dataclass(frozen=True)
class PlanInput:
    map_path: Path
    request: PlanRequest
    notices: tuple[Notice, ...]


def report_on_map(map_path: Path, progress: Progress) -> tuple[dict[str, Any], bytes]:
    """The report under default settings, and the base map."""
    from app.views.streets import pack_streets
    from pipeline.streets.report import list_kerbs, report_map

    progress("streets", 0)
    town = read_town(map_path, Settings())
    return report_map(town).model_dump(mode="json"), pack_streets(list_kerbs(town))


def fetch_map(
    server: str,
    place: str | None,
    bbox: tuple[float, float, float, float] | None,
    into: Path,
    _progress: Progress,
) -> Path:
    from pipeline.osm.overpass import fetch_area

    fetch_area(server, place=place, bbox=bbox, into=into)
    return into


def zones_for(
    map_path: Path, settings: Settings, count: int, _progress: Progress
) -> tuple[Zone, ...]:
    """That many zones of about the same work."""
    from pipeline.planning.zoning import propose_zones

    return propose_zones(read_town(map_path, settings), count)


def plan_or_count_parts(given: PlanInput, may_split: bool, progress: Progress) -> PackedPlan | int:
    """The finished plan, or the number of parts to share among workers."""
    from pipeline.planning.planner import count_parts, make_plan

    progress("streets", 0)
    town = read_town(given.map_path, given.request.settings)
    if may_split and (parts := count_parts(town, given.request)) > 1:
        return parts
    return PackedPlan.of(with_notices(make_plan(town, given.request, progress), given.notices))


def plan_parts(given: PlanInput, indexes: Sequence[int], progress: Progress) -> bytes:
    """The parts' plan files, one to a line, gzipped."""
    from pipeline.planning.planner import plan_part

    progress("streets", 0)
    town = read_town(given.map_path, given.request.settings)
    lines: list[bytes] = []

    def report(stage: Stage, done: float) -> None:
        progress(stage, (len(lines) + done) / len(indexes))

    for index in indexes:
        lines.append(write_plan(plan_part(town, given.request, index, report)))
    return gzip.compress(b"\n".join(lines), compresslevel=3)


def merge_plan(given: PlanInput, results: Sequence[bytes], progress: Progress) -> PackedPlan:
    from pipeline.planning.planner import merge_parts

    progress("check", 0)
    town = read_town(given.map_path, given.request.settings)
    parts = [read_plan(line) for result in results for line in gzip.decompress(result).split(b"\n")]
    return PackedPlan.of(with_notices(merge_parts(town, given.request, parts), given.notices))


def replan_from(
    given: PlanInput, previous: bytes, keep: Literal["locked", "most"], progress: Progress
) -> PackedPlan:
    from pipeline.revision.editing import replan

    progress("streets", 0)
    town = read_town(given.map_path, given.request.settings)
    plan = replan(town, given.request, read_plan(gzip.decompress(previous)), keep, progress)
    return PackedPlan.of(with_notices(plan, given.notices))
