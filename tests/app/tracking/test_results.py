import io
from datetime import datetime
from itertools import pairwise

import openpyxl
import pytest
from pypdf import PdfReader

from tests.support.service import refusal
from tests.support.tracked import ROW, as_sent


def kerbs_on_sheet(town, crew, date):
    sheet = town.site.client(None).get(town.crew_path(crew), params={"date": date}).json()
    return {t["id"] for part in sheet["parts"] for step in part["steps"] for t in step["tasks"]}


def make_up(town, how):
    return town.planner.post(f"{town.path}/make-ups", json={"date": town.date(-1), "how": how})


def test_ticks_and_traces_that_disagree(town):
    assert {each["state"] for each in town.results().values()} == {"no_trace"}
    town.send(town.fixes(kmh=[8, 8, 30, 8, 8]))
    ticks = [town.tick(town.kerb(ends), days_ago=1) for ends in ("b0 c0", "c0 d0")]
    town.site.client(None).post(f"{town.crew_path('M1')}/ticks", json={"ticks": ticks})
    found = [town.results()[town.kerb(ends)] for ends in ("b0 c0", "c0 d0", "d0 e0", "a1 b1")]
    assert [(each["state"], each["disagreement"]) for each in found] == [
        ("swept", None),
        ("too_fast", "ticked_not_swept"),
        ("swept", "swept_not_ticked"),
        ("missed", None),
    ]


def test_a_tick_is_doubted_only_if_the_device_was_on(town):
    town.send(fixes := town.fixes())
    ticks = [
        town.tick(town.kerb(ends), days_ago=1)
        | {"at": as_sent([fixes[-1]._replace(time=at)])[0]["at"]}
        for ends, at in (("a1 b1", fixes[-1].time), ("a2 b2", fixes[-1].time + 3000))
    ]
    town.site.client(None).post(f"{town.crew_path('M1')}/ticks", json={"ticks": ticks})
    found = [town.results()[town.kerb(ends)] for ends in ("a1 b1", "a2 b2")]
    assert [each["disagreement"] for each in found] == ["ticked_not_swept", None]


def test_a_vehicle_that_only_drives_through_accuses_no_crew(town):
    town.send(town.fixes(f"{ROW} f1 f2 e2", kmh=30), "Unit 9")
    assert {each["state"] for each in town.results().values()} == {"no_trace"}


def test_today_what_lies_ahead_is_not_yet_missed(town):
    route = next(route for route in town.plan.routes if 1 in route.days)
    order = [kerb for leg in route.legs for kerb in leg.kerbs]
    town.send(town.fixes("b1 c1", days_ago=0))
    results, at = town.results(0), order.index(town.kerb("b1 c1"))
    expected = ["missed"] * at + ["swept"] + ["to_come"] * (len(order) - at - 1)
    assert [results[kerb]["state"] for kerb in order] == expected


def test_a_spare_machine_gets_a_route_through_what_was_missed(stored_town):
    town = stored_town
    town.send(town.fixes())
    missed = {kerb for kerb, each in town.results().items() if each["state"] == "missed"}
    made = make_up(town, "route").json()
    assert (made["date"], made["kerbs"], made["crews"]) == (town.date(), len(missed), ["X1"])
    town.links = {item["crew"]: item["url"] for item in town.get("links")["items"]}
    assert kerbs_on_sheet(town, "X1", town.date()) == missed
    assert {town.results()[kerb]["made_up_on"] for kerb in missed} == {town.date()}
    assert refusal(make_up(town, "route")) == (409, "gps.nothing_missed")
    town.planner.put(f"{town.path}/days/today/staff", json={}).raise_for_status()
    assert kerbs_on_sheet(town, "X1", town.date()) == missed
    town.planner.delete(f"{town.path}/make-ups", params={"date": town.date(-1), "on": town.date()})
    assert not kerbs_on_sheet(town, "X1", town.date())


def test_tomorrows_shift_takes_what_it_would_not_have_swept(town):
    town.send(town.fixes())
    usual = kerbs_on_sheet(town, "M1", town.date(1))
    made = make_up(town, "next_day").json()
    assert (made["date"], made["crews"], made["left"]) == (town.date(1), ["M1"], [])
    corners = ROW.split()
    other_side = {town.kerb(f"{a} {b}", "left") for a, b in pairwise(corners)}
    assert kerbs_on_sheet(town, "M1", town.date(1)) == usual | other_side
    assert not usual & other_side


def test_was_this_address_swept(town):
    town.send(fixes := town.fixes())
    answer = town.get("coverage/address", q="12 row 0, Ourtown")
    (kerb,) = answer["kerbs"]
    assert (kerb["id"], kerb["side"]) == (town.kerb("b0 c0"), "s")
    assert sorted(kerb["between"]) == ["Street B", "Street C"]
    began, ended = kerb["result"]["began"], kerb["result"]["ended"]
    assert datetime.fromisoformat(began).timestamp() == pytest.approx(fixes[0].time + 45, abs=3)
    assert 8 <= len(town.get("trace", vehicle="M1", **{"from": began, "to": ended})["line"]) <= 10
    assert town.get("coverage/address", q="Row 0 51")["kerbs"][0]["result"]["state"] == "missed"
    whole = town.get("coverage/address", q="900 Street A")
    assert (whole["placed"], len(whole["kerbs"])) == (False, 4)
    nowhere = town.planner.get(f"{town.path}/coverage/address", params={"q": "1 Nowhere Lane"})
    assert refusal(nowhere) == (404, "gps.no_such_street")


def test_the_period_report_adds_up_kerbs_and_loads(stored_town):
    town, phone = stored_town, stored_town.site.client(None)
    town.send(town.fixes())
    for name, m3 in (("load-0001", 3), ("load-0001", 3), ("load-0002", 1.5), ("load-0003", 9)):
        load = {"date": town.date(-1), "m3": m3, "at": f"{town.date(-1)}T12:00Z"}
        phone.put(f"{town.crew_path('M1')}/loads/{name}", json=load).raise_for_status()
    town.planner.delete(f"{town.path}/loads/M1/load-0003").raise_for_status()

    def report(format, **query):
        query |= {"from": town.date(-1), "to": town.date(-1)}
        answer = town.planner.get(f"{town.path}/coverage/report/{format}", params=query)
        return io.BytesIO(answer.raise_for_status().content)

    def month():
        headings, row = openpyxl.load_workbook(report("xlsx"))["Months"].values
        return dict(zip(headings, row, strict=True))

    first = month()
    assert (first["Month"], first["Loads"], first["Volume (m³)"]) == (town.date(-1)[:7], 2, 4.5)
    assert (first["Planned (km)"], first["Swept (km)"]) == pytest.approx((5.4, 0.5), abs=0.03)
    town.send(town.fixes("a1 b1 c1"), "M2")
    assert month()["Swept (km)"] == pytest.approx(0.7, abs=0.03)
    text = PdfReader(report("pdf", language="es")).pages[0].extract_text()
    assert all(part in text for part in ("Informe de barrido", "5,4", "4,5"))


def test_speeds_are_proposed_as_settings(town):
    town.send(town.fixes(f"{ROW} f1 e1 d1 c1 b1 a1 a2 b2 c2 d2 e2 f2 e2 d2 c2 b2 a2", kmh=10))
    answer = town.get("coverage/speeds")
    whole = answer["items"][0]
    assert (whole["kmh"], whole["passes"]) == (pytest.approx(10, abs=0.3), 22)
    assert answer["settings"]["machine"] == {"shift_minutes": 600, "sweeping_kmh": whole["kmh"]}
    again = town.planner.post(f"{town.path}/replan", json={"settings": answer["settings"]})
    assert again.status_code == 202
