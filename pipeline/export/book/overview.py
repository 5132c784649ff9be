"""A zone's first page: a map of its beats, or of its machines' streets."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from pipeline.directions.compass import offset
from pipeline.directions.streets import StreetMap
from pipeline.export.book import marks
from pipeline.export.book.base_map import BaseMap
from pipeline.export.book.frame import Box, Frame
from pipeline.export.book.paper import BLACK, DARK, MARGIN, WHITE, Paper
from pipeline.export.book.rota import draw_rota
from pipeline.export.book.territories import draw_territories
from pipeline.export.captions import plan_figures
from pipeline.export.colours import colour_numbers
from pipeline.export.machines import territories
from pipeline.model.plan import Beat, Plan, Point

__all__ = ["draw_overview", "draw_rota"]

_BEATS_A_PAGE = 60
_GREYS = (238, 200, 222, 182, 248, 210, 230, 191)


def draw_overview(paper: Paper, zone: str, part: Plan, streets: StreetMap) -> None:
    groups = list(_page_sized(part.beats))
    figures = plan_figures(paper.job, part)
    for count, beats in enumerate(groups, 1):
        title = zone if len(groups) == 1 else f"{zone} ({count}/{len(groups)})"
        paper.titled_page(title, bookmark=count == 1)
        paper.put(MARGIN, MARGIN + 27, figures, 10)
        if part.piles:
            key = paper.job.say("key_pile")
            paper.put(paper.right, MARGIN + 29, key, 8, align="right", ink=DARK)
            marks.pile(paper, paper.right - paper.measure(key, 8) - 8, MARGIN + 33.5, 4)
        box = Box(MARGIN, MARGIN + 46, paper.right - MARGIN, paper.bottom - MARGIN - 46)
        lines = [ring for beat in beats for polygon in beat.shape for ring in polygon]
        lines = lines or [route.line for route in part.routes]
        frame = Frame([point for line in lines for point in line], box, north=0)
        _draw_map(BaseMap(paper, frame, streets), beats, part)


def _page_sized(beats: Sequence[Beat]) -> Iterator[Sequence[Beat]]:
    """Halves a large zone across its longer side until each part's labels fit on a page."""
    if len(beats) <= _BEATS_A_PAGE:
        yield beats
        return
    places = np.array([offset(_corner(beats[0]), _corner(beat)) for beat in beats]) * (1, -1)
    order = places[:, np.ptp(places, axis=0).argmax()].argsort(kind="stable")
    for half in np.array_split(order, 2):
        yield from _page_sized([beats[index] for index in half])


def _corner(beat: Beat) -> Point:
    return beat.shape[0][0][0]


def _draw_map(base: BaseMap, beats: Sequence[Beat], part: Plan) -> None:
    paper, frame = base.paper, base.frame
    base.street_width = min(base.street_width, 3.5)
    greys = colour_numbers(beats)
    areas = [_area(frame, beat) for beat in beats]
    with base.drawing():
        # Largest first, so that a beat in another's hole is not painted over.
        for area, beat in sorted(zip(areas, beats, strict=True), key=lambda pair: -pair[0].area):
            for polygon in shapely.get_parts(area):
                for hole, ring in enumerate(shapely.get_rings(polygon)):
                    paper.set_fill_color(WHITE if hole else _GREYS[greys[beat.id] % len(_GREYS)])
                    paper.polygon(shapely.get_coordinates(ring).tolist(), style="F")
        base.draw_streets()
        paper.pen(BLACK, 0.9)
        base.stroke(shapely.get_rings(shapely.get_parts(areas)) if areas else ())
        if not beats:
            base.stroke(frame.line(r.line) for r in part.routes if r.vehicle == "truck")
            draw_territories(base, territories(part.routes))
        for pile in part.piles:
            spot = shapely.Point(frame.place([pile.point])[0])
            if frame.box.shape.contains(spot):
                marks.pile(paper, spot.x, spot.y, 3.2)
                base.space.take(spot.buffer(3), 8)
        for area, beat in zip(areas, beats, strict=True):
            _label(base, area, beat.id)
        base.write_names((), frame.box.shape, others=True)


def _area(frame: Frame, beat: Beat) -> Any:
    """Widened a little, so that a beat's blocks join up and a run of kerb shows."""
    polygons = [
        shapely.Polygon(frame.place(outer), [frame.place(hole) for hole in holes])
        for outer, *holes in beat.shape
    ]
    return shapely.union_all(shapely.buffer(polygons, 1.5)).buffer(-1.2).simplify(0.2)


def _label(base: BaseMap, area: Any, text: str) -> None:
    centre = shapely.get_coordinates(shapely.maximum_inscribed_circle(area, 1))[0]
    half = np.array([marks.tag_width(base.paper, text), marks.TAG_HEIGHT]) / 2
    shifts = np.array([(x, y) for x in range(-24, 25, 6) for y in range(-24, 25, 6)])
    centres = centre + shifts
    boxes = shapely.box(*(centres - half).T, *(centres + half).T)
    outside = ~shapely.contains_xy(area, *centres.T)
    index, _ = base.space.best(boxes, np.hypot(*shifts.T) + 50 * outside)
    base.space.take(boxes[index])
    marks.tag(base.paper, centres[index, 0], centres[index, 1], text)
