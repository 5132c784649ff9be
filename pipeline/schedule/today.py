"""Costs the routes that a schedule names as they stand, to set beside the plan."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from pipeline.core.units import to_hours, to_km, travel_minutes
from pipeline.machine.days import Visits
from pipeline.machine.figures import minutes_worked
from pipeline.machine.given_routes import cost_as_given
from pipeline.model.budget import Budget
from pipeline.model.calendar import Visit
from pipeline.model.cycle import visits_of
from pipeline.model.plan import Plan, Route
from pipeline.model.savings import Comparison, FleetCost
from pipeline.model.settings import Costs
from pipeline.schedule.machine_kerbs import MachineKerbs
from pipeline.streets.town import Town

_NO_ROUTE = ""


def yearly_cost(hours: float, km: float, costs: Costs) -> float:
    """Of so much machine work on each working day."""
    fuel = km * costs.litres_per_100km / 100 * costs.fuel_per_litre
    return round((hours * costs.vehicle_per_hour + fuel) * costs.working_days)


def compare_with_today(
    town: Town, plan: Plan, kerbs: MachineKerbs, budget: Budget
) -> Comparison | None:
    """Both sides sweep the same kerbs as often. None where no rule names a route."""
    given = _routes_today(town, plan, kerbs)
    if given.keys() <= {_NO_ROUTE}:
        return None
    by_zone: dict[str, dict[str, dict[int, Visits]]] = defaultdict(dict)
    for name, visits in given.items():
        by_zone[Counter(kerbs.zone[arc] for arc in visits).most_common(1)[0][0]][name] = visits
    today = [
        (zone, route)
        for zone, own in by_zone.items()
        for settings in [plan.settings.for_zone(zone)]
        for route in cost_as_given(town, settings, own, budget, kerbs.depots[zone]).routes
    ]
    return Comparison(
        routes=len(given.keys() - {_NO_ROUTE}),
        unnamed_km=round(to_km(town.network.length(given.get(_NO_ROUTE, ()))), 2),
        today=_cost(plan, today),
        plan=_cost(plan, ((r.zone, r) for r in plan.routes if r.vehicle == "machine")),
    )


def _routes_today(town: Town, plan: Plan, kerbs: MachineKerbs) -> dict[str, dict[int, Visits]]:
    """Where the table gives no days, its routes take their turns through the cycle."""
    given: dict[str, dict[int, Visits]] = defaultdict(dict)
    turns: dict[str, int] = {}
    for arc, visits in kerbs.visits.items():
        routes: dict[Visit, str] = dict.fromkeys(visits, _NO_ROUTE)
        need = town.need(arc, plan.settings.for_zone(kerbs.zone[arc]))
        for rule in kerbs.rules.get(arc, ()):
            if rule.route and rule.when:
                own = visits_of(rule.when, plan.calendar)[0]
                routes |= {visit: rule.route for visit in own if visit in routes}
            elif rule.route:
                choice = need.choices[turns.setdefault(rule.route, len(turns)) % len(need.choices)]
                routes = dict.fromkeys(visits if need.is_fixed else choice, rule.route)
        for name in dict.fromkeys(routes.values()):
            given[name][arc] = tuple(visit for visit in routes if routes[visit] == name)
    return given


def _cost(plan: Plan, routes: Iterable[tuple[str, Route]]) -> FleetCost:
    crews, minutes, waiting, metres = set(), 0.0, 0.0, 0.0
    for zone, route in routes:
        share = len(route.days) / len(plan.calendar.days)
        crews |= {(route.crew, day) for day in route.days}
        machine = plan.settings.for_zone(zone).machine
        moving = sum(
            travel_minutes(leg.metres, machine.sweeping_kmh if leg.kerbs else machine.driving_kmh)
            for leg in route.legs
        )
        minutes += minutes_worked(route, machine) * share
        waiting += max(0, route.end_minute - route.start_minute - moving) * share
        metres += route.metres * share
    hours, km = to_hours(minutes), to_km(metres)
    return FleetCost(
        machines=max(Counter(day for _, day in crews).values(), default=0),
        hours=round(hours, 2),
        waiting_hours=round(to_hours(waiting), 2),
        km=round(km, 2),
        yearly_cost=yearly_cost(hours, km, plan.settings.costs),
    )
