"""A day with sweepers absent or a truck out. The published plan is never changed."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.dispatch.gaps import arcs_of_blocks, gap_minutes, work_minutes
from pipeline.dispatch.orders import Shortage
from pipeline.dispatch.outcome import Staffing, Unswept
from pipeline.dispatch.priority import due_blocks, priorities
from pipeline.dispatch.sharing import Hand, Neighbourhood, share_out
from pipeline.model.plan import Beat, Block, Plan
from pipeline.model.shifts import in_shift
from pipeline.revision.day import DayPlanner
from pipeline.solvers.bisection import bisect
from pipeline.streets.town import Town

_BEATS_PER_NEIGHBOURHOOD = 45


@dataclass(frozen=True)
class ShortDay:
    plan: Plan
    """That day's walks, piles and truck routes, checked."""
    staffing: Staffing


def plan_short_day(
    town: Town, plan: Plan, day: int, shortage: Shortage, overdue: Mapping[str, int]
) -> ShortDay:
    """`shortage` names crews by id, and `overdue` comes from `days_overdue`."""
    planner = DayPlanner(town, plan, day)
    staffing = staff_day(town, plan, day, shortage, overdue, planner)
    version = planner.build(
        staffing.blocks, trucks_out=shortage.trucks_out, overtime_minutes=shortage.overtime_minutes
    )
    return ShortDay(version, staffing)


def staff_day(
    town: Town,
    plan: Plan,
    day: int,
    shortage: Shortage,
    overdue: Mapping[str, int],
    planner: DayPlanner,
) -> Staffing:
    """Who sweeps which blocks, before any walk or route is made."""
    priority, due = priorities(plan, day, overdue), due_blocks(plan, day)
    present = {b.id: b for b in plan.beats if due.get(b.id) and b.sweeper not in shortage.absent}
    paces = {sweeper.id: sweeper.pace for sweeper in plan.sweepers}
    arcs, chosen = arcs_of_blocks(town, plan), {beat: due[beat] for beat in present}

    def hand(beat: Beat, ids: Sequence[str]) -> Hand:
        def minutes(blocks: Sequence[int]) -> float:
            return planner.minutes(beat.id, [ids[block] for block in sorted(blocks)])

        return Hand([ids.index(block) for block in due[beat.id]], paces[beat.sweeper], minutes)

    shifts = {beat.id: beat.shift for beat in plan.beats}
    for blocks in _neighbourhoods(town, [b for b in plan.blocks if b.id in priority], shifts):
        beats = [present[b] for b in dict.fromkeys(block.beat for block in blocks) if b in present]
        if not beats or all(block.beat in present for block in blocks):
            continue
        settings = in_shift(plan.settings.for_zone(blocks[0].zone), beats[0].shift)
        sweepers, ids = settings.sweepers, [b.id for b in blocks]
        area = Neighbourhood(
            work=np.array(
                [work_minutes(town, arcs[b.id], sweepers, closed=b.closed) for b in blocks]
            ),
            gaps=gap_minutes(town, ids, arcs, sweepers),
            priority=np.array([priority[block] for block in ids]),
            overdue=np.array([overdue.get(block, 0) for block in ids], float),
            hands=[hand(beat, ids) for beat in beats],
            shift=sweepers.max_minutes + shortage.overtime_minutes,
        )
        for beat, share in zip(beats, share_out(area, plan.seed), strict=True):
            chosen[beat.id] = [ids[block] for block in sorted(share)]

    swept = {block for blocks in chosen.values() for block in blocks}
    left = sorted((block for block in priority if block not in swept), key=lambda b: -priority[b])
    return Staffing(
        blocks=chosen,
        unswept=[
            Unswept(block, overdue.get(block, 0), round(priority[block], 1)) for block in left
        ],
        priority_due=round(sum(priority.values()), 1),
        priority_swept=round(sum(worth for b, worth in priority.items() if b in swept), 1),
        priority_unchanged=round(sum(priority[b] for beat in present for b in due[beat]), 1),
    )


def _neighbourhoods(
    town: Town, blocks: Sequence[Block], shifts: Mapping[str, str | None]
) -> Iterator[list[Block]]:
    """Whole beats of one zone and shift, few enough that time grows linearly with the town."""
    zones: dict[object, dict[str, list[Block]]] = defaultdict(lambda: defaultdict(list))
    for block in blocks:
        zones[block.zone, shifts[block.beat]][block.beat].append(block)
    for by_beat in zones.values():
        beats = list(by_beat.values())
        places = town.network.projection.to_metres([own[0].shape[0][0][0] for own in beats])
        count = math.ceil(len(beats) / _BEATS_PER_NEIGHBOURHOOD)
        for members in bisect(places, np.ones(len(beats)), count):
            yield [block for member in members for block in beats[member]]
