import csv
import io

import openpyxl

from tests.support.crews import Published
from tests.support.small_plan import AWKWARD, kerb_id, small_plan

MITRE, ALSINA = kerb_id((0, 0), (1, 0)), kerb_id((1, 0), (1, 1))


def waits(town, **query):
    answer = town.planner.get(f"{town.path}/last-swept", params=query).json()
    kerbs = [feature["properties"] for feature in answer["features"]]
    return {kerb["id"]: (kerb["last_swept"], kerb["days_since"]) for kerb in kerbs}


def test_days_since_swept_counts_working_days_from_the_last_tick(town, send):
    send("S1", town.tick(MITRE, days_ago=3), town.tick(ALSINA, days_ago=3), town.tick(ALSINA))
    send("S1", town.tick(MITRE, days_ago=1, done=False))
    found = waits(town)
    assert len(found) == 13
    assert (found[MITRE], found[ALSINA]) == ((town.date(-3), 3), (town.date(), 0))
    assert found[kerb_id((1, 1), (0, 1))] == (None, 1)
    assert waits(town, date=town.date(-1))[ALSINA] == (town.date(-3), 2)

    town.set_calendar(days_off=[town.date(-1), town.date(-2)], extra_days={town.date(): 1})
    assert waits(town)[MITRE] == (town.date(-3), 1)


def test_the_record_lists_the_periods_work_and_keeps_names_as_text(api, phone):
    town = Published(api, small_plan(mitre=AWKWARD, sweeper="@Ana"))
    ticks = [town.tick(MITRE, days_ago=n) for n in range(3)] + [town.tick(ALSINA, done=False)]
    phone.post(f"{town.crew_path('S1')}/ticks", json={"ticks": ticks})
    viewer, period = api.client("viewer"), {"from": town.date(-1)}

    text = viewer.get(f"{town.path}/record/csv", params=period).content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [(r["date"], r["id"], r["name"], r["place"], r["metres"]) for r in rows] == [
        (town.date(n), MITRE, "'@Ana", f"'{AWKWARD}", "100.0") for n in (-1, 0)
    ]

    book = viewer.get(f"{town.path}/record/xlsx", params=period | {"language": "es"}).content
    done, last, _ = sheets = openpyxl.load_workbook(io.BytesIO(book)).worksheets
    assert [sheet.title for sheet in sheets] == ["Trabajo hecho", "Último barrido", "Problemas"]
    assert (done.max_row, last.max_row) == (3, 14)
    assert (done["G2"].value, done["G2"].data_type) == (AWKWARD, "s")

    backwards = viewer.get(f"{town.path}/record/csv", params={"from": town.date(1)})
    assert backwards.json()["code"] == "crew.bad_period"
