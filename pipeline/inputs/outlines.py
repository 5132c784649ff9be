"""What every format of zone file comes down to: named geometries in longitude and latitude."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from pipeline.core.errors import InputError
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold

_NAME_FIELDS = ("name", "nombre", "zone", "zona", "nom", "nome", "title", "label")
_WEAKER_NAME_FIELDS = ("district", "distrito", "barrio", "sector", "ward", "id")


class Outline(NamedTuple):
    name: str
    geometry: shapely.Geometry | None


def name_among(fields: Mapping[str, object]) -> str:
    """The value of the field likeliest to be the name, or "" where none is."""
    texts = {fold(str(key)): _text(value) for key, value in fields.items()}
    compound = sorted(key for key in texts if "name" in key or key.startswith("nom"))
    keys = (*_NAME_FIELDS, *compound, *_WEAKER_NAME_FIELDS)
    return next((texts[key] for key in keys if texts.get(key)), "")


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}" if np.isfinite(value) else ""
    return str(value).strip() if isinstance(value, str | int) else ""


def in_degrees(outlines: Sequence[Outline], system: str | None) -> list[Outline]:
    """Reproject from `system`. With none, the numbers must already be degrees."""
    geometries = shapely.force_2d(np.array([o.geometry for o in outlines], dtype=object))
    points = shapely.get_coordinates(geometries)
    if system:
        try:
            transformer = Transformer.from_crs(CRS(system), "OGC:CRS84", always_xy=True)
            points = np.column_stack(transformer.transform(*points.T.tolist()))
        except ProjError as error:
            raise InputError("zonefile.unknown_system", system=shown(system)) from error
    if not (np.abs(points) <= (360, 90)).all():
        raise InputError("zonefile.wrong_system" if system else "zonefile.no_system")
    points[:, 0] = np.where(np.abs(points[:, 0]) > 180, points[:, 0] % 360, points[:, 0])
    if len(points) and np.ptp(points[:, 0]) > 180 and np.ptp(points[:, 0] % 360) < 90:
        points[:, 0] %= 360  # The town straddles the antimeridian.
    moved = shapely.set_coordinates(geometries, points)
    return [Outline(o.name, geometry) for o, geometry in zip(outlines, moved, strict=True)]
