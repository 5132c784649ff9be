import gzip
from random import Random

from app.models import Job
from app.models.maps import copy_map_file
from tests.support.maps import grid
from tests.support.overpass_stand_in import BBOX, overpass_stand_in
from tests.support.service import finished, ready, refusal, running_api, upload_map

MAPS = "/api/v1/maps"


def test_an_upload_is_read_by_a_job_and_reported_on(tmp_path, database_url):
    sketch = grid(2, 1)
    clipped = sketch.way("a0 ?")
    with running_api(tmp_path, database_url=database_url) as api:
        client = api.client()
        path = f"{MAPS}/{upload_map(client, gzip.compress(sketch.xml()), 'misnamed.pbf')}"
        report = client.get(f"{path}/report", headers={"Accept-Language": "es"}).json()
        assert client.get(path).json()["progress"] == {"stage": None, "done": 1}
    assert (report["blocks"], report["km_by_service"]["manual"]) == (2, 1.4)
    (problem,) = report["problems"]
    assert (problem["code"], problem["osm"]) == ("map.gap", f"way/{clipped}")
    assert tuple(problem["location"]) == sketch.place("a0")
    assert "nodo" in problem["text"]


def test_a_file_that_is_no_map_fails_with_the_cause_and_cannot_be_planned(tmp_path):
    with running_api(tmp_path) as api:
        client = api.client()
        map_id = client.post(MAPS, files={"file": b""}).json()["id"]
        outcome = finished(client, f"{MAPS}/{map_id}")
        assert outcome["status"] == "failed"
        assert "empty" in outcome["error"]
        planned = client.post("/api/v1/plans", json={"map_id": map_id})
        for answer in (planned, client.get(f"{MAPS}/{map_id}/report")):
            assert refusal(answer) == (409, "api.map_not_ready")


def test_a_map_is_kept_in_the_database_and_can_be_renamed_and_deleted(api, client, tmp_path):
    content = Random(0).randbytes(2_200_000)
    created = client.post(MAPS, files={"file": ("C:\\Mapas\\../Peña.osm", content)})
    row = created.json()
    assert (created.status_code, row["status"], row["name"]) == (202, "queued", "Peña.osm")
    with api.database.session() as session:
        assert copy_map_file(session, row["id"], tmp_path).read_bytes() == content

    path = f"{MAPS}/{row['id']}"
    client.patch(path, json={"name": " Centro "})
    assert [each["name"] for each in client.get(MAPS).json()["items"]] == ["Centro"]
    assert client.delete(path).status_code == 204
    assert refusal(client.get(path)) == (404, "api.no_such_map")
    assert api.rows(Job) == []


def test_an_area_is_fetched_from_the_operators_overpass_server(tmp_path):
    with overpass_stand_in() as overpass, running_api(tmp_path, overpass_url=overpass.url) as api:
        client = api.client()

        def fetch(**area):
            return client.post(f"{MAPS}/fetch", json=area)

        for bad in ({}, {"place": "A", "bbox": BBOX}, {"bbox": BBOX, "server": overpass.url}):
            assert refusal(fetch(**bad)) == (422, "api.invalid")
        assert refusal(fetch(bbox=[0, 0, 10, 10])) == (422, "overpass.large_box")
        assert overpass.queries == []

        assert ready(client, f"{MAPS}/{fetch(bbox=BBOX).json()['id']}")["summary"]["blocks"] == 1
        unknown = finished(client, f"{MAPS}/{fetch(place='Nowhere').json()['id']}")
        assert unknown["error_code"] == "overpass.unknown_place"
        assert "(-35.0100000,-60.0100000," in overpass.queries[0]


def test_nothing_is_fetched_unless_the_operator_chose_a_server(embedded_api):
    answer = embedded_api.client().post(f"{MAPS}/fetch", json={"bbox": BBOX})
    assert refusal(answer) == (409, "api.no_overpass")
