"""The files that snippets may take for granted, by the names that the docs give them."""

import shutil
from functools import cache

import geopandas
import openpyxl
import osmium
from shapely import box

import pipeline
from tests.docs.snippets import ROOT
from tests.support.centrelines import collection, four_blocks
from tests.support.maps import grid
from tests.support.planning import plan_of
from tests.support.small_plan import at
from tests.support.village import OSM, ZONES


@cache
def staffed_plan():
    """Short shifts give nine blocks the sweepers S1 to S5 and more, and trucks T1 and T2."""
    return plan_of(grid(3, 3).town(sweepers={"max_minutes": 60}, roster=[{"name": "Ana Peña"}]))


def _plan_file(path):
    path.write_bytes(pipeline.export(staffed_plan(), "geojson"))


def _plan_folder(path):
    path.mkdir()
    _plan_file(path / "plan.geojson")


def _pbf(path):
    with osmium.SimpleWriter(path) as writer:
        for element in osmium.FileProcessor(osmium.io.FileBuffer(OSM, "osm")):
            writer.add(element)


def _zones(path):
    geopandas.GeoDataFrame.from_features(ZONES, crs="EPSG:4326").to_file(path)


def _districts(path):
    """The two halves of streets.geojson."""
    halves = [box(*at(x, -0.5), *at(x + 1.5, 2.5)) for x in (-0.5, 1)]
    geopandas.GeoDataFrame({"name": ["West", "East"]}, geometry=halves, crs=4326).to_file(path)


def _workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


FILES = {
    "town.osm": lambda path: path.write_bytes(OSM),
    "town.osm.pbf": _pbf,
    "streets.geojson": lambda path: path.write_text(collection(*four_blocks())),
    "zones.geojson": _zones,
    "districts.geojson": _districts,
    "zones.gpkg": _zones,
    "settings.toml": lambda path: path.write_text("trucks.count = 1"),
    "streets.xlsx": lambda path: _workbook(path, ["class", "effort"], ["residential", 1.2]),
    "sweeping.csv": lambda path: path.write_text("street,days,hours\nRow 1,Mon & Thu,8-10am"),
    "dates.csv": lambda path: path.write_text("district,date\nWest,2027-04-05\nEast,2027-04-06"),
    "staff.csv": lambda path: path.write_text("name,pace\nAna,1.1"),
    "complaints.xlsx": lambda path: _workbook(path, ["lon", "lat"], staffed_plan().piles[0].point),
    "plan.geojson": _plan_file,
    "out": _plan_folder,
    "docs": lambda path: shutil.copytree(ROOT / "docs/example", path / "example"),
}
