"""The browser's files: ours, Leaflet's and Swagger UI's, all served from here and never a CDN."""

import mimetypes
from importlib.resources import files

from fastapi import APIRouter, FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from app import bundled

router = APIRouter(include_in_schema=False)


@router.get("/")
async def workbench_page() -> FileResponse:
    return FileResponse(bundled("static") / "index.html")


@router.get("/docs")
async def api_docs_page() -> FileResponse:
    return FileResponse(bundled("static") / "api-docs" / "index.html")


def mount_static_files(app: FastAPI) -> None:
    # Windows may register .js as plain text, and browsers refuse such modules.
    mimetypes.add_type("text/javascript", ".js")
    folders = {
        "/static/leaflet": files("xstatic.pkg.leaflet") / "data",
        "/static/swagger-ui": files("fastapi_swagger") / "resources",
        "/static": bundled("static"),
    }
    for path, folder in folders.items():
        app.mount(path, StaticFiles(directory=str(folder), html=True), name="static")
