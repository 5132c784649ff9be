"""Assembles the web application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from importlib.metadata import version
from typing import Any

from anyio import to_thread
from fastapi import FastAPI
from fastapi.middleware import Middleware
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware

from app.api import openapi, routers
from app.api.pages import mount_static_files
from app.config import Config
from app.database import POOL_SIZE, Database
from app.jobs.worker import Worker
from app.metrics import Metrics
from app.middleware.etags import ETags
from app.middleware.headers import SecurityHeaders
from app.middleware.limits import RequestLimits
from app.middleware.observer import RequestObserver
from app.problems import answer_errors_with_problems


class _Service(FastAPI):
    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        if "ProblemDocument" not in document["components"]["schemas"]:
            openapi.describe_problems(document)
        return document


@asynccontextmanager
async def _run_workers(app: FastAPI) -> AsyncIterator[None]:
    app.state.session_slots = asyncio.Semaphore(POOL_SIZE)
    running = ExitStack()
    if app.state.config.workers:
        running.enter_context(Worker(app.state.database, app.state.config))
    try:
        yield
    finally:
        await to_thread.run_sync(running.close)


def _middleware(config: Config, metrics: Metrics) -> list[Middleware]:
    """Outermost first."""
    cors = Middleware(
        CORSMiddleware,
        allow_origins=config.cors_origins,
        allow_methods=["*"],
        allow_headers=["Authorization", "Idempotency-Key", "If-Match", "If-None-Match"],
        expose_headers=["Content-Disposition", "ETag", "Retry-After"],
    )
    return [
        Middleware(RequestObserver, metrics),
        Middleware(SecurityHeaders, config),
        *([cors] if config.cors_origins else []),
        Middleware(GZipMiddleware, minimum_size=1000, compresslevel=4),
        Middleware(ETags),
        Middleware(RequestLimits, config),
    ]


def create_app(config: Config, database: Database) -> FastAPI:
    """The service on a migrated database. It runs jobs too, unless `config.workers` is 0."""
    metrics = Metrics()
    app = _Service(
        title="Sweepplan",
        version=version("sweepplan"),
        description=openapi.DESCRIPTION,
        license_info={"name": "MIT", "identifier": "MIT"},
        docs_url=None,
        redoc_url=None,
        lifespan=_run_workers,
        middleware=_middleware(config, metrics),
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.config, app.state.database, app.state.metrics = config, database, metrics
    answer_errors_with_problems(app)
    for router in routers.API:
        app.include_router(router, prefix="/api/v1")
    for router in routers.ROOT:
        app.include_router(router)
    mount_static_files(app)
    return app
