"""The front door for programs: from files to a plan, and from a plan file back to a plan."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, get_args

from pipeline.core.progress import Progress, silent
from pipeline.export.geojson import read_plan
from pipeline.inputs.limits import read_limited
from pipeline.inputs.settings_file import parse_settings, read_settings
from pipeline.model.plan import Plan
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Effort, Settings

File: TypeAlias = str | PathLike[str]


def plan_town(
    map: File,
    settings: Settings | Mapping[str, Any] | File | None = None,
    *,
    zones: File | None = None,
    effort: Effort = "normal",
    seed: int = 0,
    progress: Progress = silent,
) -> Plan:
    """The checked plan that `sweepplan plan` would write for these files.

    `settings` is a Settings, its tables as a mapping, or a TOML file. Without `zones`, the map's
    built-up area is planned. Raises InputError, with the cause and the remedy, for bad input.
    """
    from pipeline.centrelines.reader import read_any_map
    from pipeline.inputs.zones import read_zones
    from pipeline.planning.planner import make_plan
    from pipeline.streets.town import build_town

    if effort not in get_args(Effort):
        raise ValueError(f"effort is {effort!r}, but must be one of {', '.join(get_args(Effort))}")
    if isinstance(settings, str | PathLike):
        settings = read_settings(Path(settings))
    elif not isinstance(settings, Settings):
        settings = parse_settings(dict(settings or {}))
    areas, notices = read_zones(Path(zones)) if zones else ((), ())
    town = build_town(read_any_map(Path(map)), settings)
    plan = make_plan(town, PlanRequest(settings, areas, effort, seed), progress)
    return replace(plan, notices=(*notices, *plan.notices))


def load_plan(file: File) -> Plan:
    """Reads a plan.geojson of any released format. It needs no map."""
    return read_plan(read_limited(Path(file), sys.maxsize))
