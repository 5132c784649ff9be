"""Flat geometry over the few kilometres that one crew covers."""

from itertools import pairwise
from math import atan2, cos, degrees, hypot, radians
from typing import Literal, TypeAlias

from pipeline.model.plan import Line, Point

METRES_PER_DEGREE = 111_195
Turn: TypeAlias = Literal[
    "straight", "bear_left", "bear_right", "left", "right", "sharp_left", "sharp_right", "back"
]

# A street's heading is read over this distance, so that a kink at the corner does not decide it.
_SIGHT_METRES = 10


def offset(origin: Point, point: Point) -> tuple[float, float]:
    """Metres east and north of the origin."""
    east = (point[0] - origin[0] + 180) % 360 - 180
    scale = METRES_PER_DEGREE
    return east * scale * cos(radians(origin[1])), (point[1] - origin[1]) * scale


def length(line: Line) -> float:
    return sum(hypot(*offset(a, b)) for a, b in pairwise(line))


def heading_out(line: Line) -> float:
    """Degrees clockwise from north at the start of the line."""
    east = north = 0.0
    for point in line[1:]:
        east, north = offset(line[0], point)
        if hypot(east, north) >= _SIGHT_METRES:
            break
    return degrees(atan2(east, north)) % 360


def compass_point(line: Line) -> str:
    return ("n", "ne", "e", "se", "s", "sw", "w", "nw")[round(heading_out(line) / 45) % 8]


def turn_between(before: Line, after: Line) -> Turn:
    angle = (heading_out(after) - heading_out(before[::-1])) % 360 - 180
    if abs(angle) > 179 or before[-2:][::-1] == after[:2]:
        return "back"
    if abs(angle) > 135:
        return "sharp_right" if angle > 0 else "sharp_left"
    if abs(angle) > 50:
        return "right" if angle > 0 else "left"
    if abs(angle) > 25:
        return "bear_right" if angle > 0 else "bear_left"
    return "straight"
