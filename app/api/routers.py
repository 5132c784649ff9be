"""Every router. Those in API are served under /api/v1."""

from fastapi import APIRouter

from app.api import (
    audit,
    calendar,
    coverage,
    crew,
    crew_links,
    crew_page,
    days,
    drafts,
    exports,
    features,
    foreman,
    health,
    imports,
    loads,
    maps,
    pages,
    plans,
    positions,
    rounds,
    schedules,
    session,
    settings,
    tokens,
    trackers,
    users,
    versions,
    views,
)

API: list[APIRouter] = [
    crew.router,  # First, as routers are tried in turn and this one gets the crowds.
    positions.router,
    session.router,
    maps.router,
    schedules.router,  # Before the imports, whose preview takes any kind in its path.
    imports.router,
    settings.router,
    plans.router,
    features.router,
    versions.router,
    views.router,
    drafts.router,
    exports.router,
    crew_links.router,
    calendar.router,
    foreman.router,
    rounds.router,
    days.router,
    coverage.router,
    trackers.router,
    loads.router,
    users.router,
    tokens.router,
    audit.router,
]
ROOT: list[APIRouter] = [
    health.router,
    pages.router,
    crew_page.router,
]
