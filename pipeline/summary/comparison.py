"""Prices a zone's plan, and common practice on the same streets with the same sweepers.

Common practice is a pile at every corner, and trucks that drive each swept street once on the days
it is swept. They make the plan's trips to the depot and the tip, but never drive a street twice,
so savings are understated.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from pipeline.core.arcs import edge_of
from pipeline.core.units import to_hours, to_km
from pipeline.model.calendar import Days
from pipeline.model.plan import Beat, Plan
from pipeline.model.summary import Figures
from pipeline.piles.sites import is_corner
from pipeline.streets.town import Town
from pipeline.walks.swept import swept_arcs


def costs_and_common_practice(town: Town, plan: Plan, figures: Figures) -> dict[str, float]:
    """The fields of `Figures` that these give, for a plan of one zone."""
    costs, trucks = plan.settings.costs, plan.settings.trucks
    piles, daily_piles, usual_km = _common_practice(town, plan)
    haul_km, tippings = _hauling(town, plan)
    usual_km += haul_km
    standing = daily_piles * trucks.minutes_per_stop + tippings * trucks.minutes_at_tip
    usual_hours = usual_km / trucks.speed_kmh + to_hours(standing)

    def yearly(truck_km: float, truck_hours: float) -> tuple[float, float]:
        litres = (truck_km + figures.machine_route_km) * costs.litres_per_100km / 100
        wages = figures.sweepers * costs.sweeper_per_day
        vehicles = (truck_hours + figures.machine_hours) * costs.vehicle_per_hour
        daily = wages + vehicles + litres * costs.fuel_per_litre
        return daily * costs.working_days, litres * costs.working_days

    cost, fuel = yearly(figures.truck_km, figures.truck_hours)
    usual_cost, usual_fuel = yearly(usual_km, usual_hours)
    return {
        "usual_piles": piles,
        "usual_truck_km": usual_km,
        "yearly_cost": cost,
        "yearly_fuel_litres": fuel,
        "usual_yearly_cost": usual_cost,
        "usual_yearly_fuel_litres": usual_fuel,
    }


def _hauling(town: Town, plan: Plan) -> tuple[float, float]:
    """On the mean day: kilometres to and from a depot or tip that was placed, and loads tipped."""
    trucks, metres, tippings = plan.settings.trucks, 0.0, 0.0
    for route in (route for route in plan.routes if route.vehicle == "truck"):
        share, stops = len(route.days) / len(plan.calendar.days), route.stops
        tippings += share * bool(stops)
        if not (trucks.depot or trucks.tip):
            continue
        collecting = route.line[stops[0].vertex : stops[-1].vertex + 1] if stops else route.line[:1]
        hops = np.diff(town.network.projection.to_metres(collecting), axis=0)
        metres += share * (route.metres - float(np.hypot(*hops.T).sum()))
    return to_km(metres), tippings


def _common_practice(town: Town, plan: Plan) -> tuple[int, float, float]:
    """Piles in all, piles on the mean day, and truck kilometres on the mean day."""
    network, alike = town.network, defaultdict[Days, list[Beat]](list)
    for beat in plan.beats:
        alike[beat.days].append(beat)
    last_day = max((day for own in alike for day in own), default=0)
    is_swept = np.zeros((last_day + 1, len(network.edges)), bool)
    # Sets of days are bit masks here, since this runs over a whole city after every edit.
    corner_days: dict[int, int] = defaultdict(int)
    for own, beats in alike.items():
        edges, days = edge_of(swept_arcs(town, beats)), sum(1 << day for day in own)
        is_swept[np.ix_(np.array(own, int), edges)] = True
        for node in np.flatnonzero(np.bincount(network.ends[edges].ravel())).tolist():
            corner_days[node] |= days
    metres = float(is_swept.sum(axis=0) @ np.array(network.lengths[::2]))
    junction_at = junctions(town, plan.settings.piles.reach_metres, corner_days)
    piles, visits = 0, 0
    for node in sorted(corner_days):
        if node in corner_days and junction_at[node]:
            days = 0
            for near in junction_at[node]:
                days |= corner_days.pop(near, 0)
            piles, visits = piles + 1, visits + days.bit_count()
    return piles, visits / len(plan.calendar.days), to_km(metres) / len(plan.calendar.days)


def junctions(town: Town, reach: float, nodes: Iterable[int]) -> Mapping[int, tuple[int, ...]]:
    """For these nodes at least, those within reach on foot; none if it is no corner."""
    known: dict[int, tuple[int, ...]] = town.remember(("junctions", reach), dict)
    for node in nodes:
        if node not in known:
            is_one = is_corner(town.network, node)
            known[node] = tuple(town.walking.near(node, reach)) if is_one else ()
    return known
