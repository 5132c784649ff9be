"""Finds room on a map for step numbers and tags."""

from typing import Any

import numpy as np
import shapely

from pipeline.export.book import marks
from pipeline.export.book.base_map import BaseMap
from pipeline.export.book.frame import Points, to_the
from pipeline.export.book.paper import BLACK
from pipeline.model.settings import Side

_RING = np.array([(np.cos(a), np.sin(a)) for a in np.arange(12) * np.pi / 6])


def number(base: BaseMap, line: Any, side: Side, value: int) -> None:
    """Beside the step near its start; where there is no room, further off on a leader."""
    along = np.linspace(min(20, line.length / 2), max(line.length - 14, line.length / 2), 10)
    behind, on_line, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(line, (along + d).clip(0)))
        for d in (-1, 0, 1)
    )
    touching = on_line + to_the(side, ahead - behind) * (marks.NUMBER_RADIUS + 1.8)
    middle = on_line[len(on_line) // 2]
    reaches = np.repeat((15, 23, 32, 44), len(_RING))
    centres = np.vstack([touching, middle + np.tile(_RING, (4, 1)) * reaches[:, None]])
    discs = shapely.polygons(centres[:, None] + _RING * (marks.NUMBER_RADIUS + 0.6))
    index, _ = base.space.best(discs, np.concatenate([np.arange(10) * 0.5, 4 + reaches * 0.45]))
    base.space.take(discs[index])
    if index >= len(touching):
        _leader(base, middle, centres[index])
    marks.number(base.paper, centres[index, 0], centres[index, 1], value)


def tag(base: BaseMap, spot: Points, text: str) -> None:
    half = np.array([marks.tag_width(base.paper, text), marks.TAG_HEIGHT]) / 2
    reaches = np.repeat((8, 14, 22, 32, 44), len(_RING))
    centres = spot + np.tile(_RING, (5, 1)) * (half + reaches[:, None])
    boxes = shapely.box(*(centres - half).T, *(centres + half).T)
    index, _ = base.space.best(boxes, reaches * 0.5)
    base.space.take(boxes[index])
    _leader(base, spot, centres[index])
    marks.tag(base.paper, centres[index, 0], centres[index, 1], text)


def _leader(base: BaseMap, start: Points, end: Points) -> None:
    base.paper.pen(BLACK, 0.5, BLACK)
    base.paper.line(*start.tolist(), *end.tolist())
    base.paper.circle(start[0], start[1], 1.4, "F")
    base.space.take(shapely.linestrings([start, end]), 6)
