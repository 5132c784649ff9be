"""Enlarges knots of short steps, such as a roundabout's, in the empty parts of a map."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from pipeline.export.book.base_map import key_box
from pipeline.export.book.frame import Box, Frame
from pipeline.model.plan import Line

_SHORT, _KNOT_RADIUS, _LEAST_STEPS = 22, 34, 3
_SIZES = ((200, 175), (165, 145), (135, 120))
_LEAST_GAIN, _LARGEST_SCALE = 1.6, 6


@dataclass(frozen=True)
class Inset:
    letter: str
    frame: Frame
    steps: list[int]
    covers: Any
    """The part of the main map that it enlarges."""


def find_insets(main: Frame, steps: Mapping[int, Line]) -> list[Inset]:
    lines = {index: main.line(line) for index, line in steps.items()}
    busy = [shapely.buffer(shapely.multilinestrings([*lines.values()]), 20), key_box(main.box)]
    insets: list[Inset] = []
    for letter in "ABC":
        knot = _tightest_knot(lines)
        if not knot:
            break
        tangle = shapely.multilinestrings([lines.pop(index) for index in knot])
        covers = tangle.buffer(9).envelope
        box = _empty_box(main.box, shapely.union_all([*busy, covers]), covers)
        if box is None:
            break
        points = [point for index in knot for point in steps[index]]
        frame = Frame(points, box, north=main.north, padding=20, largest=_LARGEST_SCALE)
        if frame.scale >= _LEAST_GAIN * main.scale:
            insets.append(Inset(letter, frame, knot, covers))
            busy += [box.shape.buffer(4), covers]
    return insets


def _tightest_knot(lines: Mapping[int, Any]) -> list[int]:
    """The steps that lie wholly in the circle that holds the most short ones."""
    short = {index for index, line in lines.items() if 0 < line.length < _SHORT}
    circles = (lines[index].centroid.buffer(_KNOT_RADIUS) for index in sorted(short))
    knots = ([index for index in lines if circle.contains(lines[index])] for circle in circles)
    knot = max(knots, key=lambda knot: (len(short.intersection(knot)), len(knot)), default=[])
    return knot if len(short.intersection(knot)) >= _LEAST_STEPS else []


def _empty_box(page: Box, busy: Any, near: Any) -> Box | None:
    for width, height in _SIZES:
        lefts, tops = (
            each.ravel()
            for each in np.meshgrid(
                np.linspace(page.left, page.left + page.width - width, 14),
                np.linspace(page.top, page.top + page.height - height, 10),
            )
        )
        boxes = shapely.box(lefts, tops, lefts + width, tops + height)
        costs = np.where(shapely.intersects(busy, boxes), np.inf, shapely.distance(near, boxes))
        # At the edge it hides less of the streets around the route.
        costs += 500 * shapely.contains_properly(page.shape.buffer(-1), boxes)
        if np.isfinite(costs[best := costs.argmin()]):
            return Box(float(lefts[best]), float(tops[best]), width, height)
    return None
