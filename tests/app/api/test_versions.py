from concurrent.futures import ThreadPoolExecutor

import pytest

from pipeline.export.geojson import read_plan
from tests.support.maps import grid
from tests.support.planning import plan_of, zone
from tests.support.roomy import OSM, best_move, roomy_plan
from tests.support.service import ready, running_api


def lock(beat="B1"):
    return {"action": "lock_beat", "beat": beat}


def move(block, beat):
    return {"action": "move_block", "block": block.id, "beat": beat.id}


def path_of(version):
    return f"/api/v1/plans/{version['id']}"


def stored(client, path):
    return read_plan(client.get(f"{path}/export/geojson").raise_for_status().content)


def save(client, path, *edits, **more):
    return client.post(f"{path}/versions", json={"edits": edits} | more)


@pytest.fixture
def first(api):
    return f"/api/v1/plans/{api.store_plan(roomy_plan(), OSM)}"


def test_what_is_saved_is_what_was_shown_and_the_published_version_stays(client, first):
    block, taker = best_move(roomy_plan())
    client.post(f"{first}/publish").raise_for_status()
    edits = [move(block, taker), lock(taker.id)]
    preview = client.post(f"{first}/preview", json={"edits": edits}).raise_for_status().json()
    assert (preview["broken"], preview["moved_blocks"]) == ([], {block.id: taker.id})
    assert client.get("/api/v1/plans").json()["total"] == 1

    second = save(client, first, *edits).raise_for_status().json()
    assert (second["version"], second["origin"], second["published_at"]) == (2, "edit", None)
    assert second["summary"] == preview["summary"]
    assert client.get(f"{path_of(second)}/overview").json() == preview["overview"]
    walk = client.get(f"{path_of(second)}/beats/{taker.id}").json()["features"]
    steps = [each for each in walk if each["properties"]["kind"] == "step"]
    assert steps == [f for f in preview["features"] if f["properties"].get("beat") == taker.id]
    assert stored(client, first) == roomy_plan()
    changes = client.get(f"{path_of(second)}/changes").json()
    assert changes == {"kept": [], "changed": ["B1", "B2"], "added": [], "removed": []}


def test_a_broken_limit_is_shown_and_cannot_be_saved(client, first):
    plan = roomy_plan()
    taker = plan.beats[0]
    edits = [move(block, taker) for block in plan.blocks if block.closed and block.beat != taker.id]
    spanish = {"Accept-Language": "es"}
    preview = client.post(f"{first}/preview", json={"edits": edits}, headers=spanish).json()
    assert any(taker.id in each["text"] and "minutos" in each["text"] for each in preview["broken"])
    refusal = save(client, first, *edits)
    assert (refusal.status_code, refusal.json()["code"]) == (422, "version.breaks_limit")
    assert client.get("/api/v1/plans").json()["total"] == 1


def test_an_edit_of_something_unknown_or_no_edit_at_all_is_refused(client, first):
    answers = [save(client, first, lock("B99")), save(client, first)]
    assert [(each.status_code, each.json()["code"]) for each in answers] == [
        (422, "edit.unknown_beat"),
        (422, "version.nothing_to_save"),
    ]


def test_of_planners_who_save_at_once_one_wins_and_the_others_are_told(api, first):
    clients = [api.client() for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda client: save(client, first, lock()), clients))
    assert sorted(answer.status_code for answer in answers) == [201, 409, 409, 409]
    assert clients[0].post(f"{first}/replan", json={}).json()["code"] == "version.not_latest"


def test_an_older_version_comes_back_for_one_who_knows_the_latest(client, first):
    second = save(client, first, lock()).json()
    assert "version 2" in save(client, first).json()["detail"]
    third = save(client, first, latest_id=second["id"]).raise_for_status().json()
    assert (third["version"], third["origin"]) == (3, "restore")
    assert stored(client, path_of(third)) == roomy_plan()


def test_a_replan_holds_the_latest_place_until_it_is_cancelled(client, first):
    waiting = client.post(f"{first}/replan", json={"name": "Again", "seed": 3}).json()
    assert (waiting["status"], waiting["name"], waiting["version"]) == ("queued", "Again", 2)
    asked = client.get(f"{path_of(waiting)}/request").json()
    assert asked == client.get(f"{first}/request").json() | {"seed": 3}
    assert save(client, first, lock()).status_code == 409
    client.post(f"{path_of(waiting)}/cancel").raise_for_status()
    assert save(client, first, lock()).json()["version"] == 3


def test_a_repeated_save_with_its_key_makes_one_version(client, first):
    def send():
        key = {"Idempotency-Key": "one"}
        return client.post(f"{first}/versions", json={"edits": [lock()]}, headers=key).json()["id"]

    assert send() == send()


def test_replanning_for_one_more_truck_keeps_every_beat(tmp_path):
    with running_api(tmp_path, workers=1) as api:
        client, first = api.client(), f"/api/v1/plans/{api.store_plan(roomy_plan(), OSM)}"
        body = {"settings": {"trucks": {"count": 3}}}
        second = path_of(client.post(f"{first}/replan", json=body).raise_for_status().json())
        assert ready(client, second)["origin"] == "replan"
        assert stored(client, second).settings.trucks.count == 3
        assert client.get(f"{second}/changes").json()["kept"] == ["B1", "B2"]
        assert client.get(f"{second}/changes", params={"since": "none"}).status_code == 404


def test_the_preview_of_one_zones_edit_draws_the_plan_that_is_saved(api, client):
    sketch = grid(8, 2)
    halves = zone(sketch, "West", -20, -20, 400, 220), zone(sketch, "East", 400, -20, 820, 220)
    plan = plan_of(sketch.town(), halves)
    path = f"/api/v1/plans/{api.store_plan(plan, osm=sketch.xml())}"
    edits = [move(*best_move(plan))]
    shown = client.post(f"{path}/preview", json={"edits": edits}).json()["overview"]
    saved = client.get(f"{path_of(save(client, path, *edits).json())}/overview").json()
    assert shown != client.get(f"{path}/overview").json()
    for feature in (*shown["features"], *saved["features"]):
        feature["properties"].pop("colour", None)
    assert shown == saved
