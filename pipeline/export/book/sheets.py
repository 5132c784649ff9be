"""A crew's sheet. Long work runs over several pages, each with a map of its own steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pipeline.core.messages import say
from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.export.book import marks
from pipeline.export.book.frame import Box
from pipeline.export.book.paper import BLACK, DARK, MARGIN, PALE, Paper
from pipeline.export.book.route_map import RouteMap, Style, use_style
from pipeline.export.machines import CUES
from pipeline.model.plan import Terminus
from pipeline.model.settings import Side

_INDENT, _GUTTER, _TICK_BOX = 17, 14, 13
_QR_SIZE, _HEADING, _LEGEND = 66, 76, 22
_MOST_LINES = 20


@dataclass(frozen=True)
class _Layout:
    """The size of the directions' type, and the height that they leave to the map."""

    size: float
    least_map: float

    @property
    def leading(self) -> float:
        return self.size * 1.2

    def height(self, lines: Sequence[str]) -> float:
        return max(len(lines) * self.leading, 2 * marks.NUMBER_RADIUS) + self.size * 0.42


_ROOMY = _Layout(9, 350)
_TIGHTER = (_Layout(9, 300), _Layout(8.5, 280), _Layout(8, 250), _Layout(7.5, 215))
"""Used only where they bring a sheet down to one page."""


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
    has_brooms: bool = False
    """It is a machine's, even if this trip only drives."""


def draw_sheet(paper: Paper, sheet: Sheet, places: Places) -> None:
    column = (paper.right - MARGIN - _GUTTER) / 2
    width = column - _INDENT - _TICK_BOX
    top = MARGIN + _HEADING
    for layout in (_ROOMY, *_TIGHTER, _ROOMY):
        texts = [paper.wrap(step.text, layout.size, width)[:_MOST_LINES] for step in sheet.steps]
        heights = [layout.height(lines) for lines in texts]
        pages = share_out(heights, paper.bottom - top - _LEGEND - layout.least_map)
        if len(pages) != 2:
            break
    for count, (left, right) in enumerate(pages, 1):
        paper.add_page()
        if count == 1:
            paper.start_section(" · ".join(filter(None, (sheet.title, sheet.days))))
        _heading(paper, sheet, count, len(pages))
        tallest = max(sum(heights[index] for index in part) for part in (left, right))
        box = Box(MARGIN, top, paper.right - MARGIN, paper.bottom - top - _LEGEND - tallest)
        shown = range(left.start, right.stop)
        chart = RouteMap(
            paper, places, sheet.steps, shown, sheet.keep, sheet.ends_at, sheet.has_brooms
        )
        chart.draw(box)
        _legend(paper, top + box.height + 9, chart)
        for x, part in ((MARGIN, left), (MARGIN + column + _GUTTER, right)):
            y = top + box.height + _LEGEND
            for index in part:
                cell = Box(x, y, column, heights[index])
                _step(paper, cell, index + 1, sheet.steps[index], texts[index], layout)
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
        limit += _ROOMY.leading / 2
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
    if chart.has_brooms:
        entries |= {"work": "key_brooms_down", "way": "key_brooms_up"}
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


def _step(
    paper: Paper, box: Box, number: int, step: Direction, lines: Sequence[str], layout: _Layout
) -> None:
    if step.action in CUES:
        paper.set_fill_color(PALE)
        paper.rect(box.left - 2, box.top - 2.5, box.width + 4, box.height - 1, "F")
    marks.number(paper, box.left + marks.NUMBER_RADIUS, box.top + layout.size / 2 + 0.5, number)
    order = say(f"directions.brooms_{step.brooms}", paper.job.language) if step.brooms else ""
    for row, line in enumerate(lines):
        x, y = box.left + _INDENT, box.top + row * layout.leading
        for text in filter(None, line.partition(order) if order else (line,)):
            paper.put(x, y, text, layout.size, bold=text == order)
            x += paper.measure(text, layout.size, bold=text == order)
    left = box.left + box.width - 8
    if step.kerbs or step.collects or step.call_out:
        paper.pen(BLACK, 0.5)
        paper.rect(left, box.top + 0.5, 8, 8)
    if step.pile and len(lines) > 1:
        marks.pile(paper, box.left + marks.NUMBER_RADIUS, box.top + 16.5, 4)
