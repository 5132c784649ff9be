"""Metres on a plane that touches the globe at the town."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np
import shapely
from pyproj import Proj

from pipeline.core.arrays import Floats, Ints
from pipeline.model.plan import Point, Shape

Item = TypeVar("Item")


class Projection:
    """Azimuthal equidistant, so it holds at the poles and across the antimeridian."""

    def __init__(self, points: Sequence[Point] | Floats) -> None:
        lon, lat = np.asarray(points).T
        turned = (lon - lon[0] + 180) % 360 - 180
        centre = (lon[0] + np.median(turned) + 180) % 360 - 180
        self._proj = Proj(proj="aeqd", lon_0=centre, lat_0=np.median(lat), ellps="WGS84")

    def to_metres(self, points: Sequence[Point] | Floats) -> Floats:
        lon, lat = np.asarray(points, dtype=float).reshape(-1, 2).T
        # pyproj warns of an array of one, which it takes for a number.
        columns = (lon, lat) if len(lon) > 1 else (lon.tolist(), lat.tolist())
        return np.column_stack(self._proj(*columns))

    def to_degrees(self, points: Sequence[Point] | Floats) -> list[Point]:
        x, y = np.asarray(points, dtype=float).reshape(-1, 2).T
        lons, lats = np.round(self._proj(x.tolist(), y.tolist(), inverse=True), 7).tolist()
        return list(zip(lons, lats, strict=True))

    def to_area(self, shape: Shape) -> shapely.Geometry:
        polygons = [shapely.Polygon(rings[0], rings[1:]) for rings in shape]
        projected = shapely.transform(shapely.MultiPolygon(polygons), self.to_metres)
        area = shapely.make_valid(projected, method="structure", keep_collapsed=False)
        shapely.prepare(area)
        return area

    def to_shape(self, area: shapely.Geometry) -> Shape:
        """Rings wind as RFC 7946 asks: outer ones anticlockwise."""
        return self.to_shapes([area])[0]

    def to_shapes(self, areas: Sequence[shapely.Geometry]) -> list[Shape]:
        """Far quicker than one at a time."""
        parts, owners = shapely.get_parts(shapely.orient_polygons(areas), return_index=True)
        is_polygon = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
        kept = is_polygon & ~shapely.is_empty(parts)
        rings = shapely.get_rings(parts[kept])
        points = self.to_degrees(shapely.get_coordinates(rings))
        lines = _in_groups(points, shapely.get_num_coordinates(rings))
        polygons = _in_groups(lines, shapely.get_num_interior_rings(parts[kept]) + 1)
        return _in_groups(polygons, np.bincount(owners[kept], minlength=len(areas)))


def _in_groups(items: Sequence[Item], sizes: Ints) -> list[tuple[Item, ...]]:
    return [tuple(items[start:end]) for start, end in pairwise([0, *sizes.cumsum().tolist()])]
