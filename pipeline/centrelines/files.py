"""Tells a GIS file from an OSM file by content, and takes the street layer out of it."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import shapely
from pydantic import ValidationError

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.archives import UNPACKING_ERRORS, ZIP_MARKS, real_files, unzip
from pipeline.inputs.columns import Choices
from pipeline.inputs.complaints import shown
from pipeline.inputs.gis_files import FLATGEOBUF_MARK, GEOPACKAGE_MARK, LINES, SHAPEFILE_MARK
from pipeline.inputs.names import fold
from pipeline.inputs.outlines import Outline
from pipeline.inputs.text import opening_text
from pipeline.inputs.zone_files import zipped_outlines

_CHOICES_FILE = "sweepplan.choices"
_HEAD_BYTES = 16384
_OPENERS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open,
}  # fmt: skip
_MARKS = {SHAPEFILE_MARK: ".shp", GEOPACKAGE_MARK: ".gpkg", FLATGEOBUF_MARK: ".fgb"}
_GIS_JSON = re.compile(r'"features"\s*:|"type"\s*:\s*"Feature(Collection)?"|"esriGeometry')
_STREET_LAYER = re.compile("cent(er|re)_?line|street|road|calle|ejes|vial|voie|rue|strass")
_OWN_WORDS = ("no_system", "wrong_system", "unknown_system", "swapped", "partial", "links")
"""The zone reader's refusals that the centrelines' catalogue words anew."""


class Layer(NamedTuple):
    """`names` are those of all the file's line layers. `choices` are those it was read with."""

    features: list[Outline]
    name: str
    names: tuple[str, ...]
    choices: Choices


def is_centrelines(path: Path) -> bool:
    """Whether it is a GIS file. What is damaged or missing is left to the OSM reader to refuse."""
    try:
        with _opened(path) as file:
            head = file.read(_HEAD_BYTES)
        if not head.startswith(ZIP_MARKS):
            return bool(_suffix(head))
        with zipfile.ZipFile(path) as archive:
            members = real_files(archive)
            if any(m.filename.lower().endswith((".osm", ".pbf")) for m in members):
                return False
            heads = (archive.open(member).read(_HEAD_BYTES) for member in members)
            return any(m.filename.endswith(".gdbtable") for m in members) or any(
                map(_suffix, heads)
            )
    except UNPACKING_ERRORS:
        return False


def require_centrelines(path: Path) -> None:
    """Raises InputError for any other file."""
    limits.check_file(path, limits.MAX_UPLOAD_BYTES)
    if not is_centrelines(path):
        raise InputError("centrelines.not_centrelines")


def read_layer(path: Path, choices: Choices | None = None) -> Layer:
    """The layer of streets, in degrees. Without `choices`, those bundled with the file count."""
    files = _files(path)
    try:
        choices = choices or Choices.model_validate_json(files.get(_CHOICES_FILE, b"{}"))
        features = zipped_outlines(files, LINES)
    except ValidationError as error:
        raise InputError("map.damaged") from error
    except InputError as error:
        raise _as_about_streets(error) from error
    layers: dict[str, list[Outline]] = defaultdict(list)
    for feature in features:
        layers[feature.layer].append(feature)
    lines = {name: sum(map(_is_line, own)) for name, own in layers.items()}
    names = tuple(name for name in layers if lines[name])
    if not names:
        raise InputError("centrelines.no_lines")
    fitting = [name for name in names if fold(name) == fold(choices.sheet or name)]
    if not fitting:
        raise InputError("sheet.no_such_sheet", sheet=shown(choices.sheet), sheets=", ".join(names))
    best = max(fitting, key=lambda name: (bool(_STREET_LAYER.search(fold(name))), lines[name]))
    return Layer(layers[best], best, names, choices)


def bundled(path: Path, choices: Choices) -> bytes:
    """One zip of the file and the planner's corrections, which is read like any other map."""
    require_centrelines(path)
    files = {**_files(path), _CHOICES_FILE: choices.model_dump_json().encode()}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in files.items():
            # A ZipInfo has a fixed date, so equal bundles are equal bytes and share a cached town.
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED, 1)
    return content.getvalue()


def _opened(path: Path) -> Any:
    with path.open("rb") as file:
        head = file.read(8)
    opener = next((opener for mark, opener in _OPENERS.items() if head.startswith(mark)), None)
    return opener(path) if opener else path.open("rb")


def _suffix(head: bytes) -> str | None:
    text = opening_text(head[:_HEAD_BYTES])
    if text.startswith(("{", "[", "\x1e")) and _GIS_JSON.search(text):
        return ".geojson"
    if text.startswith("<") and re.search(r"<kml\b", text):
        return ".kml"
    return next((suffix for mark, suffix in _MARKS.items() if head.startswith(mark)), None)


def _files(path: Path) -> Mapping[str, bytes]:
    """The file's parts, unpacked, under names that tell their format."""
    limits.check_file(path, limits.MAX_UPLOAD_BYTES)
    try:
        with _opened(path) as file:
            content = file.read(limits.MAX_UNPACKED_BYTES + 1)
    except UNPACKING_ERRORS as error:
        raise InputError("file.damaged_archive") from error
    if len(content) > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError("file.unpacks_too_large", limit=limit)
    if content.startswith(ZIP_MARKS):
        return unzip(content, limits.MAX_UNPACKED_BYTES)
    files = {f"streets{_suffix(content)}": content}
    if content.startswith(SHAPEFILE_MARK):
        for part in path.parent.iterdir():
            suffix = PurePosixPath(part.name.lower()).suffix
            if part.stem == path.stem and suffix in (".shx", ".dbf", ".prj", ".cpg"):
                files[f"streets{suffix}"] = limits.read_limited(part, limits.MAX_UPLOAD_BYTES)
    return files


def _is_line(feature: Outline) -> bool:
    return feature.geometry is not None and bool(shapely.get_dimensions(feature.geometry) == 1)


def _as_about_streets(error: InputError) -> InputError:
    catalogue, _, code = error.notice.code.partition(".")
    if catalogue != "zonefile" or code == "lone_shapefile":
        return InputError(error.notice.code, **error.notice.values)
    if code in _OWN_WORDS:
        return InputError(f"centrelines.{code}", **error.notice.values)
    if code == "too_many":
        return InputError("map.too_many_streets", limit=limits.MAX_STREETS)
    return InputError(
        "map.bad_json" if code == "bad_line" else "map.damaged", **error.notice.values
    )
