"""A site with something in every table, made the way users make it."""

from app.models import MapRow
from pipeline.model.calendar import EVERY_DAY
from pipeline.streets.report import report_map
from tests.support.crews import Published
from tests.support.village import OSM, village_plan, village_town


def furnish(site):
    """Returns a value that exists for each path parameter of the API."""
    plan = village_plan()
    published = Published(site, plan, osm=OSM, name="Peña <b>")
    planner, stranger = published.planner, site.client(None)

    def send(method, path, body, client=planner, **options):
        answer = client.request(method, path, json=body, **options).raise_for_status()
        return answer.content and answer.json()

    beat = next(beat for beat in plan.beats if beat.days == EVERY_DAY)
    crew_path, today = published.crew_path(beat.sweeper), published.date()
    tick = published.tick(next(kerb for step in beat.steps for kerb in step.kerbs))
    assert send("POST", f"{crew_path}/ticks", {"ticks": [tick]}, stranger) == {"refused": []}
    report = {"date": today, "kind": "drain", "note": "Tapada", "at": tick["at"]}
    send("PUT", f"{crew_path}/reports/report-1", report, stranger)
    load = {"date": today, "m3": 2, "at": tick["at"]}
    send("PUT", f"{crew_path}/loads/load-0001", load, stranger)
    send("POST", f"{published.path}/trackers", {"vehicle": "M1"})
    position = {
        "vehicle": "M1",
        "at": f"{published.date(-1)}T07:00Z",
        "location": plan.piles[0].point,
    }
    send("POST", f"{published.path}/positions", {"positions": [position]})
    planner.get(f"{published.path}/coverage/report/xlsx").raise_for_status()
    send("PUT", f"{published.path}/visits/visit-01", {"sweeper": beat.sweeper, "grade": 4})
    complaint = {"kind": "drain", "at": plan.piles[0].point}
    call_out = send("POST", f"{published.path}/days/{today}/call-outs", complaint)

    map_id = planner.get(published.path).json()["map_id"]
    found = report_map(village_town()).model_dump(mode="json", exclude={"problems"})
    site.change_all(MapRow, summary=found)
    draft = send("POST", "/api/v1/drafts", {"name": "Otoño", "map_id": map_id})
    waiting = {"map_id": map_id, "effort": "quick", "name": "Waiting"}
    send("POST", "/api/v1/plans", waiting, headers={"Idempotency-Key": "one"})
    stranger.post("/api/v1/session", json={"name": "Nobody", "password": "wrong"})
    return {
        "user_id": site.add_user("Ana", "admin"),
        "token_id": planner.get("/api/v1/tokens").json()["items"][0]["id"],
        "map_id": map_id,
        "plan_id": published.id,
        "draft_id": draft["id"],
        "beat_id": beat.id,
        "route_id": plan.routes[0].id,
        "crew": beat.sweeper,
        "link": published.secret(beat.sweeper),
        "visit_id": "visit-01",
        "report_id": "report-1",
        "load_id": "load-0001",
        "call_out_id": call_out["id"],
        "date": today,
        "format": "csv",
        "layer": "kerbs",
        "kind": "rules",
    }
