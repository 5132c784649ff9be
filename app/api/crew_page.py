"""The phone page, and the service worker that keeps it for use without signal."""

import hashlib
import json
from functools import cache

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from app import bundled

router = APIRouter(prefix="/crew", include_in_schema=False)

_LEAFLET = ["/static/leaflet/leaflet.js", "/static/leaflet/leaflet.css"]


@cache
def _worker_script() -> str:
    """Any change to the page's files changes this script, which makes phones fetch them again."""
    static = bundled("static")
    paths = sorted(path for name in ("crew", "shared") for path in (static / name).glob("*.*"))
    version = hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]
    files = ["/crew/", *_LEAFLET, *(f"/static/{path.parent.name}/{path.name}" for path in paths)]
    script = (static / "crew" / "worker.js").read_text("utf-8")
    return f"const SHELL = {json.dumps({'version': version, 'files': files})};\n{script}"


@router.get("/")
async def crew_page() -> FileResponse:
    return FileResponse(bundled("static") / "crew" / "index.html")


@router.get("/worker.js")
async def crew_service_worker() -> Response:
    return Response(_worker_script(), media_type="text/javascript")
