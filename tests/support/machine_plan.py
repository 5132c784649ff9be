"""The streets of `small_plan`, swept by two machines and nobody else.

M1 sweeps the south side of Mitre, with a break at Alsina, tips at Peña and Belgrano, then refills
on its way home. M2 sweeps Belgrano. Nobody can get to the north side of Mitre from Roca to Alsina.
"""

from dataclasses import replace
from itertools import pairwise

from pipeline.model.calendar import EVERY_DAY
from pipeline.model.plan import Leg, Route
from pipeline.model.settings import Settings
from pipeline.model.summary import Summary
from tests.support.small_plan import at, kerb_id, line, small_plan

LEFT = kerb_id((0, 0), (1, 0), "left")


def _trip(name, corners, ends, start, sweeps=(), rest_at=None, **more):
    legs, minute = [], start
    for vertex, (a, b) in enumerate(pairwise(corners)):
        street = ["Mitre", "Belgrano"][a[1]] if a[1] == b[1] else ["Roca", "Alsina", "Peña"][a[0]]
        swept = (kerb_id(a, b, "right"),) if vertex in sweeps else ()
        rest = 30 if vertex == rest_at else 0
        legs.append(Leg(vertex, street, 100, False, swept, minute + rest, rest))
        minute += rest + 1
    return Route(name, line(*corners), 100 * len(legs), "machine", name[:2], "Town", int(name[-1]),
                 EVERY_DAY, *ends, start, minute, tuple(legs), **more)  # fmt: skip


def machine_plan(mitre="Mitre"):
    routes = (
        _trip("M1-1", [(0, 0), (1, 0), (2, 0), (2, 1)], ("depot", "tip"), 360, (0, 1), 1,
              empties=True),
        _trip("M1-2", [(2, 1), (1, 1)], ("tip", "water"), 408, refills=True),
        _trip("M1-3", [(1, 1), (1, 0), (0, 0)], ("water", "depot"), 419),
        _trip("M2-1", [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)], ("depot", "depot"), 360, (1,)),
    )  # fmt: skip
    swept = {kerb for route in routes for leg in route.legs for kerb in leg.kerbs}

    def by_machine(kerb):
        if kerb.id not in {*swept, LEFT}:
            return replace(kerb, service="none", reason="rural", zone=None, block=None)
        reason = "unreachable" if kerb.id == LEFT else None
        return replace(kerb, service="machine", reason=reason, zone="Town", block=None)

    machine = {"depot": at(0, 0), "tip": at(2, 1), "water_points": [at(1, 1)]}
    plan = small_plan(mitre)
    return replace(
        plan,
        settings=Settings.model_validate({"streets": {"service": "machine"}, "machine": machine}),
        zones=(), blocks=(), beats=(), sweepers=(), piles=(),
        kerbs=tuple(map(by_machine, plan.kerbs)),
        routes=routes,
        summary=Summary(machines=2, machine_km=0.4, machine_swept_km=0.3, machine_route_km=1),
    )  # fmt: skip
