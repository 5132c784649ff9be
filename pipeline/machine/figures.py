"""A plan's machine figures and warnings, from its routes and kerbs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from pipeline.core.arcs import edge_of, opposite
from pipeline.core.messages import Notice, Value
from pipeline.core.units import to_hours, to_km
from pipeline.machine.scraps import far_flung
from pipeline.model.plan import Kerb, Plan, Route
from pipeline.model.settings import Machine
from pipeline.model.summary import ZoneSummary
from pipeline.streets.town import Town
from pipeline.walks.swept import swept_arcs

_STREETS_NAMED = 5


def minutes_worked(route: Route, machine: Machine) -> float:
    """The trip, and the stop at its end."""
    stops = route.empties * machine.minutes_at_tip + route.refills * machine.minutes_at_water
    return route.end_minute - route.start_minute + stops


def zone_figures(plan: Plan, findings: Sequence[ZoneSummary]) -> dict[str, Any]:
    """The machines' fields of `Figures`, for a plan of one zone."""
    routes, days = _routes(plan), len(plan.calendar.days)
    shifts = {(route.crew, day) for route in routes for day in route.days}
    figures: dict[str, float] = defaultdict(float)
    for route in routes:
        own = {
            "machine_route_km": to_km(route.metres),
            "machine_swept_km": to_km(sum(leg.metres for leg in route.legs if leg.kerbs)),
            "machine_hours": to_hours(minutes_worked(route, plan.settings.machine)),
            "machine_tips": route.empties,
            "machine_refills": route.refills,
            "machine_cross_turns": route.cross_turns,
            "machine_u_turns": route.u_turns,
            "machine_streets_left": route.streets_left,
        }
        for name, value in own.items():
            figures[name] += value * len(route.days) / days
    left = _left(plan)
    return figures | {
        "machines": max(Counter(day for _, day in shifts).values(), default=0),
        "machine_shifts": len(shifts),
        "machine_left_km": _km(left),
        "machine_unreachable_km": _km([kerb for kerb in left if kerb.reason == "unreachable"]),
        "machine_bound_km": sum(found.machine_bound_km for found in findings),
        "machines_bound": sum(found.machines_bound for found in findings),
        "one_more_machine_km": sum(found.one_more_machine_km for found in findings),
    }


def added_by_day(counts: Iterable[Sequence[int]]) -> tuple[int, ...]:
    """Some of the counts may be empty."""
    return tuple(map(sum, zip_longest(*counts, fillvalue=0)))


def busiest_day(plan: Plan, bounds_by_day: Iterable[Sequence[int]]) -> dict[str, int]:
    """The town's machines and their bound. Each zone's may peak on another day."""
    shifts = {(route.crew, day) for route in _routes(plan) for day in route.days}
    return {
        "machines": max(Counter(day for _, day in shifts).values(), default=0),
        "machines_bound": max(added_by_day(bounds_by_day), default=0),
    }


def town_figures(town: Town, plan: Plan, sums: Mapping[str, float]) -> dict[str, Any]:
    """The machines' fields of `Summary` that are no sums over zones."""
    if not (routes := _routes(plan)):
        return {}
    machines = {zone: plan.settings.for_zone(zone).machine for zone in {r.zone for r in routes}}
    hours = dict.fromkeys(plan.calendar.days, 0.0)
    swept: dict[tuple[int, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for route in routes:
        for day in route.days:
            hours[day] += to_hours(minutes_worked(route, machines[route.zone]))
        kerbs = (town.arc_of_kerb.get(kerb) for leg in route.legs for kerb in leg.kerbs)
        swept[route.days][route.crew] += [kerb for kerb in kerbs if kerb is not None]
    total = shared = spread = 0.0
    for days, crews in swept.items():
        anyone = {kerb for own in crews.values() for kerb in own}
        for own in filter(None, crews.values()):
            weights = np.array([town.network.metres(kerb) for kerb in own]) * len(days)
            points, others = town.network.middles[edge_of(np.array(own))], anyone.difference(own)
            total += weights.sum()
            shared += weights @ [opposite(kerb) in others for kerb in own]
            spread += weights @ np.hypot(*(points - np.average(points, 0, weights)).T)
    bound = sums["machine_bound_km"]
    return {
        "machine_gap": round(max(0, sums["machine_route_km"] / bound - 1), 4) if bound else 0,
        "machine_overlap": round(float(shared / (total or 1)), 4),
        "machine_spread_km": round(to_km(float(spread / (total or 1))), 2),
        "machine_hours_by_day": tuple(round(own, 2) for own in hours.values()),
    }


def machine_remarks(town: Town, plan: Plan) -> Iterator[Notice]:
    if left := _left(plan):
        streets: Counter[str] = Counter()
        for kerb in left:
            way = kerb.id.removeprefix("w").partition(".")[0]
            streets[kerb.street or f"way/{way}"] += round(kerb.metres)
        names = ", ".join(name for name, _ in streets.most_common(_STREETS_NAMED))
        more = "…" if len(streets) > _STREETS_NAMED else ""
        values: dict[str, Value] = {"km": _km(left), "streets": names + more}
        no_time = [k for k in left if "no_machine" in (k.reason, k.missed_reason)]
        code = "result.machine_left"
        if no_time and plan.summary.one_more_machine_km:
            code += "_by_fleet"
            values |= {"no_time": _km(no_time), "gain": plan.summary.one_more_machine_km}
        yield Notice(code, values, left[0].line[0])
    scraps: list[int] = []
    for zone in dict.fromkeys(beat.zone for beat in plan.beats):
        own = (k for k in plan.kerbs if k.service == "machine" and k.zone == zone and not k.reason)
        if not plan.settings.for_zone(zone).machine.scraps_to_beats:
            arcs = [town.arc_of_kerb[kerb.id] for kerb in own]
            by_hand = swept_arcs(town, (beat for beat in plan.beats if beat.zone == zone))
            scraps += far_flung(town, arcs, set(by_hand.tolist()))
    if scraps:
        metres = round(town.network.length(scraps))
        yield Notice("result.machine_scraps", {"metres": metres}, town.network.line(scraps[0])[0])


def _routes(plan: Plan) -> list[Route]:
    return [route for route in plan.routes if route.vehicle == "machine"]


def _left(plan: Plan) -> list[Kerb]:
    return [k for k in plan.kerbs if k.service == "machine" and (k.reason or k.missed_visits)]


def _km(kerbs: Sequence[Kerb]) -> float:
    return round(to_km(sum(kerb.metres for kerb in kerbs)), 2)
