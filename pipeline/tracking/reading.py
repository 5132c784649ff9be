"""Reads a file of traces, whichever kind it is."""

from datetime import tzinfo
from pathlib import Path

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.account import Account, Imported
from pipeline.inputs.columns import Choices
from pipeline.inputs.text import decode
from pipeline.model.plan import Point
from pipeline.tracking.gpx_file import read_gpx
from pipeline.tracking.table_file import read_table
from pipeline.tracking.traces import Trace

MAX_TRACE_BYTES = 30 * limits.MEGABYTE
"""Of GPX. A table has the limit of all tables."""


def read_traces(
    path: Path, near: Point, zone: tzinfo, choices: Choices | None = None, name: str | None = None
) -> Imported[Trace]:
    """A trace for each vehicle in a GPX, CSV or XLSX file. Its content says which it is.

    `near` is a place in the town. `zone` is that of a table's times, where they name none.
    A vehicle that the file does not name is called `name`, or else after the file.
    """
    content, name = limits.read_limited(path, MAX_TRACE_BYTES), name or path.stem
    if (
        not content[:200]
        .replace(b"\0", b"")
        .lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
        .startswith(b"<")
    ):
        return read_table(path, name, near, zone, choices)
    traces, remarks = read_gpx(decode(content), name)
    if not traces:
        raise InputError("trace.no_fixes", file=name)
    account = Account((), "", (), 0, (), sum(map(len, traces)), remarks=tuple(remarks))
    return Imported(tuple(traces), account)
