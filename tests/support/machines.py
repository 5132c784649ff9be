"""Plans of hand-built maps that machines sweep."""

from collections import defaultdict

from tests.support.planning import plan_of


def machine_town(sketch, machine=None, **settings):
    return sketch.town(streets={"service": "machine"}, machine=machine or {}, **settings)


def machine_plan(sketch, machine=None, **settings):
    return plan_of(machine_town(sketch, machine, **settings))


def legs_of(routes):
    return [leg for route in routes for leg in route.legs]


def kerbs_by_crew(plan, day=1):
    crews = defaultdict(set)
    for route in plan.routes:
        if route.vehicle == "machine" and day in route.days:
            crews[route.crew].update(kerb for leg in route.legs for kerb in leg.kerbs)
    return dict(crews)
