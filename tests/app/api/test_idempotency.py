from concurrent.futures import ThreadPoolExecutor

from app.models import Job, MapRow
from tests.support.service import refusal

KEY = {"Idempotency-Key": "one"}


def upload(client, content=b"<osm/>"):
    return client.post("/api/v1/maps", files={"file": ("a.osm", content)}, headers=KEY)


def test_repeats_create_one_map_even_when_they_race(api, client):
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: upload(client), range(6)))
    (row,) = api.rows(MapRow)
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {(202, row.id)}
    assert len(api.rows(Job)) == 1


def test_a_key_belongs_to_one_client_and_one_request(api, client):
    first = upload(client).json()["id"]
    assert refusal(upload(client, b"<osm> </osm>")) == (422, "api.key_reused")
    assert upload(api.client()).json()["id"] != first
    client.delete(f"/api/v1/maps/{first}")
    assert refusal(upload(client)) == (409, "api.key_spent")


def test_a_refused_request_does_not_use_its_key_up(client):
    def plan(map_id):
        return client.post("/api/v1/plans", json={"map_id": map_id}, headers=KEY)

    map_id = client.post("/api/v1/maps", files={"file": b"<osm/>"}).json()["id"]
    assert plan("none").status_code == 404
    assert plan(map_id).json()["id"] == plan(map_id).json()["id"]
