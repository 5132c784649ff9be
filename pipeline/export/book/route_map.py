"""The map of a sheet: each step on its kerb with arrows and its number, and the piles."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import shapely

from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.export.book import marks
from pipeline.export.book.base_map import BaseMap
from pipeline.export.book.frame import Box, Frame, Points
from pipeline.export.book.paper import BLACK, PALE, Paper
from pipeline.settings import Side

Style: TypeAlias = Literal["work", "way", "elsewhere"]
_RING = np.array([(np.cos(a), np.sin(a)) for a in np.arange(12) * np.pi / 6])


def use_style(paper: Paper, style: Style) -> None:
    ink, width, dash = {
        "work": (BLACK, 1.9, 0), "way": (BLACK, 1, 1.7), "elsewhere": (PALE - 35, 2.4, 0),
    }[style]  # fmt: skip
    paper.pen(ink, width, dash=dash)


def style_of(step: Direction, all_steps: Sequence[Direction]) -> Style:
    """A truck's whole way is its work; for those who sweep, only the sweeping is."""
    sweeps = any(each.action == "sweep" for each in all_steps)
    return "way" if sweeps and step.action != "sweep" else "work"


def draw_route_map(
    paper: Paper, box: Box, places: Places, steps: Sequence[Direction], shown: range, keep: Side
) -> None:
    """Shows the steps in `shown` large. A step with no kerb is drawn on the side `keep`."""
    own = [steps[index] for index in shown]
    frame = Frame([point for step in own for point in step.line], box)
    base = BaseMap(paper, frame, places.streets)
    styles = [style_of(step, steps) for step in own]

    def beside(step: Direction, further: float = 0) -> Any:
        distance = base.street_width / 2 + 0.6 + further
        return _beside(frame.line(step.line), step.side or keep, distance)

    # Outside the kerb, as that kerb may be swept in another step.
    lines = [beside(step, 3.5 * (style == "way")) for step, style in zip(own, styles, strict=True)]
    with base.drawing():
        base.draw_streets()
        use_style(paper, "elsewhere")
        base.stroke(beside(step) for index, step in enumerate(steps) if index not in shown)
        for line, style in zip(lines, styles, strict=True):
            use_style(paper, style)
            base.stroke([line])
            marks.arrows(paper, line, 3.6 if style == "work" else 2.8)
            base.space.take(line, 12)

        tags = _tags(paper, places, own, is_first=shown.start == 0)
        spots = [frame.place([point])[0] for point, _, _ in tags]
        for spot in spots:
            base.space.take(shapely.Point(spot).buffer(5))
        route = shapely.multilinestrings(lines)
        on_route = {step.street for step in own}
        crossed = {name for step in own for name in places.streets.names_at(step.line[-1])}
        base.write_names(on_route, route, others=False)
        for index in sorted(range(len(own)), key=lambda index: lines[index].length):
            _number(base, lines[index], own[index].side or keep, shown[index] + 1)
        for spot, (_, text, is_pile) in zip(spots, tags, strict=True):
            _tag(base, spot, text, is_pile)
        base.write_names(crossed - on_route, route, others=False)
        base.write_names(crossed | on_route, route, others=True)


def _beside(line: Any, side: Side, distance: float) -> Any:
    """Unlike an offset curve, this keeps the direction and every loop of the line."""
    points = shapely.get_coordinates(shapely.simplify(line, 0.4))
    hops = np.diff(points, axis=0)
    normals = _to_the(side, hops)
    before, after = np.vstack([normals[:1], normals]), np.vstack([normals, normals[-1:]])
    mitre = (before + after) / (1 + (before * after).sum(axis=1, keepdims=True)).clip(0.6)
    return shapely.linestrings(points + distance * mitre)


def _to_the(side: Side, hops: Points) -> Points:
    """Unit vectors to that side of each hop, on a page whose y runs down."""
    across = hops[:, ::-1] * ((-1, 1) if side == "right" else (1, -1))
    return np.asarray(across / np.hypot(*hops.T).clip(1e-9)[:, None])


def _tags(
    paper: Paper, places: Places, steps: Sequence[Direction], *, is_first: bool
) -> list[tuple[tuple[float, float], str, bool]]:
    """Each has a place, a text, and whether it is a pile."""
    start = (steps[0].line[0], paper.job.say("start" if is_first else "go_on"), False)
    piles = dict.fromkeys(step.pile for step in steps if step.pile)
    calls = [(step.line[0], paper.job.say("call_out"), False) for step in steps if step.call_out]
    return [start, *((places.piles[pile].point, pile, True) for pile in piles), *calls]


def _number(base: BaseMap, line: Any, side: Side, value: int) -> None:
    """Beside the step near its start; where there is no room, further off on a leader."""
    along = np.linspace(min(16, line.length / 2), max(line.length - 10, line.length / 2), 10)
    behind, on_line, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(line, (along + d).clip(0)))
        for d in (-1, 0, 1)
    )
    touching = on_line + _to_the(side, ahead - behind) * (marks.NUMBER_RADIUS + 1.8)
    middle = on_line[len(on_line) // 2]
    reaches = np.repeat((15, 23, 32, 44), len(_RING))
    centres = np.vstack([touching, middle + np.tile(_RING, (4, 1)) * reaches[:, None]])
    discs = shapely.buffer(shapely.points(centres), marks.NUMBER_RADIUS + 0.4, quad_segs=3)
    index, _ = base.space.best(discs, np.concatenate([np.arange(10) * 0.5, 4 + reaches * 0.45]))
    base.space.take(discs[index])
    if index >= len(touching):
        _leader(base, middle, centres[index])
    marks.number(base.paper, *centres[index].tolist(), value)


def _tag(base: BaseMap, spot: Points, text: str, is_pile: bool) -> None:
    half = np.array([marks.tag_width(base.paper, text), marks.TAG_HEIGHT]) / 2
    reaches = np.repeat((8, 14, 22, 32, 44), len(_RING))
    centres = spot + np.tile(_RING, (5, 1)) * (half + reaches[:, None])
    boxes = shapely.box(*(centres - half).T, *(centres + half).T)
    index, _ = base.space.best(boxes, reaches * 0.5)
    base.space.take(boxes[index])
    _leader(base, spot, centres[index])
    marks.tag(base.paper, *centres[index].tolist(), text)
    if is_pile:
        marks.pile(base.paper, *spot.tolist())


def _leader(base: BaseMap, start: Points, end: Points) -> None:
    base.paper.pen(BLACK, 0.5, BLACK)
    base.paper.line(*start.tolist(), *end.tolist())
    base.paper.circle(start[0], start[1], 1.4, "F")
    base.space.take(shapely.linestrings([start, end]), 6)
