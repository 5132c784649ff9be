"""GeoPackages and shapefiles, read by GDAL from copies under names of our own."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import shapely

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.outlines import Outline, in_degrees, name_among

SHAPEFILE_MARK = b"\0\0\x27\x0a"
_MOST_FEATURES = 20 * limits.MAX_ZONES
_UNDEFINED_SYSTEM = "undefined"


def geopackage_outlines(content: bytes) -> list[Outline]:
    return _read({".gpkg": content}, ".gpkg")


def shapefile_outlines(parts: Mapping[str, bytes]) -> list[Outline]:
    """`parts` maps each suffix, such as `.dbf`, to that file's content."""
    if ".shx" not in parts:
        raise InputError("zonefile.lone_shapefile")
    # GDAL goes by content, and some of the formats it knows can point at other files.
    if not parts[".shp"].startswith(SHAPEFILE_MARK):
        raise InputError("zonefile.damaged")
    outlines = _read(parts, ".shp")
    return outlines if ".cpg" in parts else [o._replace(name=_redecoded(o.name)) for o in outlines]


def _redecoded(name: str) -> str:
    """Without a .cpg file GDAL takes the text for Latin-1, though it is often UTF-8."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return name.encode("latin-1").decode(encoding)
        except UnicodeError:
            continue
    return name


def _read(parts: Mapping[str, bytes], main: str) -> list[Outline]:
    # Imported late: pandas and GDAL take a second to load, and most zones are GeoJSON.
    import geopandas

    outlines = []
    with TemporaryDirectory(prefix="sweepplan-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        path = Path(folder, f"zones{main}")
        for suffix, content in parts.items():
            path.with_suffix(suffix).write_bytes(content)
        try:
            layers = geopandas.list_layers(path).dropna()
            # A project's GeoPackage often holds its streets and depots too.
            areas = layers[layers.geometry_type.str.contains("Polygon|Surface|Unknown|Collection")]
            for layer in (layers if areas.empty else areas).name:
                frame = geopandas.read_file(
                    path, layer=layer, rows=_MOST_FEATURES + 1, on_invalid="fix"
                )
                if len(frame) > _MOST_FEATURES:
                    raise InputError("zonefile.too_many", limit=limits.MAX_ZONES)
                rows = zip(frame.to_dict("records"), frame.geometry, strict=True)
                found = [Outline(name_among(fields), geometry) for fields, geometry in rows]
                known = frame.crs and not frame.crs.name.lower().startswith(_UNDEFINED_SYSTEM)
                outlines += in_degrees(found, frame.crs.to_wkt() if known else None)
        except (AttributeError, RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
            raise InputError("zonefile.damaged") from error
    return outlines
