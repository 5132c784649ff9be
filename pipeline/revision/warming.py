"""Compiles every kernel, by planning and editing a made-up town in the ways that use them."""

from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from pipeline.inputs.settings_file import parse_settings
from pipeline.model.edits import MoveBlock
from pipeline.model.request import PlanRequest
from pipeline.osm.reader import read_map
from pipeline.osm.sample import sample_town_osm
from pipeline.planning.planner import make_plan
from pipeline.revision.editing import apply_edits
from pipeline.routing.hubs import fill_gaps
from pipeline.solvers.compiled import cold_kernels
from pipeline.solvers.kernel_cache import kernel_sources, mark_warm
from pipeline.streets.town import build_town
from pipeline.tracking.passages import follow
from pipeline.tracking.roads import Roads
from pipeline.tracking.traces import Fix, Trace

_VARIANTS: tuple[dict[str, Any], ...] = (
    {},
    {"trucks": {"kerbside_pickup": True, "capacity_m3": 1}, "staff": {"fixed": 2}},
    {"trucks": {"tip_bays": 1, "count": 3}},
    # Trucks with so little time reach few corners, so carts are wheeled out to them.
    {"trucks": {"shift_minutes": 30, "minutes_at_tip": 26}},
)
"""Add one here if a kernel runs only under some setting."""


def warm_kernels() -> list[str]:
    """Returns the kernels that no plan reached, which would compile at their first use."""
    for source in kernel_sources():
        parts = source.relative_to(Path(__file__).parents[2]).with_suffix("").parts
        import_module(".".join(parts).removesuffix(".__init__"))
    with TemporaryDirectory(prefix="sweepplan-") as folder:
        Path(folder, "sample.osm").write_bytes(sample_town_osm())
        osm = read_map(Path(folder, "sample.osm"))
    for tables in _VARIANTS:
        settings = parse_settings(tables)
        town = build_town(osm, settings)
        plan = make_plan(town, PlanRequest(settings, effort="quick"))
        apply_edits(town, plan, [MoveBlock(block=plan.blocks[0].id, beat=plan.beats[-1].id)])
    drive = (Fix(30.0 * k, *point) for k, point in enumerate(plan.routes[0].line[:20]))
    follow(Roads(plan), Trace.of("", drive))
    fill_gaps(np.zeros((1, 1, 1)), np.zeros((1, 1)), np.zeros((1, 1)))  # Only a city needs it.
    mark_warm()
    return cold_kernels()
