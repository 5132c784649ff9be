"""One day's version of a plan, with the blocks dealt out differently."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from pipeline.check import check_plan
from pipeline.core.ids import prefix_of
from pipeline.core.units import MINUTES_PER_DAY
from pipeline.districts.assignment import Assignment
from pipeline.machine.breakdowns import machines_on
from pipeline.model.plan import Kerb, Plan
from pipeline.model.settings import Settings
from pipeline.model.shifts import in_shift
from pipeline.revision.rework import Rework, with_district_redone, with_trucks
from pipeline.streets.town import Town
from pipeline.summary.figures import with_figures
from pipeline.timetable import timetabled
from pipeline.walks.tours import shortest_day


class DayPlanner:
    def __init__(self, town: Town, plan: Plan, day: int) -> None:
        self._town, self._plan, self._day = town, plan, day
        self._rework = Rework(town, plan)

    def minutes(self, beat: str, blocks: Sequence[str]) -> float:
        """How long the beat's sweeper needs for these blocks; infinite if no walk joins them."""
        if not blocks:
            return 0
        found = shortest_day(self._rework.scope(beat), self._assignment(beat, blocks))
        return math.inf if found is None else found[2]

    def build(
        self,
        assignment: Mapping[str, Sequence[str]],
        *,
        trucks_out: Collection[str] = (),
        overtime_minutes: float = 0,
    ) -> Plan:
        """`assignment` gives the blocks for each beat whose sweeper is at work.

        `trucks_out` may name machines too.
        """
        rework = self._rework
        beats = {beat: self._assignment(beat, own) for beat, own in assignment.items() if own}
        usual = {
            b for b, own in beats.items() if set(own.units) == set(rework.assignments[b].units)
        }
        settings = _with_overtime(self._plan.settings, overtime_minutes)
        plan = replace(self._plan, settings=settings, blocks=(), beats=(), piles=())
        plan = machines_on(self._town, plan, self._day, trucks_out, overtime_minutes)
        for prefix, member in {prefix_of(beat): beat for beat in beats}.items():
            scope = rework.scope(member)
            scope = replace(scope, settings=in_shift(settings.for_zone(scope.zone), scope.shift))
            scope = with_trucks(scope, len(rework.trucks(prefix, self._day).difference(trucks_out)))
            precedent = rework.precedent(prefix, rework.beats.keys() - usual)
            precedent = replace(precedent, trucks_out=frozenset(trucks_out))
            plan = with_district_redone(plan, scope, beats, precedent)
        plan = timetabled(self._town, replace(plan, kerbs=tuple(self._kerbs(plan))))
        plan = with_figures(self._town, plan)
        check_plan(self._town, plan)
        return plan

    def _assignment(self, beat: str, blocks: Sequence[str]) -> Assignment:
        units = tuple(self._rework.units[block] for block in blocks)
        return replace(self._rework.assignments[beat], units=units, days=(self._day,))

    @cached_property
    def _due_blocks(self) -> set[str]:
        return {b.id for b in self._plan.blocks if self._day in self._rework.beats[b.beat].days}

    def _kerbs(self, plan: Plan) -> Iterator[Kerb]:
        swept = {kerb for beat in plan.beats for step in beat.steps for kerb in step.kerbs}
        swept |= {kerb for route in plan.routes for leg in route.legs for kerb in leg.kerbs}
        for kerb in plan.kerbs:
            if kerb.id in swept or kerb.reason:
                yield kerb
            else:
                reason = "short_staffed" if kerb.block in self._due_blocks else "not_due"
                yield replace(kerb, service="none", reason=reason)


def _with_overtime(settings: Settings, minutes: float) -> Settings:
    changed = settings.model_dump(exclude_defaults=True)
    tables = [
        (changed, settings),
        *((changed["zones"][z], settings.for_zone(z)) for z in settings.zones),
    ]
    for table, own in tables if minutes else ():
        table.setdefault("sweepers", {}).update(
            min_minutes=own.sweepers.min_minutes,
            max_minutes=min(MINUTES_PER_DAY, own.sweepers.max_minutes + minutes),
        )
    return Settings.model_validate(changed)
