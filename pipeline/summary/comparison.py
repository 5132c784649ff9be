"""Prices a zone's plan, and common practice on the same streets with the same sweepers.

Common practice is a pile at every corner, and trucks that drive each swept street once on the days
it is swept. They make the plan's trips to the depot and the tip, but never drive a street twice,
so savings are understated.
"""

from collections import defaultdict

import numpy as np

from pipeline.core.arcs import edge_of
from pipeline.core.units import to_hours, to_km
from pipeline.model.plan import Plan
from pipeline.model.summary import Figures
from pipeline.piles.sites import is_corner
from pipeline.streets.town import Town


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
        collecting = route.line[stops[0].vertex : stops[-1].vertex + 1] if stops else route.line[:1]
        hops = np.diff(town.network.projection.to_metres(collecting), axis=0)
        metres += share * (route.metres - float(np.hypot(*hops.T).sum()))
        tippings += share * bool(stops)
    return to_km(metres) if trucks.depot or trucks.tip else 0, tippings


def _common_practice(town: Town, plan: Plan) -> tuple[int, float, float]:
    """Piles in all, piles on the mean day, and truck kilometres on the mean day."""
    network = town.network
    street_days: dict[int, set[int]] = defaultdict(set)
    for beat in plan.beats:
        for kerb in (kerb for step in beat.steps for kerb in step.kerbs):
            street_days[edge_of(town.arc_of_kerb[kerb])].update(beat.days)
    corner_days: dict[int, set[int]] = defaultdict(set)
    for edge, days in street_days.items():
        for node in (network.edges[edge].tail, network.edges[edge].head):
            corner_days[node] |= days
    piles, visits = 0, 0
    for node in sorted(corner_days):
        if node in corner_days and is_corner(network, node):
            junction = town.walking.near(node, plan.settings.piles.reach_metres)
            visits += len({day for near in junction for day in corner_days.pop(near, ())})
            piles += 1
    metres = sum(network.edges[edge].metres * len(days) for edge, days in street_days.items())
    return piles, visits / len(plan.calendar.days), to_km(metres) / len(plan.calendar.days)
