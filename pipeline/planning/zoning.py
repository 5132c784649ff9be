"""Proposes zones with equal work, whose borders follow the streets where there are blocks."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from pipeline.beats.turns import unit_turns
from pipeline.core.arcs import edge_of
from pipeline.core.arrays import Floats
from pipeline.core.errors import InputError
from pipeline.districts.district import centre_of
from pipeline.model.plan import Zone
from pipeline.planning.layout import frontages, lay_out
from pipeline.solvers.bisection import bisect
from pipeline.streets.town import Town

_MARGIN_METRES = 60
_GRID_METRES = 0.05
_SLIVER_AREA = 200


def propose_zones(town: Town, count: int) -> tuple[Zone, ...]:
    settings = town.settings.model_copy(update={"roster": ()})
    units = [unit for district in lay_out(town, (), settings) for unit in district.units]
    if count > len(units):
        raise InputError("planning.too_many_zones", zones=count, blocks=len(units))
    centres = np.array([centre_of(town, unit.kerbs) for unit in units])
    work = np.array(
        [unit.load(town) / len(unit_turns(town, unit, settings).patterns) for unit in units]
    )
    zone_of = np.zeros(len(units), int)
    for zone, members in enumerate(bisect(centres, work, count)):
        zone_of[members] = zone
    owned = np.array([(kerb, zone_of[k]) for k, unit in enumerate(units) for kerb in unit.kerbs])
    points, first = np.unique(frontages(town)[owned[:, 0]].round(1), axis=0, return_index=True)
    owners = owned[first, 1]

    islands = [
        f.polygon() for f, kind in zip(town.faces, town.face_kinds, strict=True) if kind != "block"
    ]
    island_zones = owners[KDTree(points).query(_middles(islands))[1]]
    faces = np.array([unit.area(town) for unit in units if unit.closed] + islands, object)
    face_zones = np.r_[zone_of[[unit.closed for unit in units]], island_zones]
    swept = [edge_of(arc) for arc, duty in enumerate(town.duties) if duty.service != "none"]
    extent = shapely.GeometryCollection(list(town.network.geometries[swept])).convex_hull
    extent = extent.buffer(_MARGIN_METRES, quad_segs=2)
    # Ground that is in no block goes to the zone of the nearest kerb.
    diagram = shapely.voronoi_polygons(shapely.MultiPoint(points), extend_to=extent, ordered=True)
    cells = shapely.make_valid(shapely.get_parts(diagram), method="structure")
    open_ground = shapely.difference(extent, _union(faces), grid_size=_GRID_METRES)
    zones, taken = [], shapely.Polygon()
    for zone in range(count):
        ground = shapely.intersection(
            _union(cells[owners == zone]), open_ground, grid_size=_GRID_METRES
        )
        area = _union([*_polygons(ground, 0), *faces[face_zones == zone]])
        area = shapely.MultiPolygon(_polygons(shapely.difference(area, taken), _SLIVER_AREA))
        taken = _union([taken, area])
        zones.append(Zone(f"Zone {zone + 1}", town.network.projection.to_shape(area.simplify(0))))
    return tuple(zones)


def _union(areas: object) -> shapely.Geometry:
    return shapely.union_all(areas, grid_size=_GRID_METRES)


def _polygons(area: shapely.Geometry, smallest: float) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(area) if part.area > smallest]


def _middles(areas: list[shapely.Geometry]) -> Floats:
    boxes = shapely.bounds(np.array(areas, object)).reshape(-1, 4)
    return np.asarray(np.nan_to_num(boxes[:, :2] + boxes[:, 2:]) / 2)
