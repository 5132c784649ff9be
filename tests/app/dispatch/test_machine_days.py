"""A town with machines alone, through REST."""

from tests.support.crews import Published
from tests.support.machines import kerbs_by_crew, machine_plan
from tests.support.maps import grid


def test_a_street_is_moved_and_a_broken_machine_is_covered_for(api):
    sketch = grid(4, 3)
    plan = machine_plan(sketch, {"shift_minutes": 40})
    town = Published(api, plan, osm=sketch.xml())
    town.set_calendar(extra_days={town.date(1): 1})
    address = f"{town.path}/days/{town.date(1)}/staff"

    def staff(**shortage):
        return town.planner.put(address, json=shortage).raise_for_status().json()

    short = staff(trucks_out=["m1"])
    assert (short["machines"], short["staff"]["trucks_out"]) == (["M1", "M2"], ["M1"])
    assert "have no time for" in short["warnings"][0]
    assert staff(trucks_out=["M1"], overtime_minutes=30)["warnings"] == []

    def fits(edit):
        preview = town.planner.post(f"{town.path}/preview", json={"edits": [edit]})
        return not preview.raise_for_status().json()["broken"]

    # Which streets M2 has time for depends on the routes that the search found.
    kerbs = sorted(kerbs_by_crew(plan)["M1"])
    edit = next(
        filter(fits, ({"action": "move_street", "kerb": k, "machine": "M2"} for k in kerbs))
    )
    assert town.planner.post(f"{town.path}/versions", json={"edits": [edit]}).status_code == 201
