import time
from datetime import UTC, datetime, timedelta

import pytest

from app.api.positions import BATCH
from app.models import AuditEntry, Position, TraceDay
from app.models.base import utc_now
from app.tracking import intake, upkeep
from tests.support.service import refusal, running_api, running_server, wait_until
from tests.support.tracked import Tracked, as_sent

OSMAND = "/api/v1/osmand"


def stored(site):
    rows = sorted(site.rows(Position), key=lambda row: row.second)
    return [
        (p.vehicle, p.second, p.longitude, p.latitude, p.kmh, p.heading, p.brooms) for p in rows
    ]


def test_late_repeated_and_jumbled_positions_change_nothing(stored_town):
    town, fixes = stored_town, stored_town.fixes()
    town.send(fixes[30:][::-1])
    assert town.results()[town.kerb("a0 b0")]["state"] == "missed"
    assert town.send(fixes[:35] + fixes[:5])["dates"] == [town.date(-1)]
    results, rows = town.results(), stored(town.site)
    assert results[town.kerb("a0 b0")]["state"] == "swept"
    town.send(fixes)
    assert (town.results(), stored(town.site)) == (results, rows)
    assert len(rows) == len(fixes)


def test_each_form_of_the_osmand_protocol(stored_town):
    town, device, now = stored_town, stored_town.site.client(None), int(time.time()) - 60
    key, place = town.key("Tymco 7"), {"lat": -35, "lon": -60}
    moving, joined = place | {"speed": 10, "bearing": 90}, {"location": "-35,-60"}
    coords = {"latitude": -35, "longitude": -60, "speed": 2, "heading": -1}
    location = {"timestamp": datetime.fromtimestamp(now + 3, UTC).isoformat(), "coords": coords}
    for answer in (
        device.get(OSMAND, params={"id": key, "timestamp": now} | moving),
        device.post(OSMAND, params={"deviceid": key, "timestamp": (now + 1) * 1000} | place),
        device.post(OSMAND, data={"id": key, "timestamp": now + 2, "brooms": 1} | joined),
        device.post(OSMAND, json={"device_id": key, "location": location}),
        # These are of no use, but a refusal would hold up the device's queue.
        device.post(OSMAND, params={"id": key, "lat": 0, "lon": 0}),
        device.post(OSMAND, params={"id": key, "valid": "false"} | place),
        device.post(OSMAND, params={"id": key, "timestamp": now + 86_400} | place),
        device.post(OSMAND, params={"key": key}, json={"device_id": "1", "location": [7, {}]}),
    ):  # fmt: skip
        assert answer.status_code == 200
    assert stored(town.site) == [
        ("Tymco 7", now, -60, -35, pytest.approx(18.52), 90, None),
        ("Tymco 7", now + 1, -60, -35, None, None, None),
        ("Tymco 7", now + 2, -60, -35, None, None, True),
        ("Tymco 7", now + 3, -60, -35, pytest.approx(7.2), None, None),
    ]
    (live,) = town.get("vehicles", days_ago=0)["vehicles"]
    assert (live["vehicle"], live["kmh"]) == ("Tymco 7", pytest.approx(7.2))


def test_keys_and_limits(town, monkeypatch):
    def report(key, **options):
        return town.site.client(None).post(OSMAND, params={"id": key}, **options)

    old, new = town.key(), town.key()
    assert refusal(report(old)) == (403, "gps.unknown_key")
    assert refusal(report(new, content=b"x" * 300_000)) == (413, "api.too_large")
    monkeypatch.setattr(intake, "REQUESTS_A_MINUTE", 2)
    assert [report(new).status_code for _ in range(3)] == [200, 200, 429]
    assert report(town.key("M2")).status_code == 200
    town.planner.delete(f"{town.path}/trackers", params={"vehicle": "M1"}).raise_for_status()
    assert refusal(report(new)) == (403, "gps.unknown_key")
    many = {"positions": as_sent(town.fixes()[:1], vehicle="M1") * (BATCH + 1)}
    assert town.planner.post(f"{town.path}/positions", json=many).status_code == 422


def test_a_phone_is_heard_only_during_its_shift(town):
    phone, path = town.site.client(None), town.crew_path("M1")
    shift = phone.get(f"{path}/recording").json()["shifts"][0]
    starts, ends = (datetime.fromisoformat(shift[end]) for end in ("starts", "ends"))
    assert (f"{starts:%H:%M}", f"{ends:%H:%M}") == ("05:45", "16:15")
    times = (starts - timedelta(minutes=1), starts, ends + timedelta(minutes=1, days=-1))
    body = {"positions": [{"at": at.isoformat(), "location": [-60, -35]} for at in times]}
    assert phone.post(f"{path}/positions", json=body).json() == {"taken": 1, "left_out": 2}
    assert [row[:2] for row in stored(town.site)] == [("M1", starts.timestamp())]


def test_a_file_is_previewed_imported_and_taken_back(town):
    rows = (
        f"{f.lat}|{f.lon}|S-4|{datetime.fromtimestamp(f.time, UTC):%F %T}" for f in town.fixes()
    )
    form = {"files": {"file": ("fleet.psv", "\n".join(rows))}, "data": {"time_zone": "UTC"}}
    preview = town.planner.post(f"{town.path}/positions/preview", **form).json()
    assert [c["field"] for c in preview["account"]["columns"]] == ["lat", "lon", "vehicle", "time"]
    assert not stored(town.site)
    assert town.planner.post(f"{town.path}/positions/import", **form).json()["vehicles"] == ["S-4"]
    assert town.results()[town.kerb("b0 c0")]["vehicles"] == ["S-4"]
    which = {"vehicle": "S-4", "date": town.date(-1)}
    town.planner.delete(f"{town.path}/trace", params=which).raise_for_status()
    assert not stored(town.site)
    assert town.results()[town.kerb("b0 c0")]["state"] == "no_trace"


def test_old_positions_are_erased_and_their_results_stay(stored_town):
    town, site = stored_town, stored_town.site
    town.send(town.fixes(days_ago=3))
    town.send(recent := town.fixes())
    assert upkeep.tidy_up(site.database, 2) == 0  # More of that day may be on its way.
    site.change_all(TraceDay, written_at=utc_now() - timedelta(hours=2))
    assert upkeep.tidy_up(site.database, 2) == 1
    assert town.send(town.fixes("a1 b1", days_ago=3))["taken"] == 0
    assert len(stored(site)) == len(recent)
    assert town.results(3)[town.kerb("b0 c0")]["state"] == "swept"
    assert town.get("trace", 3, vehicle="M1") == {
        "vehicle": "M1", "erased": True, "times": [], "line": [],
    }  # fmt: skip
    assert "trace.read" in [entry.action for entry in site.rows(AuditEntry)]


def test_a_server_tidies_up_by_itself(tmp_path, monkeypatch):
    periods = []
    monkeypatch.setattr(upkeep, "_FIRST_SECONDS", 0)
    monkeypatch.setattr(upkeep, "tidy_up", lambda _, days: periods.append(days))
    with running_api(tmp_path, workers=0, position_days=7):
        assert wait_until(lambda: periods, 20) == [7]


def test_what_was_acknowledged_survives_a_kill(tmp_path):
    with running_server(tmp_path, workers=0) as server:
        key, now = Tracked(server).key(), int(time.time())
        with server.client(None) as device:
            for second in range(now - 20, now):
                query = {"id": key, "lat": -35, "lon": -60, "timestamp": second}
                device.post(OSMAND, params=query).raise_for_status()
        server.process.kill()
        server.process.wait()
        assert [row[1] for row in stored(server)] == list(range(now - 20, now))
