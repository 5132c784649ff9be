from dataclasses import replace

from sqlalchemy import func, select

from app.crews import desk
from app.models import CrewLink, PlanRow, Tick
from app.packing import PackedPlan
from app.versions import save_version
from tests.support.crews import Published
from tests.support.service import running_api, wait_until
from tests.support.small_plan import kerb_id, small_plan

MITRE = kerb_id((0, 0), (1, 0))


def publish_version(town, plan):
    with town.site.database.session.begin() as session:
        parent, packed = session.get(PlanRow, town.id), PackedPlan.of(plan)
        version = save_version(session, parent, packed, actor="test", origin="edit").id
    town.planner.post(f"/api/v1/plans/{version}/publish").raise_for_status()
    return version


def swapped_plan():
    plan = small_plan()
    swap = {"S1": "S2", "S2": "S1"}
    return replace(plan, beats=tuple(replace(b, sweeper=swap[b.sweeper]) for b in plan.beats))


def test_publishing_gives_every_crew_its_own_link_and_code(api, town):
    assert list(town.links) == ["S1", "S2", "T1", "M1"]
    assert len({town.secret(crew) for crew in town.links}) == 4
    assert all(len(town.secret(crew)) >= 22 for crew in town.links)
    assert town.planner.get(f"{town.path}/links/S1/qr.svg").text.count("<svg") == 1
    for path in ("links", "links/S1/qr.svg"):
        assert api.client("viewer").get(f"{town.path}/{path}").status_code == 403

    draft = api.store_plan(small_plan())
    assert town.planner.get(f"/api/v1/plans/{draft}/links").json()["code"] == "crew.not_published"


def test_a_link_shows_only_its_own_work_and_opens_nothing_else(api, town, phone, send):
    sheet = phone.get(town.crew_path("S2")).json()
    assert (sheet["crew"]["id"], sheet["date"], sheet["day"]) == ("S2", town.date(), 1)
    assert [part["id"] for part in sheet["parts"]] == ["B2"]
    assert list(sheet["piles"]) == ["P2"]
    assert "Sweeper 1" not in str(sheet)

    assert send("S2", town.tick(MITRE), town.tick("P1", "pile")) == ["crew.not_your_task"] * 2
    assert send("S1", town.tick(MITRE)) == []
    assert phone.get(f"{town.crew_path('S2')}/ticks").json() == {"ticks": []}

    as_token = {"Authorization": f"Bearer {town.secret('S2')}"}
    assert phone.get(f"{town.path}/progress", headers=as_token).status_code == 401
    assert phone.delete(town.path, headers=as_token).status_code == 401


def test_a_revoked_or_replaced_link_stops_at_once(town, phone):
    assert phone.get(town.crew_path("S1")).status_code == 200
    town.planner.delete(f"{town.path}/links/S1").raise_for_status()
    assert phone.get(town.crew_path("S1")).json()["code"] == "crew.unknown_link"
    assert phone.post(f"{town.crew_path('S1')}/ticks", json={"ticks": []}).status_code == 404
    assert phone.get(town.crew_path("S2")).status_code == 200

    old = town.crew_path("S2")
    town.links["S2"] = town.planner.post(f"{town.path}/links/S2").json()["url"]
    assert (phone.get(old).status_code, phone.get(town.crew_path("S2")).status_code) == (404, 200)

    town.planner.delete(f"{town.path}/links").raise_for_status()
    assert {phone.get(town.crew_path(crew)).status_code for crew in town.links} == {404}


def test_links_follow_a_new_version_and_ticks_on_the_old_one_still_count(town, phone, send):
    town.planner.delete(f"{town.path}/links/T1")
    assert phone.get(town.crew_path("S1")).json()["parts"][0]["id"] == "B1"
    publish_version(town, swapped_plan())

    assert phone.get(town.crew_path("S1")).json()["parts"][0]["id"] == "B2"
    links = town.planner.get(f"{town.path}/links").json()["items"]
    assert {link["crew"]: link["url"] for link in links} == town.links | {"T1": None}
    assert send("S1", town.tick(MITRE)) == []
    assert MITRE in town.done_kerbs()


def test_deleting_the_last_version_deletes_links_and_ticks(api, town, phone, send):
    send("S1", town.tick(MITRE))
    second = publish_version(town, swapped_plan())
    admin = api.client("admin")
    admin.delete(f"/api/v1/plans/{second}").raise_for_status()
    assert phone.get(town.crew_path("S1")).json()["parts"][0]["id"] == "B1"

    admin.delete(town.path).raise_for_status()
    assert phone.get(town.crew_path("S1")).status_code == 404
    with api.database.session() as session:
        assert [session.scalar(select(func.count()).select_from(t)) for t in (CrewLink, Tick)] == [
            0,
            0,
        ]


def test_another_server_learns_of_new_and_revoked_links(tmp_path, monkeypatch):
    monkeypatch.setattr(desk, "_FRESH_SECONDS", 0.2)
    with running_api(tmp_path, workers=0) as one, running_api(tmp_path, workers=0) as other:
        town, phone = Published(one, small_plan()), other.client(None)
        old = town.crew_path("S1")
        assert phone.get(old).status_code == 200
        town.links["S1"] = town.planner.post(f"{town.path}/links/S1").json()["url"]
        assert phone.get(town.crew_path("S1")).status_code == 200
        assert wait_until(lambda: phone.get(old).status_code == 404, seconds=30)
