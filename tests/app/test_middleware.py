import json

import pytest

from app.middleware.headers import content_security_policy
from app.models import MapRow
from tests.support.service import refusal, running_api
from tests.support.small_plan import small_plan

JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    limits = {"max_upload_mb": 0.01, "max_json_mb": 0.005, "max_queued_jobs": 2}
    origins = "https://gis.example/, https://other.example"
    with running_api(
        tmp_path_factory.mktemp("d"), workers=0, cors_origins=origins, **limits
    ) as api:
        yield api


def test_an_unchanged_answer_is_not_sent_again(api, client):
    path = f"/api/v1/plans/{api.store_plan(small_plan())}"
    known = {"If-None-Match": client.get(path).headers["etag"]}
    repeat = client.get(path, headers=known)
    assert (repeat.status_code, repeat.content) == (304, b"")
    assert api.client(None).get(path, headers=known).status_code == 401
    client.patch(path, json={"name": "New"})
    assert client.get(path, headers=known).json()["name"] == "New"


def test_answers_are_gzipped_for_clients_that_accept_it(strict):
    client, path = strict.client(), "/api/v1/settings/schema"
    packed, plain = client.get(path), client.get(path, headers={"Accept-Encoding": "identity"})
    assert packed.headers["content-encoding"] == "gzip"
    assert "content-encoding" not in plain.headers
    assert packed.content == plain.content


def test_only_listed_origins_may_call_from_a_browser(strict, embedded_api):
    def allowed(api, origin):
        asking = {
            "Origin": origin,
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "authorization, content-type, idempotency-key",
        }
        answer = api.client(None).options("/api/v1/plans", headers=asking)
        assert "access-control-allow-credentials" not in answer.headers
        return answer.is_success and answer.headers["access-control-allow-origin"] == origin

    assert allowed(strict, "https://gis.example")
    assert not allowed(strict, "https://stranger.example")
    assert not allowed(embedded_api, "https://gis.example")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (json.dumps({"name": "x" * 5001}), (413, "api.too_large")),
        ("[" * 30 + "]" * 30, (422, "api.too_deep")),
        ("[" * 4000, (422, "api.too_deep")),
        ('{"map_id": ', (422, "api.not_json")),
        ('{"seed": NaN}', (422, "api.not_json")),
        ('{"map_id": "\\ud800"}', (422, "api.not_json")),
        ('{"map_id": "a\\u0000"}', (422, "api.cannot_store")),
        ('\ufeff{"map_id": "none"}', (404, "api.no_such_map")),
    ],
    ids=["large", "deep", "very deep", "cut short", "NaN", "surrogate", "NUL", "byte-order mark"],
)
def test_json_is_checked_before_a_route_sees_it(strict, body, expected):
    assert refusal(strict.client().post("/api/v1/plans", content=body, headers=JSON)) == expected


@pytest.mark.parametrize("headers", [{}, {"Content-Type": "application/x-www-form-urlencoded"}])
def test_json_without_its_content_type_is_told_what_it_lacks(strict, headers):
    answer = strict.client().post("/api/v1/plans", content='{"map_id": "a"}', headers=headers)
    assert refusal(answer) == (415, "api.not_labelled_json")


def test_an_oversized_upload_is_refused_even_if_its_size_is_not_declared(strict):
    client, before = strict.client(), len(strict.rows(MapRow))
    request = client.build_request("POST", "/api/v1/maps", files={"file": b"x" * 10_001})
    kind = {"Content-Type": request.headers["content-type"]}
    for content in (request.read(), iter([request.read()])):
        answer = client.post("/api/v1/maps", content=content, headers=kind)
        assert refusal(answer) == (413, "api.too_large")
    assert len(strict.rows(MapRow)) == before


def test_a_full_queue_refuses_work_until_there_is_room(strict):
    client = strict.client()
    answers = [client.post("/api/v1/maps", files={"file": b"<osm/>"}) for _ in range(3)]
    map_id = answers[0].json()["id"]
    assert refusal(answers[2]) == (429, "api.queue_full")
    assert "retry-after" in answers[2].headers
    assert client.post("/api/v1/plans", json={"map_id": map_id}).status_code == 429
    client.delete(f"/api/v1/maps/{answers[1].json()['id']}")
    assert client.post("/api/v1/plans", json={"map_id": map_id}).status_code == 202


@pytest.mark.parametrize(
    ("accepted", "language"),
    [("es-AR,es;q=0.9,en;q=0.8", "es"), ("fr, es;q=0.2, en;q=0.5", "en"), ("es;q=0, ;;", "en")],
)
def test_errors_are_in_the_language_asked_for(strict, accepted, language):
    answer = strict.client().get("/api/v1/nowhere", headers={"Accept-Language": accepted})
    assert refusal(answer) == (404, "api.no_such_address")
    assert answer.json()["detail"].startswith({"en": "There is", "es": "No hay"}[language])


def test_pages_may_load_only_from_here_and_the_tile_server(strict):
    policy = strict.client(None).get("/docs").headers["content-security-policy"]
    assert policy.startswith("default-src 'self'; img-src 'self' data: blob:;")
    tiles = content_security_policy("https://{s}.tiles.example/{z}/{x}/{y}.png")
    assert "blob: https://*.tiles.example;" in tiles
