"""A sheet as it is sent. Its work is worded and compressed once, for all dates that share it."""

import hashlib
import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from pydantic_core import to_json

from app.crews.sheet import Sheet

_GZIP_HEADER = b"\x1f\x8b\x08\0\0\0\0\0\0\xff"


@dataclass(frozen=True)
class PackedSheet:
    """The body of an answer, and a tag that changes only with its content."""

    gzipped: bytes
    etag: str


@dataclass(frozen=True)
class UndatedSheet:
    """The start of a sheet's JSON, as a deflate stream that is left open for the dates."""

    deflated: bytes
    checksum: int
    size: int
    digest: bytes

    @classmethod
    def of(cls, sheet: Sheet, dates: Mapping[str, object]) -> Self:
        """Leaves out the fields that `dates` names."""
        text = sheet.model_dump_json(exclude=set(dates)).encode().removesuffix(b"}") + b","
        packer = zlib.compressobj(wbits=-zlib.MAX_WBITS)
        deflated = packer.compress(text) + packer.flush(zlib.Z_FULL_FLUSH)
        return cls(deflated, zlib.crc32(text), len(text), hashlib.sha256(text).digest())

    def on(self, dates: Mapping[str, object]) -> PackedSheet:
        """Quick enough for the event loop."""
        text = to_json(dates).removeprefix(b"{")
        ending = zlib.compress(text, wbits=-zlib.MAX_WBITS)
        trailer = struct.pack("<II", zlib.crc32(text, self.checksum), self.size + len(text))
        etag = hashlib.sha256(self.digest + text).hexdigest()[:32]
        return PackedSheet(_GZIP_HEADER + self.deflated + ending + trailer, f'W/"{etag}"')
