"""What every map has: streets with their names, a scale and a north arrow."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import atan, degrees
from typing import Any

import numpy as np
import shapely
from fpdf.enums import StrokeCapStyle, StrokeJoinStyle

from pipeline.core.units import US_UNITS, Units
from pipeline.directions.model import Direction
from pipeline.directions.streets import StreetMap, is_underground
from pipeline.export.book.frame import Box, Frame, to_the
from pipeline.export.book.paper import BLACK, DARK, GREY, WHITE, Paper
from pipeline.export.book.space import TAKEN, Space

_SCALE_BARS: dict[Units, Sequence[tuple[float, str]]] = {
    "metric": [(n, f"{n} m") for n in (10, 20, 50, 100, 200, 500)]
    + [(1000 * n, f"{n} km") for n in (1, 2, 5, 10, 20, 50, 100)],
    "us": [(n / US_UNITS["m"][0], f"{n} ft") for n in (25, 50, 100, 200, 500, 1000, 2000)]
    + [(1000 * n / US_UNITS["km"][0], f"{n} mi") for n in (1, 2, 5, 10, 20, 50)],
}
"""Metres, and their label."""
_NAME_EVERY = 260


def key_box(box: Box) -> Any:
    return shapely.box(box.left, box.top + box.height - 22, box.left + 118, box.top + box.height)


class BaseMap:
    """An inset has a `letter` in place of the scale and the north arrow.

    Where `steps` leave the plan's streets, those that they follow are drawn too.
    """

    def __init__(
        self,
        paper: Paper,
        frame: Frame,
        streets: StreetMap,
        letter: str | None = None,
        steps: Iterable[Direction] = (),
    ) -> None:
        self.paper, self.frame, self.space = paper, frame, Space(frame.box)
        # Wider than life where that lets a name stand between the kerbs.
        self.street_width = float(np.interp(frame.scale, (0.05, 0.25, 0.6, 2.2), (1, 6, 9, 14)))
        by_name: dict[str | None, list[Any]] = defaultdict(list)
        self._tunnels: list[Any] = []
        for stretch in streets.within(*frame.bounds()):
            (self._tunnels if is_underground(stretch) else by_name[stretch.street]).append(
                frame.line(stretch.line)
            )
        for name, line in streets.beyond(steps):
            by_name[name].append(frame.line(line))
        self._inside = frame.box.shape.buffer(self.street_width, join_style="mitre")
        shown = self._inside.bounds
        self._streets = {
            name: shapely.get_parts(
                shapely.clip_by_rect(shapely.line_merge(shapely.multilinestrings(lines)), *shown)
            )
            for name, lines in by_name.items()
        }
        box, self._letter = frame.box, letter
        self._key = Box(box.left, box.top, 16, 16).shape if letter else key_box(box)
        self.space.take(self._key)

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """What is drawn meanwhile is cut off at the frame."""
        paper, box = self.paper, self.frame.box
        paper.set_fill_color(WHITE)
        paper.rect(box.left, box.top, box.width, box.height, "F")
        with (
            paper.rect_clip(box.left, box.top, box.width, box.height),
            paper.local_context(
                stroke_cap_style=StrokeCapStyle.ROUND, stroke_join_style=StrokeJoinStyle.ROUND
            ),
        ):
            yield
        self._draw_key()
        paper.pen(BLACK, 1.2 if self._letter else 0.6)
        paper.rect(box.left, box.top, box.width, box.height)

    def stroke(self, lines: Iterable[Any]) -> None:
        for line in filter(self._inside.intersects, lines):
            self.paper.polyline(shapely.get_coordinates(shapely.simplify(line, 0.15)).tolist())

    def draw_streets(self) -> None:
        self.paper.pen(GREY, 0.6, dash=1)
        self.stroke(self._tunnels)
        lines = [line for parts in self._streets.values() for line in parts]
        for ink, width in ((GREY, self.street_width + 1.5), (WHITE, self.street_width)):
            self.paper.pen(ink, width)
            self.stroke(lines)

    def write_names(self, wanted: Collection[str | None], near: Any, *, others: bool) -> None:
        """Names the `wanted` streets, at almost any price, or else the others where they fit."""
        size = float(np.clip(self.street_width * 0.72, 5.5, 8))
        for name, parts in self._streets.items():
            if name and len(parts) and (name in wanted) != others:
                text = self.paper.shortened(name, size, 170)
                self._write_name(text, size, parts, near, TAKEN if name in wanted else 25)

    def _write_name(self, text: str, size: float, parts: Any, near: Any, limit: float) -> None:
        width = self.paper.measure(text, size) + 2
        lengths = shapely.length(parts)
        counts = np.maximum(1, lengths // 9).astype(int)
        lines, whole = np.repeat(parts, counts), np.repeat(lengths, counts)
        along = whole * np.concatenate([(np.arange(n) + 0.5) / n for n in counts])
        start, middle, end = (
            shapely.get_coordinates(shapely.line_interpolate_point(lines, (along + d).clip(0)))
            for d in (-width / 2, 0, width / 2)
        )
        chord = np.hypot(*(end - start).T).clip(1e-6)
        heading, centre = (end - start) / chord[:, None], (start + middle + end) / 3
        bend = np.hypot(*((start + end) / 2 - middle).T)
        away = shapely.distance(near, shapely.points(centre))
        costs = 4 * bend + 0.8 * (width - chord) + np.minimum(away / 3, 20)
        costs[chord < 1] = np.inf
        across = to_the("left", heading)
        if limit == TAKEN:  # If the route leaves no room in the street, the name goes beside it.
            aside = across * (self.street_width / 2 + 4 + size / 2)
            centre = np.vstack([centre, centre + aside, centre - aside])
            heading, across = np.tile(heading, (3, 1)), np.tile(across, (3, 1))
            costs = np.concatenate([costs, costs + 14, costs + 14])
        spines = np.stack([centre - heading * width / 2, centre + heading * width / 2], axis=1)
        half = across[:, None] * size * 0.48
        places = shapely.polygons(np.hstack([spines + half, spines[:, ::-1] - half]))
        for _ in range(1 + int(lengths.sum() // _NAME_EVERY)):
            index, cost = self.space.best(places, costs)
            if cost >= limit:
                return
            self.space.take(places[index])
            (x, y), (dx, dy) = centre[index].tolist(), heading[index].tolist()
            with self.paper.rotation(-degrees(atan(dy / (dx or 1e-9))), x, y):
                self.paper.set_fill_color(WHITE)
                self.paper.rect(x - width / 2, y - size * 0.45, width, size * 0.9, "F")
                self.paper.put(x, y - size / 2, text, size, align="centre")
            costs[np.hypot(*(centre - centre[index]).T) < _NAME_EVERY * 0.7] = np.inf
            limit = min(limit, 12)

    def _draw_key(self) -> None:
        paper, scale = self.paper, self.frame.scale
        left, top, right, bottom = self._key.bounds
        paper.pen(DARK, 0.4)
        paper.rect(left, top, right - left, bottom - top, "DF")
        if self._letter:
            paper.put((left + right) / 2, top + 2.5, self._letter, 11, bold=True, align="centre")
            return
        bars = _SCALE_BARS[paper.job.whole.settings.display.units]
        metres, label = max((bar for bar in bars if bar[0] * scale <= 72), default=bars[0])
        start, end, y = left + 38, left + 38 + metres * scale, bottom - 5
        paper.pen(BLACK, 0.8, BLACK)
        paper.polyline([(start, y - 3), (start, y), (end, y), (end, y - 3)])
        paper.put((start + end) / 2, top + 4, label, 7, align="centre")
        x, y = left + 11, top + 11
        with paper.rotation(-self.frame.north, x, y):
            paper.polygon([(x, y - 8), (x + 4, y + 7), (x, y + 4), (x - 4, y + 7)], style="F")
        paper.put(x + 10, y - 4, "N", 8, bold=True)
