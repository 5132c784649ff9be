from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

from app.api import crew
from tests.support.small_plan import kerb_id

MITRE, ALSINA = kerb_id((0, 0), (1, 0)), kerb_id((1, 0), (1, 1))


def test_every_task_on_every_sheet_can_be_ticked_and_completes_the_day(town, phone, send):
    for name in town.links:
        parts = phone.get(town.crew_path(name)).json()["parts"]
        tasks = [task for part in parts for step in part["steps"] for task in step["tasks"]]
        assert send(name, *(town.tick(task["id"], task["kind"]) for task in tasks)) == []
    counts = {
        each["crew"]["id"]: [each[kind][n] for kind in ("kerbs", "piles") for n in ("done", "due")]
        for each in town.progress()["crews"]
    }
    assert counts == {
        "S1": [4, 4, 0, 0], "S2": [4, 4, 0, 0], "T1": [0, 0, 4, 4], "M1": [1, 1, 0, 0],
    }  # fmt: skip


def test_the_latest_word_holds_in_any_order_and_repeats_change_nothing(town, phone, send):
    tasks = [(kerb, days_ago) for kerb in (MITRE, ALSINA) for days_ago in range(3)]
    for order, (kerb, days_ago) in zip(permutations((1, 2, 3)), tasks, strict=True):
        for minute in order * 2:
            send("S1", town.tick(kerb, days_ago=days_ago, done=minute != 3, minute=minute))
    for days_ago in range(3):
        date = {"date": town.date(-days_ago)}
        ticks = phone.get(f"{town.crew_path('S1')}/ticks", params=date).json()["ticks"]
        assert [(tick["done"], tick["at"][11:16]) for tick in ticks] == [(False, "07:03")] * 2
        assert town.done_kerbs(**date) == []


def test_the_same_ticks_sent_at_once_are_recorded_once(town, send):
    ticks = [town.tick(MITRE), town.tick(ALSINA), town.tick(MITRE)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda _: send("S1", *ticks), range(16))) == [[]] * 16
    record = town.planner.get(f"{town.path}/record/csv").text
    send("S1", *ticks)
    assert town.planner.get(f"{town.path}/record/csv").text == record
    assert len(record.splitlines()) == 3


def test_a_refused_tick_does_not_take_the_others_with_it(town, send):
    ticks = [town.tick(MITRE, days_ago=-1), town.tick(ALSINA), town.tick(MITRE, days_ago=40)]
    assert send("S1", *ticks) == ["crew.not_yet", "crew.too_late"]
    assert town.done_kerbs() == [ALSINA]


def test_a_report_arrives_once_and_stays_until_it_is_resolved(town, phone, monkeypatch):
    monkeypatch.setattr(crew, "REPORTS_A_DAY", 1)
    date = town.date(-1)
    report = {"date": date, "kind": "drain", "note": "Tapada", "at": f"{date}T09:00:00-03:00"}
    path = f"{town.crew_path('S1')}/reports"
    for _ in range(2):
        phone.put(f"{path}/report-1", json=report | {"location": [-59, -37]}).raise_for_status()
    assert phone.put(f"{path}/report-2", json=report).json()["code"] == "crew.too_many_reports"

    [seen] = town.progress()["reports"]
    assert (seen["crew"], seen["note"], seen["location"]) == ("S1", "Tapada", [-59, -37])
    town.planner.patch(f"{town.path}/reports/S1/report-1", json={"resolved": True})
    phone.put(f"{path}/report-1", json=report).raise_for_status()
    assert town.progress()["reports"] == []
    assert town.progress(date=date)["reports"][0]["resolved_at"]
