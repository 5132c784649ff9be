"""Nine blocks in three zones: the smallest town that exercises the whole service."""

from functools import cache

from pipeline.inputs.zones import zones_from_geojson
from pipeline.model.request import PlanRequest
from pipeline.planning.planner import make_plan
from tests.support.maps import grid

_SKETCH = grid(3, 3)
OSM = _SKETCH.xml()


def _strip(name, west, east):
    corners = [(west, -20), (east, -20), (east, 320), (west, 320), (west, -20)]
    ring = [list(_SKETCH.place(*corner)) for corner in corners]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


ZONES = {
    "type": "FeatureCollection",
    "features": [_strip("West", -20, 100), _strip("Middle", 100, 200), _strip("East", 200, 320)],
}


def village_town():
    return _SKETCH.town()


@cache
def village_plan():
    """The quick plan of the three zones, made in this process."""
    request = PlanRequest(zones=zones_from_geojson(ZONES)[0], effort="quick")
    return make_plan(village_town(), request)
