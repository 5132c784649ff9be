"""Eight blocks for two sweepers with time to spare, so that blocks can change hands."""

from functools import cache

from shapely import MultiPolygon

from pipeline.model.request import PlanRequest
from pipeline.planning.planner import make_plan
from tests.support.maps import Sketch
from tests.support.small_plan import AWKWARD

SKETCH = Sketch()
SKETCH.grid(4, 2)
SKETCH.nodes(far=(-300, 100))
SKETCH.way("a1 far", name=AWKWARD)
OSM = SKETCH.xml()


@cache
def roomy_plan():
    return make_plan(SKETCH.town(), PlanRequest(effort="quick"))


def centre(block):
    xs, ys = zip(*block.shape[0][0], strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def best_move(plan):
    return moves_of(plan)[0]


def moves_of(plan):
    """Pairs of a closed block and a beat next to it, by the day that the beat would then have."""

    def area(item):
        return MultiPolygon([(rings[0], rings[1:]) for rings in item.shape])

    moves = [
        (block, beat)
        for block in plan.blocks
        for beat in plan.beats
        if block.closed
        and beat.id != block.beat
        and beat.zone == block.zone
        and area(block).boundary.intersection(area(beat).buffer(1e-6)).length > 3e-4
    ]
    return sorted(moves, key=lambda move: move[0].minutes + move[1].minutes)
