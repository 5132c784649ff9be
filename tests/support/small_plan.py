"""A plan written out by hand, so that tests of directions and exports know every right answer.

Corners are 100 m apart. The street at y=2 has no name.

    y=2   +-------+-------+          Roca is x=0, Alsina x=1 and Peña x=2.
          |  B2   |  B3   |          B1 is daily; B2 and B3 alternate. P1 is at (1, 0),
    y=1   +-------+-------+ Belgrano P2 at (1, 1) and P3 at (2, 2). Truck T1 makes two trips,
          |  B1   |       |          and machine M1 sweeps Mitre from Alsina to Peña.
    y=0   +-------+-------+ Mitre
"""

from itertools import pairwise
from math import cos, radians

from pipeline.model.calendar import EVERY_DAY
from pipeline.model.plan import Beat, Block, Kerb, Leg, Pile, Plan, Route, Step, Stop, Sweeper, Zone
from pipeline.model.settings import Settings
from pipeline.model.summary import Summary

ODD_DAYS, EVEN_DAYS = (1, 3, 5, 7, 9), (2, 4, 6, 8, 10)
AWKWARD = "=1+1 <img src=x onerror=alert(1)></script> \"{{7*7}}\" `a` & 'b'"


def at(x, y):
    return round(-59 + x / 1111.95 / cos(radians(37)), 7), round(-37 + y / 1111.95, 7)


def line(*corners):
    return tuple(at(*corner) for corner in corners)


def kerb_id(start, end, side="left"):
    """The kerb on that side for someone going from one corner to the next."""
    if start > end:
        start, end, side = end, start, "right" if side == "left" else "left"
    return f"k{start[0]}{start[1]}-{end[0]}{end[1]}{side[0]}"


def square(x, y, width=1):
    return [(x, y), (x + width, y), (x + width, y + 1), (x, y + 1), (x, y)]


def small_plan(mitre="Mitre", roca="Roca", sweeper="Sweeper 1", south="South"):
    rows, columns = [mitre, "Belgrano", None], [roca, "Alsina", "Peña"]

    def street(a, b):
        return rows[a[1]] if a[1] == b[1] else columns[a[0]]

    def cross_street(corner, a, b):
        return columns[corner[0]] if a[1] == b[1] else rows[corner[1]]

    def beat(name, corners, zone, days, person, drops):
        steps = tuple(
            Step("sweep", line(a, b), 100, street(a, b), "left", drops.get(b), (kerb_id(a, b),),
                 cross_street(a, a, b), cross_street(b, a, b))
            for a, b in pairwise(corners)
        )  # fmt: skip
        frequency = "daily" if days == EVERY_DAY else "alternate"
        return Beat(name, ((line(*corners),),), zone, 44, days, frequency, person, steps)

    def route(name, corners, trip, ends, start, stops=(), sweeps=()):
        legs = []
        for vertex, (a, b) in enumerate(pairwise(corners)):
            swept = (kerb_id(a, b),) if vertex in sweeps else ()
            legs.append(Leg(vertex, street(a, b), 100, kerbs=swept))
        vehicle = "machine" if sweeps else "truck"
        return Route(name, line(*corners), 100 * len(legs), vehicle, name[:2], south, trip,
                     EVERY_DAY, *ends, start, start + 20, tuple(legs), stops)  # fmt: skip

    beats = (
        beat("B1", square(0, 0), south, EVERY_DAY, "S1", {(1, 0): "P1", (0, 0): "P4"}),
        beat("B2", [(1, 1), (1, 2), (0, 2), (0, 1), (1, 1)], "North", ODD_DAYS, "S2",
             {(1, 1): "P2"}),
        beat("B3", [(2, 2), (1, 2), (1, 1), (2, 1), (2, 2)], "North", EVEN_DAYS, "S2",
             {(2, 2): "P3"}),
    )  # fmt: skip
    routes = (
        route("T1-1", [(0, 0), (1, 0), (1, 1), (1, 2), (2, 2)], 1, ("depot", "tip"), 720,
              (Stop("P1", 1, 722, 24), Stop("P2", 2, 725, 96))),
        route("T1-2", [(2, 2), (2, 1), (1, 1), (0, 1), (0, 0)], 2, ("tip", "depot"), 755,
              (Stop("P3", 0, 755, 96), Stop("P4", 4, 770, 72))),
        route("M1-1", [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0)], 1,
              ("depot", "depot"), 360, sweeps=(1,)),
    )  # fmt: skip
    owner = {kerb: b for b in beats for step in b.steps for kerb in step.kerbs}
    stretches = [((x, y), (x + 1, y)) for y in range(3) for x in range(2)]
    stretches += [((x, y), (x, y + 1)) for x in range(3) for y in range(2)]

    def kerb(a, b, side):
        name = kerb_id(a, b, side)
        common = (name, line(a, b), 100, side, street(a, b), "residential")
        if name in owner:
            swept = owner[name]
            return Kerb(*common, "manual", None, swept.zone, f"K{swept.id}", swept.frequency)
        if name == kerb_id((1, 0), (2, 0)):
            return Kerb(*common, "machine", None, south, None, "daily")
        return Kerb(*common, "none", "outside_zones")

    return Plan(
        settings=Settings(),
        effort="normal",
        seed=0,
        zones=(
            Zone(south, ((line(*square(0, 0, 2)),),)),
            Zone("North", ((line(*square(0, 1, 2)),),)),
        ),
        kerbs=tuple(kerb(a, b, side) for a, b in stretches for side in ("left", "right")),
        blocks=tuple(Block(f"K{b.id}", b.shape, True, b.zone, b.id, 44) for b in beats),
        beats=beats,
        sweepers=(
            Sweeper("S1", south, ("B1",) * 10, sweeper),
            Sweeper("S2", "North", ("B2", "B3") * 5),
        ),
        piles=(
            Pile("P1", at(1, 0), f"{mitre} & Alsina", (mitre, "Alsina"), south, 24),
            Pile("P2", at(1, 1), "Belgrano & Alsina", ("Belgrano", "Alsina"), "North", 96),
            Pile("P3", at(2, 2), "Peña", ("Peña",), "North", 96),
            Pile("P4", at(0, 0), f"{mitre} & {roca}", (mitre, roca), south, 72),
        ),
        routes=routes,
        summary=Summary(beats=3, sweepers=2, piles=4, trucks=1, machines=1, manual_km=1.2),
    )
