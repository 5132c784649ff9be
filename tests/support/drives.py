"""GPS fixes of a drive through a `Sketch`, and small plans to hold them against."""

import math
from functools import cache
from itertools import pairwise

import numpy as np

from pipeline.model.request import PlanRequest
from pipeline.planning.planner import make_plan
from pipeline.tracking.traces import Fix
from tests.support.maps import grid

MONDAY = 1_799_056_800
"""2027-01-04 10:00 UTC."""


def drive(sketch, corners, kmh=8, every=5, start=MONDAY, **more):
    """Through nodes such as "a0 b0". `kmh` may list a speed for each block."""
    places = [sketch.xy[name] for name in corners.split()]
    speeds = np.broadcast_to(kmh, len(places) - 1) / 3.6
    times = np.cumsum([0, *([math.dist(a, b) for a, b in pairwise(places)] / speeds)])
    clock = np.append(np.arange(0, times[-1] - 0.01, every), times[-1])
    x, y = (np.interp(clock, times, axis) for axis in np.array(places).T)
    return [Fix(start + t, *sketch.place(*xy), **more) for t, *xy in zip(clock, x, y, strict=True)]


def kerb_at(sketch, plan, ends, side="right"):
    """The id of the kerb on that side of someone who goes from one node to the other."""
    line = np.array([sketch.place(name) for name in ends.split()])
    for kerb in plan.kerbs:
        own = np.array([kerb.line[0], kerb.line[-1]])[:: 1 if kerb.side == side else -1]
        if np.abs(own - line).max() < 1e-6:
            return kerb.id
    raise LookupError(ends)


def machine_plan_of(sketch, **tables):
    town = sketch.town(streets={"service": "machine"}, **tables)
    return make_plan(town, PlanRequest(town.settings, effort="quick"))


@cache
def swept_grid():
    """Five blocks by two, of two-way streets 100 m long."""
    sketch = grid(5, 2)
    return sketch, machine_plan_of(sketch)
