import json
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

import pipeline
from app.cli import run
from pipeline.core.errors import InputError
from pipeline.inputs.columns import Choices
from pipeline.tracking.clocks import likely_zone
from pipeline.tracking.reading import read_traces
from tests.support.drives import drive, kerb_at, swept_grid

NEAR, ZONE = (-74.08, 40.7), ZoneInfo("America/New_York")
MOMENT = datetime(2027, 3, 25, 14, 5, 9, tzinfo=ZONE).timestamp()


def read(tmp_path, text, choices=None, zone=ZONE, encoding="utf-8"):
    (path := tmp_path / "unit 7").write_text(text, encoding)
    return read_traces(path, NEAR, zone, choices)


@pytest.mark.parametrize(
    "time",
    [
        "2027-03-25T18:05:09Z", "2027-03-25 14:05:09", "2027-03-25T15:05:09.000-03:00",
        "25/03/2027 14:05:09", "3/25/27 2:05:09 PM", "25.03.2027, 19:05:09 CET",
        "25/3/2027 2:05:09 p. m.", "Mar 25, 2027 2:05:09 PM EDT", "Thu, 25 Mar 2027 18:05:09 GMT",
        "2027-03-25 18:05:09 UTC", "2027/03/25 15:05:09 UTC-3", "25MAR2027:14:05:09",
        "20270325140509", f"{MOMENT:.0f}", f"{MOMENT:.0f}000", "46471.586909722",
    ],
)  # fmt: skip
def test_times_as_they_are_written(tmp_path, time):
    (trace,) = read(tmp_path, f"Longitude;Timestamp;Latitude\n-74,08;{time};40,7\n").accepted()
    assert (trace.vehicle, *trace.rows[0, :3]) == ("unit 7", MOMENT, *NEAR)


@pytest.mark.parametrize(
    "text",
    [
        "Fecha,Hora,Latitud,Longitud\n25/03/2027,14:05:09,40.7,-74.08",
        "OPD_DATE,ACT_TIME,GPS_LONGITUDE,GPS_LATITUDE\n25MAR2027:00:00:00,50709,-74.08,40.7",
        'Fleet report\n\nTime (UTC),Coordinates\n2027-03-25 18:05:09,"40.7, -74.08"',
        "time\tlat\tlon\n2027-03-25 14:05:09\t40°42'0\"N\t74.08 W",
        "-74.08|12 Oak St Jersey City|40.7|2027-03-25T14:05:09",
        "a,b,c,d\n2027-03-25,14:05:09,40.70000,-74.08",
        "time,lat,lon\n2027-03-25 14:05:00,0,0\n2027-03-25 14:05:02,,\n1970-01-01 00:00:00,1,1\n"
        "2027-03-25 14:05:09,40.7,-74.08",
    ],
)
def test_tables_as_they_are_laid_out(tmp_path, text):
    (trace,) = read(tmp_path, text.replace("|40.7|", "|40.700|"), encoding="utf-16").accepted()
    assert trace.rows[:, :3].tolist() == [[MOMENT, *NEAR]]


def test_a_workbook_with_speed_heading_and_brooms(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Asset", "Date Time", "Lat", "Lng", "Speed (mph)", "Heading", "Broom"])
    book.active.append(["S-2", datetime(2027, 3, 25, 14, 5, 9), 40.7, -74.08, 5, "E", True])
    book.active.append(["S-1", datetime(2027, 3, 25, 14, 5, 9), 40.7, -74.08, 10, 180, "Up"])
    book.save(tmp_path / "day.xlsx")
    one, two = read_traces(tmp_path / "day.xlsx", NEAR, ZONE).accepted()
    assert (one.vehicle, *one.rows[0, 3:]) == ("S-1", pytest.approx(16.09344), 180, 0)
    assert (two.vehicle, *two.rows[0, 3:]) == ("S-2", pytest.approx(8.04672), 90, 1)


def test_the_unit_of_a_bare_speed_is_found_from_the_positions(tmp_path):
    rows = (f"{MOMENT + 10 * n},{40.7 + n * 0.0002},-74.08,5" for n in range(5))
    table = read(tmp_path, "time,lat,lon,speed\n" + "\n".join(rows))
    assert table.items[0].kmh[0] == pytest.approx(8.05, abs=0.01)
    assert "mph" in table.account.notices[0].text()


def test_day_and_month_follow_the_other_rows_or_else_the_country(tmp_path):
    def first_month(dates, zone):
        text = "time,lat,lon\n" + "".join(f"{day} 12:00,40.7,-74.08\n" for day in dates)
        table = read(tmp_path, text, zone=zone)
        is_told = "trace.order_assumed" in [notice.code for notice in table.account.notices]
        return datetime.fromtimestamp(table.items[0].times[0], UTC).month, is_told

    assert first_month(["03/04/2027", "13/04/2027"], ZONE) == (4, False)
    assert first_month(["03/04/2027", "03/05/2027"], UTC) == (3, False)
    assert first_month(["03/04/2027"], ZONE) == (3, True)
    assert first_month(["03/04/2027"], ZoneInfo("America/Bogota")) == (4, True)


def test_the_hour_that_comes_twice_stays_in_order(tmp_path):
    rows = "".join(f"2027-11-07 {clock},40.7,-74.08\n" for clock in ("01:59", "01:00", "01:01"))
    times = read(tmp_path, "time,lat,lon\n" + rows).items[0].times
    assert (times - times[0]).tolist() == [0, 60, 120]


def test_columns_can_be_named(tmp_path):
    text = "when,p,q\n2027-03-25 14:05:09,10.5,20.5"
    assert read(tmp_path, text).problem.code == "sheet.no_headings"
    named = Choices(columns={"when": "time", "p": "lon", "3": "lat"})
    assert read(tmp_path, text, named).items[0].points.tolist() == [[10.5, 20.5]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,lat,lon\nyesterday,40.7,-74.08", "Row 2, column “time”: “yesterday”"),
        ("time,lat,lon\n2027-03-25 14:05,4500000,580000", "is not in degrees"),
        ('<gpx><trk><trkpt lat="1" lon="2"/></trk></gpx>', "no position with a time"),
        ("<gpx><trk>", "is damaged"),
        ("<kml/>", "not GPX"),
    ],
)
def test_bad_files_are_explained(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text).accepted()


def test_a_towns_likely_zone():
    summer = datetime(2027, 7, 1)
    places = {(-59.1, -37.3): -3, (-122.6, 45.5): -7, (-74.1, 4.7): -5, (9.2, 45.5): 2}
    for place, hours in places.items():
        assert likely_zone(place).utcoffset(summer).total_seconds() == 3600 * hours


def test_verify_writes_coverage_and_a_report(tmp_path, capsys):
    sketch, plan = swept_grid()
    (tmp_path / "plan.geojson").write_bytes(pipeline.export(plan, "geojson"))
    points = (
        f'<trkpt lat="{f.lat}" lon="{f.lon}"><time>{datetime.fromtimestamp(f.time, UTC):%FT%TZ}'
        "</time><extensions><x:speed>2.2</x:speed></extensions></trkpt>"
        for f in drive(sketch, "a0 b0 c0 d0")
    )
    trace = tmp_path / "<b>M1.gpx"
    trace.write_text(f"<gpx><trk><trkseg>{''.join(points)}</trkseg></trk></gpx>")
    with pytest.raises(SystemExit, match="0"):
        run(["verify", str(tmp_path), str(trace), "--out", str(tmp_path / "out")])
    assert "0.3 km of 5.4 km" in capsys.readouterr().out
    features = json.loads((tmp_path / "out/coverage.geojson").read_bytes())["features"]
    shares = {f["properties"]["id"]: f["properties"]["swept"] for f in features}
    assert list(shares) == [kerb.id for kerb in plan.kerbs]
    assert shares[kerb_at(sketch, plan, "b0 c0")] == 1
    assert sum(shares.values()) == pytest.approx(3, abs=0.1)
    page = (tmp_path / "out/report.html").read_text()
    assert "&lt;b&gt;M1" in page
    assert "<b>M1" not in page
