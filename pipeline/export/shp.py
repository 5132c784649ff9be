"""A zip with a shapefile for each table."""

import io
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from pipeline.export.geojson import CREDIT
from pipeline.export.gpkg import to_frame
from pipeline.export.job import ExportJob
from pipeline.export.tables import Cell, map_tables

_FIELD_BYTES = 254


def write(job: ExportJob) -> bytes:
    out = io.BytesIO()
    with TemporaryDirectory() as folder, ZipFile(out, "w", ZIP_DEFLATED) as archive:
        for table in map_tables(job):
            clipped = replace(table, rows=[tuple(map(_clip, row)) for row in table.rows])
            to_frame(clipped).to_file(Path(folder, f"{table.name}.shp"), encoding="UTF-8")
        for path in sorted(Path(folder).iterdir()):
            archive.write(path, path.name)
        archive.writestr("attribution.txt", f"{CREDIT}\n")
    return out.getvalue()


def _clip(cell: Cell) -> Cell:
    return cell.encode()[:_FIELD_BYTES].decode(errors="ignore") if isinstance(cell, str) else cell
