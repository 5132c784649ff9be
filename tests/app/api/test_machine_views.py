from dataclasses import replace

from app.views.machine_day import machines_today
from app.views.overview import overview
from tests.support.machine_plan import LEFT, machine_plan
from tests.support.small_plan import kerb_id


def of_kind(document, kind):
    return [f["properties"] for f in document["features"] if f["properties"]["kind"] == kind]


def test_the_overview_tells_sweeping_from_driving_and_shows_what_is_left():
    shown = overview(machine_plan())
    first, *_, other = of_kind(shown, "route")
    assert [each["side"] for each in first["passes"]] == ["right", None]
    assert (first["swept_metres"], first["end_minute"], first["free_minute"]) == (200, 393, 408)
    assert first["colour"] != other["colour"]
    assert [(k["id"], k["reason"]) for k in of_kind(shown, "left")] == [(LEFT, "unreachable")]


def test_a_day_without_a_machine_lists_only_the_kerbs_that_it_loses():
    plan = machine_plan()
    day = machines_today(plan, replace(plan, routes=plan.routes[:3]), 1)
    assert [(m.id, m.minutes, m.swept_metres, m.usual_swept_metres) for m in day.machines] == [
        ("M1", 61, 200, 200), ("M2", 0, 0, 100),
    ]  # fmt: skip
    assert [kerb["properties"]["id"] for kerb in day.left] == [kerb_id((0, 1), (1, 1), "right")]
    assert machines_today(plan, plan, None).machines == []
