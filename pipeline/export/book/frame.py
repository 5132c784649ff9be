"""Fits a piece of the town into a box on the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import cos, radians, sin
from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.directions.compass import METRES_PER_DEGREE
from pipeline.model.plan import Point
from pipeline.model.settings import Side

Points: TypeAlias = NDArray[np.float64]
# North stays up unless turning the map makes it this much larger.
_WORTH_TURNING = 1.25


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @cached_property
    def shape(self) -> Any:
        return shapely.box(self.left, self.top, self.left + self.width, self.top + self.height)


def to_the(side: Side, hops: Points) -> Points:
    """Unit vectors to that side of each hop, on a page whose y runs down."""
    across = hops[:, ::-1] * ((-1, 1) if side == "right" else (1, -1))
    return np.asarray(across / np.hypot(*hops.T).clip(1e-9)[:, None])


def _turning(degrees: float) -> Points:
    c, s = cos(radians(degrees)), sin(radians(degrees))
    return np.array([[c, s], [-s, c]])


class Frame:
    """`scale` is in points a metre; `north` is in degrees clockwise from the top of the page."""

    def __init__(
        self,
        points: Sequence[Point],
        box: Box,
        *,
        north: int | None = None,
        padding: float = 30,
        largest: float = 3,
    ) -> None:
        self.box, self._origin = box, np.array(points[0])
        self._metres_a_degree = METRES_PER_DEGREE * np.array([cos(radians(points[0][1])), -1])
        flat = self._flat(points)
        room = np.array([box.width, box.height]) - 2 * padding

        def scale_at(degrees: float) -> float:
            extent = np.ptp(flat @ _turning(degrees), axis=0).clip(1)
            return min(largest, float((room / extent).min()))

        if north is None:
            best = max(range(-88, 90, 2), key=lambda turn: scale_at(turn) * (1 - abs(turn) / 600))
            north = best if scale_at(best) > _WORTH_TURNING * scale_at(0) else 0
        self.north = north
        self.scale = scale_at(self.north)
        self._matrix = _turning(self.north) * self.scale
        drawn = flat @ self._matrix
        centre = np.array([box.left + box.width / 2, box.top + box.height / 2])
        self._shift = centre - (drawn.min(axis=0) + drawn.max(axis=0)) / 2

    def _flat(self, points: Sequence[Point]) -> Points:
        degrees = np.array(points) - self._origin
        degrees[:, 0] = (degrees[:, 0] + 180) % 360 - 180
        return np.asarray(degrees * self._metres_a_degree)

    def place(self, points: Sequence[Point]) -> Points:
        return np.asarray(self._flat(points) @ self._matrix + self._shift)

    def line(self, points: Sequence[Point]) -> Any:
        return shapely.linestrings(self.place(points if len(points) > 1 else [points[0]] * 2))

    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of all that the box shows."""
        corners = shapely.get_coordinates(self.box.shape) - self._shift
        degrees = corners @ np.linalg.inv(self._matrix) / self._metres_a_degree + self._origin
        (west, south), (east, north) = degrees.min(axis=0), degrees.max(axis=0)
        return west, south, east, north
