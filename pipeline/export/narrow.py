"""Cuts a plan down to one zone, beat, vehicle or day."""

from collections.abc import Collection, Iterable
from dataclasses import astuple, dataclass, replace

from pipeline.core.errors import InputError
from pipeline.inputs.names import fold, nearest
from pipeline.model.plan import Beat, Plan, Route

DAY_OFF = 0
"""As a selection's day: none of the plan's work, which leaves a book of call-outs alone."""


@dataclass(frozen=True)
class Selection:
    zone: str | None = None
    beat: str | None = None
    truck: str | None = None
    """A truck or a machine (T1, M1), or one of its trips (T1-1)."""
    day: int | None = None
    """A day of the cycle."""

    @property
    def one_crew(self) -> bool:
        return self.beat is not None or self.truck is not None


WHOLE = Selection()


def zone_names(plan: Plan) -> tuple[str, ...]:
    """In the plan's order. A plan made without zones has one all the same."""
    names = [zone.name for zone in plan.zones]
    names += [beat.zone for beat in plan.beats] + [route.zone for route in plan.routes]
    return tuple(dict.fromkeys(names))


def narrow(plan: Plan, selection: Selection) -> Plan:
    """The work asked for, with the kerbs and piles it touches. The summary stays the town's."""
    zone, beat, truck, day = astuple(selection)
    if beat is not None and truck is not None:
        raise InputError("export.beat_and_truck")
    if zone is not None:
        plan = _zone(plan, _match("zone", zone, zone_names(plan)))
    if beat is not None:
        beat = _match("beat", beat, [b.id for b in plan.beats])
        plan = _work(plan, [b for b in plan.beats if b.id == beat], [])
    if truck is not None:
        truck = _match("truck", truck, [name for r in plan.routes for name in (r.crew, r.id)])
        plan = _work(plan, [], [r for r in plan.routes if truck in (r.crew, r.id)])
    if day == DAY_OFF:
        return _work(plan, [], [])
    if day is not None:
        if day not in plan.calendar.days:
            raise InputError("export.unknown_day", day=day, last=plan.calendar.days[-1])
        beats = [b for b in plan.beats if day in b.days]
        routes = [r for r in plan.routes if day in r.days]
        if not beats and not routes:
            raise InputError("export.no_work", day=day)
        plan = _work(plan, beats, routes)
    return plan


def _match(kind: str, name: str, known: Collection[str]) -> str:
    if name in known:
        return name
    for candidate in known:
        if fold(candidate) == fold(name):
            return candidate
    if not known:
        raise InputError(f"export.no_{kind}", name=name)
    suggestion = nearest(name, known) or next(iter(known))
    raise InputError(f"export.unknown_{kind}", name=name, nearest=suggestion)


def _zone(plan: Plan, name: str) -> Plan:
    part = _work(
        plan,
        [beat for beat in plan.beats if beat.zone == name],
        [route for route in plan.routes if route.zone == name],
    )
    kerbs, piles = {kerb.id for kerb in part.kerbs}, {pile.id for pile in part.piles}
    return replace(
        part,
        zones=tuple(zone for zone in plan.zones if zone.name == name),
        kerbs=tuple(kerb for kerb in plan.kerbs if kerb.zone == name or kerb.id in kerbs),
        piles=tuple(pile for pile in plan.piles if pile.zone == name or pile.id in piles),
    )


def _work(plan: Plan, beats: Collection[Beat], routes: Collection[Route]) -> Plan:
    steps = [step for beat in beats for step in beat.steps]
    kerbs = _union(step.kerbs for step in steps)
    kerbs |= _union(leg.kerbs for route in routes for leg in route.legs)
    piles = _union(route.piles for route in routes) | {step.drop for step in steps if step.drop}
    beat_ids, sweepers = {beat.id for beat in beats}, {beat.sweeper for beat in beats}
    zones = {beat.zone for beat in beats} | {route.zone for route in routes}
    return replace(
        plan,
        zones=tuple(zone for zone in plan.zones if zone.name in zones),
        kerbs=tuple(kerb for kerb in plan.kerbs if kerb.id in kerbs),
        blocks=tuple(block for block in plan.blocks if block.beat in beat_ids),
        beats=tuple(beats),
        sweepers=tuple(sweeper for sweeper in plan.sweepers if sweeper.id in sweepers),
        piles=tuple(pile for pile in plan.piles if pile.id in piles),
        routes=tuple(routes),
    )


def _union(groups: Iterable[Iterable[str]]) -> set[str]:
    return {member for group in groups for member in group}
