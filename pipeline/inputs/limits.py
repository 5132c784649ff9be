"""The largest inputs that are accepted. docs/map-files.md lists them for users."""

from pathlib import Path

from pipeline.core.errors import InputError

MEGABYTE = 1_000_000

MAX_UPLOAD_BYTES = 250 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_STREETS = 200_000
"""Ways that are roads."""

MAX_ZONE_FILE_BYTES = 20 * MEGABYTE
MAX_ZONES = 500
MAX_ZONE_VERTICES = 100_000
"""In all zones together."""

MAX_TABLE_BYTES = 10 * MEGABYTE
MAX_TABLE_ROWS = 50_000
MAX_SETTINGS_BYTES = 10 * MEGABYTE

MAX_ARCHIVE_GROWTH = 5
"""A zipped zone file or workbook may unpack to this many times its size limit."""


def check_file(path: Path, limit: int) -> None:
    """Refuse a file that cannot be opened or is larger than `limit` bytes."""
    try:
        if not path.is_file():
            raise InputError("file.missing", path=str(path))
        with path.open("rb"):
            size = path.stat().st_size
    except OSError as error:
        raise InputError("file.unreadable", path=str(path)) from error
    if size > limit:
        raise InputError("file.too_large", limit=limit // MEGABYTE)


def read_limited(path: Path, limit: int) -> bytes:
    check_file(path, limit)
    return path.read_bytes()
