"""GIS files that are read by GDAL from copies under names of our own."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import shapely

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.outlines import Outline, in_degrees, outline_of
from pipeline.inputs.text import decode

SHAPEFILE_MARK = b"\0\0\x27\x0a"
GEOPACKAGE_MARK = b"SQLite format 3\0"
FLATGEOBUF_MARK = b"fgb\x03fgb"
_COPY = "copy"
_UNDEFINED_SYSTEM = "undefined"
_DBF_CODE_PAGE = slice(29, 30)
_UNNAMED_CODE_PAGES = (b"", b"\0", b"\x57")  # 0x57 is "whatever this computer uses".
# What makes GDAL take a file for a description of other files or services, whatever its name.
LINKS = re.compile(
    rb"<\s*(?:OGRVRT|OGRWFS|VRTDataset|GDAL_|WFS_Capab|wfs:WFS_Capab)|gdal_streamed_alg"
    rb"|using\W+Virtual(?:OGR|Shape|Text|Dbf|XL|GeoJSON|Postgres)|ogr_datasource_load",
    re.IGNORECASE,
)


class Wanted(NamedTuple):
    """Which layers to prefer, by a pattern of their geometry type, and how large they may be."""

    types: str
    most_features: int
    most_bytes: int
    with_row_ids: bool = False
    """Whether a database's own key is read, as the field `fid`."""


AREAS = Wanted("Polygon|Surface", 20 * limits.MAX_ZONES, limits.MAX_ZONE_FILE_BYTES)
LINES = Wanted("Line|Curve$", limits.MAX_STREETS, limits.MAX_UPLOAD_BYTES, with_row_ids=True)


def geopackage_outlines(content: bytes, wanted: Wanted = AREAS) -> list[Outline]:
    """Also reads SpatiaLite."""
    suffix = ".gpkg" if b"gpkg_contents" in content else ".sqlite"
    return gdal_outlines({suffix: content}, suffix, wanted=wanted)


def shapefile_outlines(parts: Mapping[str, bytes], wanted: Wanted = AREAS) -> list[Outline]:
    """`parts` maps each suffix, such as `.dbf`, to that file's content."""
    if ".shx" not in parts:
        raise InputError("zonefile.lone_shapefile")
    # GDAL goes by content, and some of the formats it knows can point at other files.
    if not parts[".shp"].startswith(SHAPEFILE_MARK):
        raise InputError("zonefile.damaged")
    is_named = parts.get(".dbf", b"")[_DBF_CODE_PAGE] not in _UNNAMED_CODE_PAGES
    if is_named or parts.get(".cpg", b"").strip():
        return gdal_outlines(parts, ".shp", wanted=wanted)
    return _redecoded(gdal_outlines({**parts, ".cpg": b"ISO-8859-1"}, ".shp", wanted=wanted))


def _redecoded(outlines: list[Outline]) -> list[Outline]:
    """Read as Latin-1, the text still has its bytes, from which the code page can be told."""
    texts = list({text for outline in outlines for pair in outline.fields.items() for text in pair})
    decoded = decode("\0".join(["ascii", *texts]).encode("latin-1")).split("\0")[1:]
    meant = dict(zip(texts, decoded, strict=True))
    return [
        outline_of({meant[key]: meant[text] for key, text in o.fields.items()}, o.geometry)
        for o in outlines
    ]


def gdal_outlines(
    parts: Mapping[str, bytes],
    main: str,
    driver: str = "",
    system: str | None = None,
    *,
    wanted: Wanted = AREAS,
    **options: str,
) -> list[Outline]:
    """Every wanted layer of the file whose parts, by suffix, are copied to an empty folder.

    A suffix such as `.gdb/gdb` makes a folder. `driver` is a prefix such as `CSV:`, `system` serves
    where the file names none, and `options` are the driver's own.
    """
    if any(LINKS.search(content) for content in parts.values()):
        raise InputError("zonefile.links")
    # Imported late: pandas and GDAL take a second to load, and most zones are GeoJSON.
    import geopandas

    outlines = []
    with TemporaryDirectory(prefix="sweepplan-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        path = f"{driver}{Path(folder, _COPY + main)}"
        for suffix, content in parts.items():
            copy = Path(folder, _COPY + suffix)
            copy.parent.mkdir(exist_ok=True)
            copy.write_bytes(content)
        try:
            layers = geopandas.list_layers(path)
            layers = layers.fillna("Unknown") if driver else layers.dropna()
            # A project's GeoPackage often holds its streets and depots too.
            fit = layers[layers.geometry_type.str.contains(f"{wanted.types}|Unknown|Collection")]
            keyed = wanted.with_row_ids and main in (".gpkg", ".gdb", ".sqlite")
            for layer in (layers if fit.empty else fit).name:
                frame = geopandas.read_file(
                    path, layer=layer, rows=wanted.most_features + 1, on_invalid="fix",
                    fid_as_index=keyed, **options,
                )  # fmt: skip
                if len(frame) > wanted.most_features:
                    raise InputError("zonefile.too_many", limit=limits.MAX_ZONES)
                if keyed and "fid" not in frame:
                    frame["fid"] = frame.index
                rows = zip(frame.to_dict("records"), frame.geometry, strict=True)
                name = "" if layer == _COPY else str(layer)
                found = [outline_of(fields, shape)._replace(layer=name) for fields, shape in rows]
                known = frame.crs and not frame.crs.name.lower().startswith(_UNDEFINED_SYSTEM)
                outlines += in_degrees(found, frame.crs.to_wkt() if known else system)
        except UnicodeError as error:
            raise InputError("file.unknown_code_page") from error
        except (AttributeError, RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
            raise InputError("zonefile.damaged") from error
    return outlines
