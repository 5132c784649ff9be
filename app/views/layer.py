"""GeoJSON features that can be asked for by area and zoom."""

import gzip
import json
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely.geometry import mapping

from pipeline.export.geojson import CREDIT, Json
from pipeline.model.plan import Line, Shape

Box: TypeAlias = tuple[float, float, float, float]
"""West, south, east, north."""

FULL_DETAIL_ZOOM = 17


def lines_of(lines: Sequence[Line]) -> Any:
    """An array of shapely lines. Building them one at a time is ten times slower."""
    if not lines:
        return np.empty(0, dtype=object)
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return shapely.linestrings([point for line in lines for point in line], indices=owners)


def area_of(shape: Shape) -> Any:
    return shapely.MultiPolygon([(rings[0], rings[1:]) for rings in shape])


def simplified(geometries: Any, zoom: int) -> list[Json]:
    """GeoJSON geometries without the detail that is under a pixel at this web-map zoom."""
    if zoom < FULL_DETAIL_ZOOM:
        half_pixel = 360 / 512 / 2**zoom
        decimals = 6 if zoom > 13 else 5
        geometries = shapely.simplify(geometries, half_pixel)
        geometries = shapely.transform(geometries, lambda points: points.round(decimals))
    if not (shapely.get_type_id(geometries) == shapely.GeometryType.LINESTRING).all():
        return [mapping(geometry) for geometry in geometries]
    points = shapely.get_coordinates(geometries).tolist()
    ends = np.cumsum(shapely.get_num_coordinates(geometries)).tolist()
    return [
        {"type": "LineString", "coordinates": points[start:end]}
        for start, end in zip([0, *ends], ends, strict=False)
    ]


def features(geometries: Iterable[Json], properties: Iterable[Json]) -> list[Json]:
    return [
        {"type": "Feature", "geometry": geometry, "properties": values}
        for geometry, values in zip(geometries, properties, strict=True)
    ]


def collection(members: list[Json]) -> Json:
    return {"type": "FeatureCollection", "attribution": CREDIT, "features": members}


def pack(document: object) -> bytes:
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    return gzip.compress(text.encode(), compresslevel=4, mtime=0)


class Layer:
    def __init__(
        self, geometries: Any, properties: Sequence[Json], from_zoom: Sequence[int] | None = None
    ) -> None:
        """`from_zoom` is the least zoom at which each feature is worth drawing."""
        self.geometries = np.asarray(geometries, dtype=object)
        self.properties = properties
        self._bounds = shapely.bounds(self.geometries)
        self._from_zoom = np.asarray(from_zoom or [0] * len(self.geometries))

    def within(self, box: Box | None, zoom: int = FULL_DETAIL_ZOOM) -> Any:
        """The indexes of the features whose bounding boxes touch `box`."""
        shown = self._from_zoom <= zoom
        if box is not None:
            west, south, east, north = self._bounds.T
            shown &= (east >= box[0]) & (north >= box[1]) & (west <= box[2]) & (south <= box[3])
        return np.flatnonzero(shown)

    def view(self, box: Box | None, zoom: int) -> Json:
        chosen = self.within(box, zoom)
        geometries = simplified(self.geometries[chosen], zoom)
        return collection(features(geometries, (self.properties[index] for index in chosen)))
