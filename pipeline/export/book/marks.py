"""The symbols of maps, lists and legends."""

from typing import Any

import numpy as np
import segno
import shapely

from pipeline.export.book.paper import BLACK, WHITE, Paper

NUMBER_RADIUS, TAG_HEIGHT = 6.2, 10.5
_ARROW_EVERY = 75


def number(paper: Paper, x: float, y: float, value: int) -> None:
    paper.pen(BLACK, 0.7)
    paper.circle(x, y, NUMBER_RADIUS, "DF")
    size = 7.5 if value < 100 else 5.8
    paper.put(x, y - size / 2, str(value), size, bold=True, align="centre")


def tag_width(paper: Paper, text: str) -> float:
    return paper.measure(text, 7, bold=True) + 5


def tag(paper: Paper, x: float, y: float, text: str) -> None:
    width = tag_width(paper, text)
    paper.pen(WHITE, 0.6, BLACK)
    paper.rect(x - width / 2, y - TAG_HEIGHT / 2, width, TAG_HEIGHT, "DF")
    paper.put(x, y - 3.5, text, 7, bold=True, align="centre", ink=WHITE)


def pile(paper: Paper, x: float, y: float, size: float = 5.5) -> None:
    paper.pen(WHITE, 0.7, BLACK)
    corners = [(x, y - size), (x + size, y + size * 0.7), (x - size, y + size * 0.7)]
    paper.polygon(corners, style="DF")


def arrows(paper: Paper, line: Any, size: float = 3.6) -> None:
    if line.length < 3 * size:
        return
    count = max(1, round(line.length / _ARROW_EVERY))
    along = (np.arange(count) + 0.6) * line.length / count
    tails, tips = (
        shapely.get_coordinates(shapely.line_interpolate_point(line, along + d))
        for d in (-size, size)
    )
    paper.pen(BLACK, 0.3, BLACK)
    for (x0, y0), (x1, y1) in zip(tails.tolist(), tips.tolist(), strict=True):
        dx, dy = (x1 - x0) * 0.42, (y1 - y0) * 0.42
        paper.polygon([(x1, y1), (x0 - dy, y0 + dx), (x0 + dy, y0 - dx)], style="F")


def qr_code(paper: Paper, left: float, top: float, size: float, address: str) -> None:
    rows = segno.make_qr(address, "m").matrix
    cell = size / len(rows)
    paper.set_fill_color(BLACK)
    for y, row in enumerate(rows):
        edges = np.flatnonzero(np.diff([0, *row, 0])).tolist()
        for start, end in zip(edges[::2], edges[1::2], strict=True):
            # The overlap keeps viewers from showing hairlines between the rows.
            paper.rect(left + start * cell, top + y * cell, (end - start) * cell, cell + 0.1, "F")
    paper.link(left, top, size, size, address)
