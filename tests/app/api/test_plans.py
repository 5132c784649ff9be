import pytest

from app.models import Job, MapChunk
from tests.support.service import refusal
from tests.support.small_plan import AWKWARD, at, small_plan

PLANS = "/api/v1/plans"


@pytest.fixture
def stored(api, client):
    return client.get(f"{PLANS}/{api.store_plan(small_plan())}").json()


def zones(*ring):
    geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    feature = {"type": "Feature", "properties": {"name": "Centro"}, "geometry": geometry}
    return {"type": "FeatureCollection", "features": [feature]}


def test_a_plan_is_queued_with_its_request_and_can_be_cancelled(api, client, stored):
    asked = {
        "map_id": stored["map_id"],
        "settings": {"sweepers": {"max_minutes": 300}},
        "zones": zones(at(0, 0), at(2, 0), at(2, 2)),
        "effort": "quick",
        "seed": 7,
    }
    created = client.post(PLANS, json=asked)
    path = f"{PLANS}/{created.json()['id']}"
    assert (created.status_code, created.json()["status"]) == (202, "queued")
    assert refusal(client.get(f"{path}/piles")) == (409, "api.plan_not_ready")
    assert refusal(client.post(f"{path}/publish")) == (409, "api.plan_not_ready")

    kept = client.get(f"{path}/request").json()
    assert (kept["effort"], kept["seed"]) == ("quick", 7)
    assert kept["settings"]["sweepers"]["max_minutes"] == 300
    assert kept["zones"]["features"][0]["properties"]["name"] == "Centro"
    again = f"{PLANS}/{client.post(PLANS, json=kept).json()['id']}"
    assert client.get(f"{again}/request").json() == kept

    for _ in range(2):
        assert client.post(f"{path}/cancel").json()["status"] == "cancelled"
    assert client.delete(again).status_code == 204
    assert api.rows(Job) == []
    assert refusal(client.post(f"{PLANS}/{stored['id']}/cancel")) == (409, "api.plan_finished")


def test_a_bad_request_is_named_and_queues_nothing(api, client, stored):
    def detail(status=422, **given):
        answer = client.post(PLANS, json={"map_id": stored["map_id"]} | given)
        assert refusal(answer)[0] == status
        return answer.json()["detail"]

    assert "no such map" in detail(404, map_id="none")
    assert "max_minutes" in detail(settings={"sweepers": {"max_minuts": 300}})
    assert "effort" in detail(effort="heroic")
    assert "setings" in detail(setings={})
    detail(zones={"type": "Point", "coordinates": [0, 0]})
    assert api.rows(Job) == []


def test_zones_with_too_many_vertices_are_refused(embedded_api):
    ring = [(-59 + n * 1e-7, -37 + n % 2 * 1e-3) for n in range(100_001)]
    answer = embedded_api.client().post(PLANS, json={"map_id": "any", "zones": zones(*ring)})
    assert refusal(answer)[0] == 422
    assert "100" in answer.json()["detail"]


def test_plans_are_listed_newest_first_a_page_at_a_time(api, client, stored):
    for name in "ABC":
        client.post(PLANS, json={"map_id": stored["map_id"], "name": name})

    def names(**query):
        page = client.get(PLANS, params=query).json()
        return [plan["name"] for plan in page["items"]], page["total"]

    assert names(limit=2) == (["C", "B"], 4)
    assert names(limit=2, offset=2) == (["A", "Test plan"], 4)
    assert names(status="ready") == (["Test plan"], 1)
    assert names(published=True) == names(map_id="other") == ([], 0)
    assert names(latest=True, lineage_id=stored["id"]) == (["Test plan"], 1)
    assert refusal(client.get(PLANS, params={"limit": 501})) == (422, "api.invalid")


def test_a_published_plan_stays_as_it_is_and_the_record_says_who_did_what(api, client, stored):
    path, admin = f"{PLANS}/{stored['id']}", api.client("admin")
    assert client.patch(path, json={"name": AWKWARD}).json()["name"] == AWKWARD
    published = client.post(f"{path}/publish").json()
    assert published["published_by"] == "planner"
    assert admin.post(f"{path}/publish").json() == published

    assert refusal(client.patch(path, json={"name": "x"})) == (409, "api.plan_published")
    assert refusal(client.delete(path)) == (403, "api.published_needs_admin")
    assert admin.delete(path).status_code == 204
    assert refusal(client.get(path)) == (404, "api.no_such_plan")
    record = admin.get("/api/v1/audit", params={"subject_id": stored["id"]}).json()["items"]
    assert [(entry["actor"], entry["action"], entry["subject_name"]) for entry in record] == [
        ("admin", "plan.delete", AWKWARD),
        ("planner", "plan.publish", AWKWARD),
    ]


def test_a_map_is_deleted_only_after_its_plans(api, client, stored):
    path = f"/api/v1/maps/{stored['map_id']}"
    assert refusal(client.delete(path)) == (409, "api.map_in_use")
    client.delete(f"{PLANS}/{stored['id']}")
    assert client.delete(path).status_code == 204
    assert api.rows(MapChunk) == []


def test_one_beat_one_route_or_the_piles_as_geojson(client, stored):
    def contents(part):
        answer = client.get(f"{PLANS}/{stored['id']}/{part}")
        assert answer.headers["content-type"] == "application/geo+json"
        properties = [feature["properties"] for feature in answer.json()["features"]]
        return [each.get("id") or each["seq"] for each in properties]

    assert contents("beats/B1") == ["B1", 1, 2, 3, 4, "P1", "P4"]
    assert contents("routes/T1-2") == ["T1-2", "P3", "P4"]
    assert contents("routes/T1") == ["T1-1", "T1-2", "P1", "P2", "P3", "P4"]
    assert contents("piles") == ["P1", "P2", "P3", "P4"]
    assert refusal(client.get(f"{PLANS}/{stored['id']}/beats/B9")) == (404, "api.no_such_beat")
    assert refusal(client.get(f"{PLANS}/{stored['id']}/routes/T9")) == (404, "api.no_such_route")
