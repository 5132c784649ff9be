"""The stages in order. The result is a Plan, so that the same auditor measures both methods."""

import multiprocessing
from collections.abc import Sequence
from dataclasses import replace

from benchmarks.staged.piles import merge, walk_and_corners
from benchmarks.staged.segments import Partition, partition, side_neighbours
from benchmarks.staged.trucks import truck_tours
from pipeline.beats.problem import Kind
from pipeline.beats.survey import survey
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.calendar import EVERY_DAY
from pipeline.model.plan import Beat, Plan, Route, Stop
from pipeline.piles.naming import make_pile
from pipeline.planning.layout import lay_out
from pipeline.streets.moves import minutes_of
from pipeline.streets.town import Town
from pipeline.walks.steps import make_steps

_OVERRUN_SECONDS = 10


def plan_staged(town: Town, ours: Plan, seconds: float) -> tuple[Plan, str]:
    """The plan, and how the set partition ended. Where that fails, our beats stand in for its."""
    [district] = lay_out(town, ours.zones, ours.settings)
    units = district.units
    manual = sorted(kerb for unit in units for kerb in unit.kerbs)
    scope = DistrictContext(town, district.zone, "", district.settings, manual)
    found = _partition_in_time(scope, units, seconds)
    if found.beats:
        beats = [[kerb for unit in beat for kerb in units[unit].kerbs] for beat in found.beats]
        return _complete(scope, ours, beats), found.outcome
    kerbs = [[kerb for step in beat.steps for kerb in step.kerbs] for beat in ours.beats]
    beats = [sorted(town.arc_of_kerb[kerb] for kerb in own) for own in kerbs]
    return _complete(scope, ours, beats), f"{found.outcome}; on our beats"


def _partition_in_time(scope: DistrictContext, units: Sequence[Unit], seconds: float) -> Partition:
    """HiGHS overruns its limit on a large pool, so it works in a process that can be ended."""
    territory = survey(scope, units, [Kind()])
    neighbours = side_neighbours(scope.town, units, territory)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pending = pool.apply_async(partition, (territory, neighbours, seconds))
        try:
            return pending.get(seconds + _OVERRUN_SECONDS)
        except multiprocessing.TimeoutError:
            return Partition("timed out")


def _complete(scope: DistrictContext, ours: Plan, shares: Sequence[Sequence[int]]) -> Plan:
    """Shapes, volumes and times of day are left blank: the comparison uses none."""
    town, network = scope.town, scope.town.network
    walks = [walk_and_corners(scope, kerbs) for kerbs in shares]
    pile_at = merge(network, {corner for _, corners in walks for corner in corners})
    piles = sorted(set(pile_at.values()))
    beats = []
    for number, (moves, corners) in enumerate(walks, 1):
        drops = {
            k: f"P{pile_at[move.head]}" for k, move in enumerate(moves) if move.head in corners
        }
        minutes = minutes_of(town, moves, scope.settings.sweepers)
        steps = tuple(make_steps(network, moves, drops))
        beats.append(Beat(f"B{number}", (), scope.zone, minutes, EVERY_DAY, "daily", "", steps))
    routes = [
        Route(
            f"T{number}-1", network.joined_line(arcs), network.length(arcs), "truck", f"T{number}",
            scope.zone, 1, EVERY_DAY, "depot", "depot", 0, 0, (),
            tuple(Stop(f"P{pile}", 0, 0, 0) for pile in order),
        )
        for number, (order, arcs) in enumerate(truck_tours(scope, piles), 1)
    ]  # fmt: skip
    made = [make_pile(scope, f"P{p}", p, litres=0, pinned=False, arrival=None) for p in piles]
    return replace(
        ours, blocks=(), beats=tuple(beats), sweepers=(), piles=tuple(made), routes=tuple(routes)
    )
