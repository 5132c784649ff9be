"""A GeoPackage with a layer for each table."""

from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas
from shapely.geometry import shape

from pipeline.export.geojson import CREDIT
from pipeline.export.job import ExportJob
from pipeline.export.tables import Table, map_tables


def to_frame(table: Table) -> geopandas.GeoDataFrame:
    shapes = [shape({"type": table.geometry, "coordinates": each}) for each in table.shapes]
    return geopandas.GeoDataFrame(table.rows, columns=table.columns, geometry=shapes, crs=4326)


def write(job: ExportJob) -> bytes:
    return write_layers(map_tables(job))


def write_layers(tables: list[Table]) -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, "plan.gpkg")
        for table in tables:
            to_frame(table).to_file(
                path,
                layer=table.name,
                layer_options={"DESCRIPTION": CREDIT},
                # The GDAL inside many installed QGIS releases warns about later versions.
                dataset_options={"VERSION": "1.2"},
            )
        return path.read_bytes()
