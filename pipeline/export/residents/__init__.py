"""The `residents` export: a folder that tells when each side of each street is swept."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

from pipeline.export.dates import unpublished_dates
from pipeline.export.job import ExportJob
from pipeline.export.residents.calendar_files import CalendarFiles
from pipeline.export.residents.page import write_page
from pipeline.export.residents.sides import street_sides


def write(job: ExportJob) -> bytes:
    """A zip of index.html and calendars/. It names no crew, zone or plan, and holds no link."""
    dates = job.dates or unpublished_dates(job.whole)
    sides = street_sides(job.plan.kerbs, job.whole)
    calendars = CalendarFiles(dates, job.language)
    files = {side.file: content for side in sides if (content := calendars.write(side))}
    out = io.BytesIO()
    with ZipFile(out, "w", ZIP_DEFLATED) as archive:
        archive.writestr("index.html", write_page(job, sides, dates, files))
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()
