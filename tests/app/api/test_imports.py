import json

import pytest

from tests.support.service import refusal
from tests.support.village import OSM, ZONES, village_plan


def test_a_planners_files_become_a_plan_request(api, client):
    def imported(kind, content):
        return client.post(f"/api/v1/imports/{kind}", files={"file": content}).json()

    zones = imported("zones", json.dumps(ZONES).encode("utf-16"))
    rules = imported("rules", "Calle;Frecuencia\nRow 1;día por medio\n".encode("cp1252"))
    roster = imported("roster", "Name,Pace\nPeña,0.9\n".encode())
    assert rules == {"rules": [{"street": "Row 1", "frequency": "alternate"}]}
    assert roster == {"roster": [{"name": "Peña", "pace": 0.9}]}

    map_id = client.post("/api/v1/maps", files={"file": OSM}).json()["id"]
    request = {"map_id": map_id, "zones": zones, "settings": rules | roster}
    plan_id = client.post("/api/v1/plans", json=request).json()["id"]
    kept = client.get(f"/api/v1/plans/{plan_id}/request").json()
    assert kept["zones"]["features"] == zones["features"]
    assert len(zones["features"]) == 3
    assert kept["settings"]["roster"][0]["name"] == "Peña"


@pytest.mark.parametrize("kind", ["zones", "rules", "roster"])
def test_a_wrong_file_is_refused_without_naming_the_servers_folders(embedded_api, kind):
    for content in (b"", b"PK\x03\x04 cut short", b"nothing useful"):
        answer = embedded_api.client().post(f"/api/v1/imports/{kind}", files={"file": content})
        assert refusal(answer)[0] == 422
        assert "sweepplan-" not in answer.text


def test_zones_are_proposed_for_a_map(api, client):
    plan = client.get(f"/api/v1/plans/{api.store_plan(village_plan(), OSM)}").json()
    proposal = client.post(f"/api/v1/maps/{plan['map_id']}/zones/propose", json={"count": 2})
    assert len({zone["properties"]["name"] for zone in proposal.json()["features"]}) == 2


def test_settings_are_checked_field_by_field(embedded_api):
    viewer = embedded_api.client("viewer")

    def check(settings):
        return viewer.post("/api/v1/settings/check", json=settings).json()

    defaults = viewer.get("/api/v1/settings/defaults").json()
    assert check({}) == check(defaults) == {"valid": True, "errors": [], "settings": defaults}
    faults = check({"sweepers": {"max_minutes": 5}, "trucks": {"count": "two"}})["errors"]
    assert [fault["field"] for fault in faults] == ["sweepers.max_minutes", "trucks.count"]


def test_an_import_is_previewed_reassigned_and_accounted_for(embedded_api):
    client = embedded_api.client()

    def sent(path, **columns):
        table = b"Lane,class,service,Boss\nElm,tertiary,none,Eva\n"
        choices = {"choices": json.dumps({"columns": columns})}
        return client.post(f"/api/v1/imports/{path}", files={"file": table}, data=choices)

    assert refusal(sent("rules")) == (422, "sheet.would_widen")
    preview = sent("rules/preview").json()
    assert preview["problem"]["code"] == "sheet.would_widen"
    assert [c["field"] for c in preview["account"]["columns"]] == [None, "highway", "service", None]
    answer = sent("rules", Lane="street").json()
    assert answer["rules"] == [{"street": "Elm", "highway": "tertiary", "service": "none"}]
    assert ["Boss" in notice["text"] for notice in answer["notices"]] == [True]
    assert client.post("/api/v1/plans", json={"map_id": "x", "settings": answer}).status_code == 404
