"""Everyone's directions in one CSV table."""

import csv
import io

from pipeline.export import tables
from pipeline.export.job import ExportJob
from pipeline.export.tables import Cell, Table

# With their full-width forms, which spreadsheets in East Asian locales also take for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write(job: ExportJob) -> bytes:
    return write_table(tables.directions(job))


def write_table(table: Table) -> bytes:
    out = io.StringIO()
    # Quoted, so that a semicolon in a name starts no new cell where that is the list separator.
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(table.columns)
    writer.writerows([_as_text(cell) for cell in row] for row in table.rows)
    return out.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def looks_like_formula(text: str) -> bool:
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS)


def _as_text(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and looks_like_formula(cell) else cell
