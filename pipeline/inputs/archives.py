"""Zip files, which carry maps, shapefiles and workbooks."""

import io
import lzma
import zipfile
import zlib
from pathlib import PurePosixPath

from pipeline.core.errors import InputError
from pipeline.inputs.limits import MEGABYTE

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
UNPACKING_ERRORS = (
    EOFError, NotImplementedError, OSError, ValueError, lzma.LZMAError, zipfile.BadZipFile,
    zlib.error,
)  # fmt: skip
_MOST_FILES = 1000
_ENCRYPTED_FLAG = 1


def real_files(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The archive's files, without folders and the hidden files that macOS adds."""
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir()
        and not member.filename.startswith("__MACOSX/")
        and not PurePosixPath(member.filename).name.startswith(("._", ".DS_Store"))
    ]
    if len(members) > _MOST_FILES:
        raise InputError("file.crowded_archive", limit=_MOST_FILES)
    if any(member.flag_bits & _ENCRYPTED_FLAG for member in members):
        raise InputError("file.encrypted")
    return members


def unzip(content: bytes, limit: int) -> dict[str, bytes]:
    """Every file by name, in memory, provided that together they stay within `limit` bytes."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = real_files(archive)
            if sum(member.file_size for member in members) > limit:
                raise InputError("file.unpacks_too_large", limit=limit // MEGABYTE)
            files = {}
            for member in members:
                with archive.open(member) as stream:
                    # Asking for a size keeps a member that lies about its own from filling memory.
                    files[member.filename] = stream.read(member.file_size + 1)
            return files
    except UNPACKING_ERRORS as error:
        raise InputError("file.damaged_archive") from error
