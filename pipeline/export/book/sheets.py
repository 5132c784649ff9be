"""A crew's sheet. Long work runs over several pages, each with a map of its own steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.export.book import marks
from pipeline.export.book.frame import Box
from pipeline.export.book.paper import BLACK, DARK, MARGIN, Paper
from pipeline.export.book.route_map import RouteMap, Style, use_style
from pipeline.model.plan import Terminus
from pipeline.model.settings import Side

_SIZE, _LEADING, _GAP = 9, 11, 4.5
_INDENT, _GUTTER, _TICK_BOX = 17, 14, 13
_QR_SIZE, _HEADING, _LEGEND = 66, 76, 22
_LEAST_MAP = 350
_MOST_LINES = 20


@dataclass(frozen=True)
class Sheet:
    title: str
    facts: Sequence[str]
    """Up to three lines under the title."""
    crew: str
    steps: Sequence[Direction]
    keep: Side
    """The side of the street on which the crew travels."""
    ends_at: Terminus | None = None
    """Set where the work ends somewhere other than where it began."""
    days: str | None = None
    """Tells apart, in the bookmarks, sheets that have the same title."""


def draw_sheet(paper: Paper, sheet: Sheet, places: Places) -> None:
    column = (paper.right - MARGIN - _GUTTER) / 2
    width = column - _INDENT - _TICK_BOX
    texts = [paper.wrap(step.text, _SIZE, width)[:_MOST_LINES] for step in sheet.steps]
    heights = [max(len(lines) * _LEADING, 12) + _GAP for lines in texts]
    top = MARGIN + _HEADING
    pages = share_out(heights, paper.bottom - top - _LEGEND - _LEAST_MAP)
    for count, (left, right) in enumerate(pages, 1):
        paper.add_page()
        if count == 1:
            paper.start_section(" · ".join(filter(None, (sheet.title, sheet.days))))
        _heading(paper, sheet, count, len(pages))
        tallest = max(sum(heights[index] for index in part) for part in (left, right))
        box = Box(MARGIN, top, paper.right - MARGIN, paper.bottom - top - _LEGEND - tallest)
        shown = range(left.start, right.stop)
        chart = RouteMap(paper, places, sheet.steps, shown, sheet.keep, sheet.ends_at)
        chart.draw(box)
        _legend(paper, top + box.height + 9, chart)
        for x, part in ((MARGIN, left), (MARGIN + column + _GUTTER, right)):
            y = top + box.height + _LEGEND
            for index in part:
                _step(paper, Box(x, y, column, 0), index + 1, sheet.steps[index], texts[index])
                y += heights[index]


def share_out(heights: Sequence[float], room: float) -> list[tuple[range, range]]:
    """The steps of each page's two columns: on as few pages as hold them, evenly filled."""

    def columns(limit: float) -> list[range]:
        starts, used = [0], 0.0
        for index, height in enumerate(heights):
            if used and used + height > limit:
                starts.append(index)
                used = 0
            used += height
        return [range(start, end) for start, end in pairwise([*starts, len(heights)])]

    wanted = 2 * -(-len(columns(room)) // 2)
    limit = sum(heights) / wanted
    while len(filled := columns(min(limit, room))) > wanted:
        limit += _LEADING / 2
    if len(filled) % 2:
        filled.append(range(len(heights), len(heights)))
    return list(zip(filled[::2], filled[1::2], strict=True))


def _heading(paper: Paper, sheet: Sheet, count: int, pages: int) -> None:
    address = paper.job.links.get(sheet.crew)
    width = paper.right - MARGIN - (_QR_SIZE + 80 if address else 0)
    title = sheet.title if pages == 1 else f"{sheet.title} ({count}/{pages})"
    paper.put(MARGIN, MARGIN, paper.shortened(title, 20, width, bold=True), 20, bold=True)
    for row, fact in enumerate(sheet.facts):
        paper.put(MARGIN, MARGIN + 27 + 14 * row, paper.shortened(fact, 10, width), 10)
    if address:
        left = paper.right - _QR_SIZE
        marks.qr_code(paper, left, MARGIN, _QR_SIZE, address)
        for row, line in enumerate(paper.wrap(paper.job.say("scan"), 7.5, 66)):
            paper.put(left - 9, MARGIN + 9.5 * row, line, 7.5, align="right", ink=DARK)


def _legend(paper: Paper, y: float, chart: RouteMap) -> None:
    actions, styles = {step.action for step in chart.steps}, chart.styles()
    entries: dict[Style, str] = {
        "work": "key_sweep" if "sweep" in actions else "key_drive",
        "way": "key_walk" if "walk" in actions else "key_drive",
        "elsewhere": "key_elsewhere",
    }
    x: float = MARGIN
    for style, key in entries.items():
        if style not in styles:
            continue
        use_style(paper, style)
        paper.line(x, y, x + 20, y)
        paper.put(x + 24, y - 3.7, paper.job.say(key), 7.5, ink=DARK)
        x += 38 + paper.measure(paper.job.say(key), 7.5)
    if any(chart.steps[index].pile for index in chart.shown):
        marks.pile(paper, x + 5, y + 0.5, 4.5)
        paper.put(x + 13, y - 3.7, paper.job.say("key_pile"), 7.5, ink=DARK)


def _step(paper: Paper, box: Box, number: int, step: Direction, lines: Sequence[str]) -> None:
    marks.number(paper, box.left + marks.NUMBER_RADIUS, box.top + _SIZE / 2 + 0.5, number)
    for row, line in enumerate(lines):
        paper.put(box.left + _INDENT, box.top + row * _LEADING, line, _SIZE)
    left = box.left + box.width - 8
    if step.kerbs or step.collects or step.call_out:
        paper.pen(BLACK, 0.5)
        paper.rect(left, box.top + 0.5, 8, 8)
    if step.pile and len(lines) > 1:
        marks.pile(paper, box.left + marks.NUMBER_RADIUS, box.top + _LEADING + 6.5, 4)
