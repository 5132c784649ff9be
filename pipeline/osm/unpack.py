"""Takes a map out of its gzip, bzip2, xz or zip wrapping, within the limit on unpacked size."""

import bz2
import gzip
import lzma
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from typing import IO, Literal

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.archives import UNPACKING_ERRORS, ZIP_MARKS, real_files
from pipeline.inputs.text import opening_text
from pipeline.osm.pbf_file import is_pbf

Format = Literal["xml", "json", "pbf", "gzip", "bzip2", "xz", "zip"]

_HEAD_BYTES = 4096
_CHUNK_BYTES = 1 << 22
_MOST_WRAPPINGS = 3


def unpack(path: Path, scratch: Path) -> tuple[Path, Format]:
    """The plain map file and its format. Anything unpacked is written to `scratch`."""
    for depth in range(_MOST_WRAPPINGS + 1):
        with path.open("rb") as file:
            found = _require_format(file.read(_HEAD_BYTES))
        if found in ("xml", "json", "pbf"):
            return path, found
        target = scratch / f"unpacked-{depth}"
        with target.open("wb") as output:
            for chunk in _unpacked_chunks(path, found):
                output.write(chunk)
        path = target
    raise InputError("map.not_osm")


def _format_of(head: bytes) -> Format | None:
    if is_pbf(head):
        return "pbf"
    marks: dict[Format, bytes | tuple[bytes, ...]] = {
        "gzip": b"\x1f\x8b", "bzip2": b"BZh", "xz": b"\xfd7zXZ", "zip": ZIP_MARKS,
    }  # fmt: skip
    for wrapping, mark in marks.items():
        if head.startswith(mark):
            return wrapping
    openings: dict[str, Format] = {"<": "xml", "{": "json"}
    return openings.get(opening_text(head)[:1])


def _require_format(head: bytes) -> Format:
    found = _format_of(head)
    if found is None:
        is_blank = len(head) < _HEAD_BYTES and not opening_text(head)
        raise InputError("map.empty" if is_blank else "map.not_osm")
    return found


def _unpacked_chunks(path: Path, wrapping: Format) -> Iterator[bytes]:
    try:
        with _open(path, wrapping) as stream:
            chunk = stream.read(_HEAD_BYTES)
            _require_format(chunk)
            size = 0
            while chunk:
                size += len(chunk)
                _check_unpacked_size(size)
                yield chunk
                chunk = stream.read(_CHUNK_BYTES)
    except EOFError as error:
        raise InputError("map.truncated") from error
    except UNPACKING_ERRORS as error:
        raise InputError("file.damaged_archive") from error


@contextmanager
def _open(path: Path, wrapping: Format) -> Iterator[IO[bytes] | BufferedIOBase]:
    if wrapping == "zip":
        with zipfile.ZipFile(path) as archive:
            member = _only_map(archive)
            _check_unpacked_size(member.file_size)
            with archive.open(member) as stream:
                yield stream
    else:
        openers = {"gzip": gzip.GzipFile, "bzip2": bz2.BZ2File, "xz": lzma.LZMAFile}
        with openers[wrapping](path) as stream:
            yield stream


def _only_map(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = real_files(archive)
    if len(members) == 1:
        return members[0]
    maps = [member for member in members if _looks_like_map(archive, member)]
    if not maps:
        raise InputError("map.zip_without_map")
    if len(maps) > 1:
        names = ", ".join(sorted(member.filename for member in maps)[:5])
        raise InputError("map.zip_with_several", names=names)
    return maps[0]


def _looks_like_map(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    with archive.open(member) as stream:
        head = stream.read(_HEAD_BYTES)
    found = _format_of(head)
    if found in ("xml", "json"):
        return ("<osm" if found == "xml" else '"elements"') in opening_text(head)
    # Workbooks and text documents are zips as well.
    return found not in (None, "zip")


def _check_unpacked_size(size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError("file.unpacks_too_large", limit=limit)
