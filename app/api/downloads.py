"""Files to save, under names that may hold any letter."""

import re
import unicodedata
from typing import Any
from urllib.parse import quote

from fastapi import Response

_UNSAFE = re.compile(r"[^\w.-]+")
BINARY: dict[int | str, dict[str, Any]] = {
    200: {"content": {"*/*": {"schema": {"type": "string", "format": "binary"}}}}
}
"""`responses` for a route that answers with a file."""


def download(content: bytes, media_type: str, stem: str, suffix: str) -> Response:
    name = _UNSAFE.sub("-", stem)[:100].strip("-.") or "plan"
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = _UNSAFE.sub("-", plain).strip("-.") or "plan"
    header = f"attachment; filename=\"{plain}{suffix}\"; filename*=UTF-8''{quote(name)}{suffix}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": header})
