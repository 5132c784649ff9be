"""Walks every route that the application has, so a new one is closed until it is listed here."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from tests.support.lived_in import furnish
from tests.support.service import running_api

PUBLIC = {
    "GET /",
    "GET /docs",
    "GET /crew/",
    "GET /crew/worker.js",
    "GET /openapi.json",
    "GET /healthz",
    "GET /healthz/ready",
    "GET /api/v1/session",
    "POST /api/v1/session",
    "POST /api/v1/setup",
    "GET /api/v1/osmand",
    "POST /api/v1/osmand",
}
ADMIN_ONLY = re.compile(r"\w+ /api/v1/(users|audit)\b.*")
VIEWER_MAY_SEND = {
    "DELETE /api/v1/session",
    "PUT /api/v1/session/password",
    "POST /api/v1/tokens",
    "DELETE /api/v1/tokens/{token_id}",
    "POST /api/v1/settings/check",
    "POST /api/v1/maps/{map_id}/kerbs",
}
VIEWER_MAY_NOT_READ = {
    "GET /api/v1/plans/{plan_id}/links",
    "GET /api/v1/plans/{plan_id}/links/{crew}/qr.svg",
    "GET /api/v1/plans/{plan_id}/savings",
    "GET /api/v1/plans/{plan_id}/trackers",
    "GET /api/v1/plans/{plan_id}/vehicles",
    "GET /api/v1/plans/{plan_id}/trace",
}


class Walk:
    def __init__(self, api):
        self.api, self.ids = api, furnish(api)
        contexts = list(iter_route_contexts(api.app.routes))
        assert all(route.methods or route.path.startswith("/static") for route in contexts)
        self.routes = {
            f"{method} {route.path_format}"
            for route in contexts
            for method in (route.methods or set()) - {"HEAD"}
        }
        self.by_link = {route for route in self.routes if "{link}" in route}
        self.guarded = self.routes - PUBLIC - self.by_link

    def statuses(self, client, routes, **ids):
        def call(method, path):
            body = None if method == "GET" else {}
            return client.request(method, path.format_map(self.ids | ids), json=body).status_code

        assert routes
        return {route: call(*route.split()) for route in sorted(routes)}

    def assert_all(self, status, client, routes, **ids):
        assert self.statuses(client, routes, **ids) == dict.fromkeys(routes, status)


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    with running_api(tmp_path_factory.mktemp("data"), workers=0) as api:
        yield Walk(api)


def test_the_lists_name_only_routes_that_exist(walk):
    assert walk.routes >= PUBLIC | VIEWER_MAY_SEND | VIEWER_MAY_NOT_READ


def test_without_a_login_only_public_routes_answer(walk):
    stranger = walk.api.client(None)
    walk.assert_all(401, stranger, walk.guarded)
    walk.assert_all(404, stranger, walk.by_link, link="x" * len(walk.ids["link"]))
    assert set(walk.statuses(stranger, PUBLIC).values()) == {200, 422}


def test_a_viewer_reads_and_changes_nothing(walk):
    reads = {route for route in walk.guarded if route.startswith("GET")} - VIEWER_MAY_NOT_READ
    allowed = {route for route in reads | VIEWER_MAY_SEND if not ADMIN_ONLY.fullmatch(route)}
    viewer = walk.api.client("viewer")
    walk.assert_all(403, viewer, walk.guarded - allowed)
    answers = walk.statuses(viewer, allowed & reads)
    assert not {route: code for route, code in answers.items() if code not in (200, 409, 422)}


def test_a_planner_does_not_manage_accounts(walk):
    walk.assert_all(403, walk.api.client("planner"), set(filter(ADMIN_ONLY.fullmatch, walk.routes)))


def test_every_change_from_a_browser_needs_the_csrf_token(walk):
    browser = walk.api.signed_in("Ana")
    del browser.headers["X-CSRF-Token"]
    walk.assert_all(403, browser, {route for route in walk.guarded if not route.startswith("GET")})


@pytest.mark.parametrize("header", ["Authorization: Bearer ", "Cookie: sweepplan_session="])
def test_a_crew_link_opens_its_own_routes_and_no_others(walk, header):
    crew, (name, prefix) = walk.api.client(None), header.split(": ")
    crew.headers[name] = prefix + walk.ids["link"]
    walk.assert_all(401, crew, walk.guarded)
    assert set(walk.statuses(crew, walk.by_link).values()) <= {200, 422}
