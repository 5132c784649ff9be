"""Prices a zone's plan, and common practice on the same streets with the same sweepers.

Common practice is a pile at every corner, and trucks that drive each swept street once on the days
it is swept. Their driving between streets and to the tip is left out, so savings are understated.
"""

from collections import defaultdict

from pipeline.piles.sites import is_corner
from pipeline.plan import EVERY_DAY, Plan
from pipeline.streets.town import Town
from pipeline.summary import Figures


def costs_and_common_practice(town: Town, plan: Plan, figures: Figures) -> dict[str, float]:
    """The fields of `Figures` that these give, for a plan of one zone."""
    costs, trucks = plan.settings.costs, plan.settings.trucks
    piles, daily_piles, usual_km = _common_practice(town, plan)
    usual_hours = usual_km / trucks.speed_kmh + daily_piles * trucks.minutes_per_stop / 60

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


def _common_practice(town: Town, plan: Plan) -> tuple[int, float, float]:
    """Piles in all, piles on the mean day, and truck kilometres on the mean day."""
    network = town.network
    street_days: dict[int, set[int]] = defaultdict(set)
    for beat in plan.beats:
        for kerb in (kerb for step in beat.steps for kerb in step.kerbs):
            street_days[town.arc_of_kerb[kerb] >> 1].update(beat.days)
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
    return piles, visits / len(EVERY_DAY), metres / 1000 / len(EVERY_DAY)
