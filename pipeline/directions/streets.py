"""The streets of a plan, looked up by place: what meets at a corner, and what lies around."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import groupby

import numpy as np
import shapely

from pipeline.directions.compass import turn_between
from pipeline.directions.model import Direction
from pipeline.model.plan import Kerb, Line, Point

_NEAR_DEGREES, _SAME_DEGREES = 0.003, 0.00001


def is_underground(stretch: Kerb) -> bool:
    return stretch.reason == "tunnel"


class StreetMap:
    """Each index is built when first used, and is worth keeping for a large town."""

    def __init__(self, kerbs: Sequence[Kerb]) -> None:
        self._kerbs = kerbs
        self.nearest_name = cache(self._nearest_name)

    @cached_property
    def kerbs(self) -> dict[str, Kerb]:
        return {kerb.id: kerb for kerb in self._kerbs}

    @cached_property
    def stretches(self) -> list[Kerb]:
        """One of the two kerbs of each stretch of street."""
        return list({min(kerb.line, kerb.line[::-1]): kerb for kerb in self._kerbs}.values())

    @cached_property
    def _corners(self) -> dict[Point, list[Kerb]]:
        corners = defaultdict(list)
        for stretch in self.stretches:
            corners[stretch.line[0]].append(stretch)
            corners[stretch.line[-1]].append(stretch)
        return corners

    @cached_property
    def _tree(self) -> shapely.STRtree:
        lines = [stretch.line for stretch in self.stretches]
        if not lines:
            return shapely.STRtree([])
        owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        points = [point for line in lines for point in line]
        return shapely.STRtree(shapely.linestrings(points, indices=owners))

    def arms(self, point: Point) -> int:
        """How many stretches end here: 0 along a street, 1 at a dead end, 3 or more at a corner."""
        return len(self._corners.get(point, ()))

    def names_at(self, point: Point) -> list[str]:
        meeting = self._corners.get(point, ())
        return list(dict.fromkeys(stretch.street for stretch in meeting if stretch.street))

    def crossing(self, line: Line, street: str | None) -> str | None:
        """Another street at the line's end: one that cuts across it, before one that goes on."""

        def rank(other: Kerb) -> tuple[bool, bool]:
            away = other.line if other.line[0] == line[-1] else other.line[::-1]
            return other.highway == "service", turn_between(line, away) in ("straight", "back")

        meeting = self._corners.get(line[-1], ())
        others = [other for other in meeting if other.street not in (None, street)]
        return min(others, key=rank).street if others else None

    def beyond(self, steps: Iterable[Direction]) -> list[tuple[str | None, Line]]:
        """The streets that these steps follow outside the plan's own, as on the way to the tip."""
        found = []
        for step in (step for step in steps if len(step.line) > 1):
            points = np.array(step.line)
            middles = shapely.points((points[:-1] + points[1:]) / 2)
            known = set(self._tree.query(middles, "dwithin", distance=_SAME_DEGREES)[0].tolist())
            for is_known, group in groupby(range(len(middles)), known.__contains__):
                if not is_known:
                    hops = list(group)
                    found.append((step.street, step.line[hops[0] : hops[-1] + 2]))
        return found

    def _nearest_name(self, point: Point) -> str | None:
        here = shapely.Point(point)
        found = self._tree.query(here, "dwithin", distance=_NEAR_DEGREES)
        near = ((index, self.stretches[index]) for index in sorted(found))
        named = [index for index, each in near if each.street and not is_underground(each)]
        if not named:
            return None
        closest = int(np.argmin(shapely.distance(here, self._tree.geometries[named])))
        return self.stretches[int(named[closest])].street

    def within(self, west: float, south: float, east: float, north: float) -> list[Kerb]:
        """The stretches that reach into a box, which may run past the antimeridian."""
        boxes = [shapely.box(west + lap, south, east + lap, north) for lap in (-360, 0, 360)]
        return [self.stretches[index] for index in np.unique(self._tree.query(boxes)[1])]

    def around(self, lines: Iterable[Line], degrees: float = _NEAR_DEGREES) -> list[Kerb]:
        """The stretches near any of the lines."""
        corners = [(np.min(line, 0) - degrees, np.max(line, 0) + degrees) for line in lines]
        found = self._tree.query(shapely.box(*np.reshape(corners, (-1, 4)).T))
        return [self.stretches[index] for index in np.unique(found[1])]
