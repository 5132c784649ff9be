"""Kerb planned and swept, and loads tipped, by month and zone: as a workbook or on paper."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from pipeline.core.messages import Language, say
from pipeline.core.units import Units, shown_in, to_km
from pipeline.export.book.paper import DARK, GREY, MARGIN, PALE, Paper, blank_paper
from pipeline.export.job import ExportJob
from pipeline.export.job import Paper as PaperSize
from pipeline.export.tables import Cell, Table
from pipeline.export.xlsx import write_tables
from pipeline.model.plan import Plan

_ROW, _SIZE = 15, 8.5
_LABEL_WIDTHS = (46, 82)


class Tally(NamedTuple):
    """One zone on one date. Lengths are metres of kerb. `extra` was swept but not due.

    `swept` and `uncertain` are by GPS, and `ticked` by the crews' word.
    """

    date: date
    zone: str
    planned: float = 0
    swept: float = 0
    uncertain: float = 0
    extra: float = 0
    ticked: float = 0
    loads: int = 0
    m3: float = 0
    tonnes: float = 0


class Load(NamedTuple):
    date: date
    zone: str
    crew: str
    time: str
    m3: float | None
    tonnes: float | None


@dataclass(frozen=True)
class Period:
    """`plan` gives the units. Any number of `tallies` may share a date and a zone."""

    plan: Plan
    name: str
    first: date
    last: date
    tallies: Sequence[Tally]
    loads: Sequence[Load]

    @property
    def units(self) -> Units:
        return self.plan.settings.display.units


def write_workbook(period: Period, language: Language) -> bytes:
    """A sheet each for months, dates and loads."""
    months, dates = (_table(period, language, by_month=by) for by in (True, False))
    rows: list[tuple[Cell, ...]] = [
        (str(load.date), load.time, load.zone, load.crew, _shown(period, load.m3, "m³"),
         _shown(period, load.tonnes, "t"))
        for load in period.loads
    ]  # fmt: skip
    loads = Table("loads", ("date", "time", "zone", "crew", *months.columns[-2:]), rows)
    return write_tables((months, dates, loads), language, period.name)


def write_pdf(period: Period, language: Language) -> bytes:
    """The months, with a word on what each column means."""
    table, plan = _table(period, language, by_month=True), period.plan
    size: PaperSize = "letter" if period.units == "us" else "a4"
    job = ExportJob(plan, plan, language, period.name, size, {}, False, False, ())
    with blank_paper(job) as paper:
        paper.titled_page(say("coverage.report", language), bookmark=False)
        dates = say("coverage.period", language, first=str(period.first), last=str(period.last))
        name = paper.shortened(period.name, 11, 300)
        paper.put(MARGIN, MARGIN + 28, f"{name} · {dates}", 11, ink=DARK)
        top = _headings(paper, table, MARGIN + 58)
        for row in table.rows:
            if top + _ROW > paper.bottom:
                paper.add_page()
                top = _headings(paper, table, MARGIN)
            is_total = say("coverage.total", language) in row[:2]
            for column, cell in enumerate(row):
                _put(paper, table, column, top + 3, _text(cell, language), bold=is_total)
            top += _ROW
            paper.pen(GREY if is_total else PALE, 0.5)
            paper.line(MARGIN, top, paper.right, top)
        for line in ("", *paper.wrap(say("coverage.method", language), 9, paper.right - MARGIN)):
            if top + 12 > paper.bottom:
                paper.add_page()
                top = MARGIN
            paper.put(MARGIN, top, line, 9, ink=DARK)
            top += 12
        return bytes(paper.output())


def _table(period: Period, language: Language, *, by_month: bool) -> Table:
    total = say("coverage.total", language)
    loads = (
        Tally(x.date, x.zone, loads=1, m3=x.m3 or 0, tonnes=x.tonnes or 0) for x in period.loads
    )
    tallies = [*period.tallies, *loads]
    groups: dict[str, dict[str, list[Tally]]] = {}
    for tally in sorted(tallies):
        when = tally.date.isoformat()[: 7 if by_month else None]
        groups.setdefault(when, {}).setdefault(tally.zone, []).append(tally)
    rows = []
    for when, zones in groups.items():
        rows += [(when, zone, *_sums(period, zones[zone])) for zone in sorted(zones)]
        if by_month and len(zones) > 1:
            rows.append((when, total, *_sums(period, (t for own in zones.values() for t in own))))
    if by_month and len(groups) != 1:
        rows.append((total, "", *_sums(period, tallies)))
    long, amounts = ("mi", ("yd3", "tons")) if period.units == "us" else ("km", ("m3", "tonnes"))
    columns = (
        "month" if by_month else "date", "zone", f"planned_{long}", f"gps_{long}", "gps_share",
        f"uncertain_{long}", f"extra_{long}", f"ticked_{long}", "loads", *amounts,
    )  # fmt: skip
    return Table("months" if by_month else "dates", columns, rows)


def _sums(period: Period, tallies: Iterable[Tally]) -> tuple[Cell, ...]:
    *lengths, loads, m3, tonnes = map(sum, zip((0,) * 8, *(t[2:] for t in tallies), strict=True))
    planned, swept, *rest = (_shown(period, to_km(metres), "km") for metres in lengths)
    share = round(100 * lengths[1] / lengths[0]) if lengths[0] else None
    return (
        planned,
        swept,
        share,
        *rest,
        loads,
        _shown(period, m3, "m³"),
        _shown(period, tonnes, "t"),
    )


def _shown(period: Period, amount: float | None, unit: str) -> float | None:
    return None if amount is None else round(float(shown_in(period.units, amount, unit)[0]), 2)


def _text(cell: Cell, language: Language) -> str:
    if isinstance(cell, float):
        return f"{cell:.1f}".replace(".", say("directions.decimal_mark", language))
    return "" if cell is None else str(cell)


def _width(paper: Paper, table: Table) -> float:
    return (paper.right - MARGIN - sum(_LABEL_WIDTHS)) / (len(table.columns) - 2)


def _put(paper: Paper, table: Table, column: int, top: float, text: str, *, bold: bool) -> None:
    if column < 2:
        text = paper.shortened(text, _SIZE, _LABEL_WIDTHS[column] - 4, bold)
        paper.put(MARGIN + column * _LABEL_WIDTHS[0], top, text, _SIZE, bold=bold)
    else:
        right = MARGIN + sum(_LABEL_WIDTHS) + (column - 1) * _width(paper, table)
        paper.put(right, top, text, _SIZE, bold=bold, align="right")


def _headings(paper: Paper, table: Table, top: float) -> float:
    """Returns where the rows begin."""
    words = [say(f"table.column_{column}", paper.job.language) for column in table.columns]
    lines = [paper.wrap(text, _SIZE, _width(paper, table) - 6) for text in words]
    bottom = top + 10 * max(map(len, lines)) + 3
    for column, own in enumerate(lines):
        for rank, line in enumerate(reversed(own), 1):
            _put(paper, table, column, bottom - 3 - 10 * rank, line, bold=False)
    paper.pen(DARK, 1)
    paper.line(MARGIN, bottom, paper.right, bottom)
    return bottom
