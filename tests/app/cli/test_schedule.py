import csv
import json

from tests.support.maps import grid

TABLE = """Street,Limits,Schedule,Route
Row 0,Street A - Street B,"NS Sat 8-10am, SS Tue 8-10am",R1
Row 1,Street A - Street B,Tue 8-10am,R2
=Elm St,Street A - Street B,Tue 8-10am,R2
"""


def test_a_schedule_is_planned_and_every_row_is_accounted_for(sweepplan, tmp_path):
    (tmp_path / "town.osm").write_bytes(grid(2, 2).xml())
    (tmp_path / "signs.csv").write_text(TABLE)
    (tmp_path / "s.toml").write_text('[streets]\nservice = "machine"\nonly_listed = true')
    command = "plan town.osm --table signs.csv --settings s.toml --effort quick --out out"
    code, out, err = sweepplan(*command.split())
    assert code == 0
    assert "Rows placed: 2 of 3" in err
    assert "Row 4 (=Elm St, Street A – Street B): The map has no street called" in err
    assert "Today's 2 routes: 2 machines" in out

    plan = json.loads((tmp_path / "out/plan.geojson").read_text())
    weekdays = {day["day"]: day["weekday"] for day in plan["calendar"]["days"]}
    visits = [
        f["properties"]["visits"][0] for f in plan["features"] if f["properties"].get("visits")
    ]
    found = sorted((weekdays[visit["day"]], visit["from"]) for visit in visits)
    assert found == [("Sa", 480), *[("Tu", 480)] * 3]
    assert "on no kerb" in str(plan["warnings"])
    rows = list(csv.DictReader((tmp_path / "out/schedule.csv").read_text("utf-8-sig").splitlines()))
    assert [row["status"] for row in rows] == ["placed"] * 3 + ["not placed"]
    assert rows[-1]["place"].startswith("'=Elm")
    assert json.loads((tmp_path / "out/savings.json").read_text())["comparison"]["routes"] == 2


def test_another_towns_schedule_is_refused(sweepplan, tmp_path):
    (tmp_path / "town.osm").write_bytes(grid(1, 1).xml())
    (tmp_path / "signs.csv").write_text("street,day\nElm St,Mon")
    (tmp_path / "s.toml").write_text("[streets]\nonly_listed = true")
    command = "plan town.osm --table signs.csv --settings s.toml --out out"
    code, _, err = sweepplan(*command.split())
    assert (code, "No row of the schedule could be placed" in err) == (2, True)
