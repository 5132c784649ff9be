import json

import geopandas
import openpyxl
import pytest
import shapely

from pipeline.core.errors import InputError
from pipeline.inputs.columns import Choices
from pipeline.schedule.map_signs import entries_in_map
from pipeline.schedule.placing import place_schedule
from pipeline.schedule.table import import_schedule, is_schedule
from tests.support.maps import Sketch, grid
from tests.support.planning import plan_of, zone
from tests.support.streets import boulevard

SIGNS = {"streets": {"service": "machine", "only_listed": True}}


@pytest.fixture(scope="module")
def sketch():
    """Oak Street runs east from 1st Avenue, past the 2nd and 3rd, to a dead end."""
    sketch = Sketch(o3=(300, 0))
    for k, name in enumerate(("1st", "2nd", "3rd")):
        sketch.nodes(
            **{f"{row}{k}": (100 * k, y) for row, y in (("s", -100), ("o", 0), ("n", 100))}
        )
        sketch.way(f"s{k} o{k} n{k}", name=f"{name} Avenue")
    sketch.way("o0 o1 o2 o3", name="Oak Street")
    sketch.way("n2 n1 n0", name="Chelsea Street")
    sketch.way("s0 s1 s2", "service", name="Mill Lane")
    return sketch


@pytest.fixture
def file(tmp_path):
    def write(content):
        (path := tmp_path / "upload").write_text(
            content if isinstance(content, str) else json.dumps(content)
        )
        return path

    return write


def placed(sketch, path, zones=(), **settings):
    entries = [entry for row in import_schedule(path).accepted() for entry in row]
    return place_schedule(sketch.town(**SIGNS | settings), entries, zones)


def swept(sketch, schedule, **settings):
    """The times of each swept kerb, by the sketch's metres of a point 4 m out from its middle."""
    town = sketch.town(**SIGNS | settings)
    town = town.under(schedule.added_to(town.settings))
    origin, cycle = town.network.projection.to_metres([sketch.place(0, 0)])[0], town.settings.cycle
    return {
        tuple(round(v) for v in town.network.kerb_points[arc] - origin): sorted(
            {(cycle.weekday_of(v.day), v.opens and v.opens // 60) for v in duty.timing.visits}
        )
        for arc, duty in enumerate(town.duties)
        if duty.service != "none"
    }


def line(sketch, *points, **properties):
    geometry = {"type": "LineString", "coordinates": [sketch.place(*xy) for xy in points]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features):
    return {"type": "FeatureCollection", "features": features}


def notes(schedule):
    return {
        p.entry.row: [n.code.split(".")[1] for n in p.notes] for p in schedule.placements if p.notes
    }


def test_rows_by_name_and_each_kind_of_doubt(sketch, file):
    table = """st_name,from,to,side,day,start_time,end_time
        OAK ST,01st Av,Second Ave,North,Mon,8,10
        Oak St,3rd Ave,Dead End,S,Sat,12:00,04:00
        Cheslea St,2nd Ave,3rd Ave,,Tue,0700,0900
        Mill Ln,1st Ave,2nd Ave,North,Wed,7:00 AM,9:00 AM
        Elm St,1st Ave,2nd Ave,North,Mon,8,10
        Oak St,2nd Ave,3rd Ave,Outbound,Mon,8,10
        Oak St,2nd Ave,3rd Ave,South,Mon or Tue,8,10
        Oak St,2nd Ave,3rd Ave,East,Mon,8,10
        Oak St,7th Ave,8th Ave,North,Mon,8,10"""
    schedule = placed(sketch, file(table))
    assert swept(sketch, schedule) == {
        (50, 4): [(0, 8)], (250, -4): [(5, 12)], (150, 104): [(1, 7)], (150, 96): [(1, 7)],
        (50, -96): [(2, 7)],
    }  # fmt: skip
    assert notes(schedule) == {
        3: ["hours_mended"], 4: ["name_mended"], 6: ["no_street"], 7: ["unknown_side"],
        8: ["unknown_words"], 9: ["no_such_side"], 10: ["no_stretch"],
    }  # fmt: skip
    assert schedule.summary.values == {"rows": 9, "placed": 4, "doubtful": 2, "unplaced": 5}
    assert [own.row for own in schedule.rows_to_check("es") if not own.at] == [6]


def test_a_row_with_one_end_takes_what_no_other_row_has(sketch, file):
    rows = "Oak St,2nd Ave - Rail Trail,north Mon\nOak St,1st Ave - 2nd Ave,north Tue"
    schedule = placed(sketch, file(f"street,limits,schedule\n{rows}"))
    assert swept(sketch, schedule) == {
        (50, 4): [(1, None)], (150, 4): [(0, None)], (250, 4): [(0, None)],
    }  # fmt: skip
    assert notes(schedule) == {2: ["one_end"]}
    alone = placed(sketch, file(f"street,limits,schedule\n{rows.splitlines()[0]}"))
    assert notes(alone) == {2: ["no_stretch"]}


def test_odd_and_even_wait_for_a_click(sketch, file):
    table = "Street,From,To,Day odd,Day even,Time\nOak St,1st Ave,2nd Ave,M,F,9am-noon"
    schedule = placed(sketch, file(table))
    assert swept(sketch, schedule) == {}
    click = [{"street": "Oak Street", "at": sketch.place(280, -6)}]
    assert swept(sketch, schedule, odd_sides=click) == {(50, -4): [(0, 9)], (50, 4): [(4, 9)]}


def test_left_and_right_are_along_the_rows_own_line(sketch, file):
    times = {"WEEKDAY": "Tues", "FROMHOUR": "09:00", "TOHOUR": "11:00"}
    features = collection(
        line(sketch, (203, 3), (-2, 2), CNNRIGHTLE="R", BLOCKSIDE="North", **times),
        line(sketch, (2, 98), (99, 98), CNNRIGHTLE="R", BLOCKSIDE="North", **times),
        line(sketch, (20, 50), (80, 50), CNNRIGHTLE="L", **times),
    )
    schedule = placed(sketch, file(features))
    assert swept(sketch, schedule) == {xy: [(1, 9)] for xy in [(50, 4), (150, 4), (50, 96)]}
    assert notes(schedule) == {3: ["sides_disagree"], 4: ["no_street_there"]}


def test_lines_on_both_kerbs_need_no_side(sketch, file):
    lines = [line(sketch, (5, y), (95, y), day=day) for y, day in ((5, "Mon"), (-5, "Tue"))]
    found = swept(sketch, placed(sketch, file(collection(*lines))))
    assert found == {(50, 4): [(0, None)], (50, -4): [(1, None)]}


@pytest.mark.parametrize("y", [1, 7, 12])
def test_one_line_for_a_divided_street_means_its_outer_kerbs(file, y):
    sketch = boulevard()
    rows = [
        line(sketch, (100, y), (200, y), street="Avenue", side=side, day=day)
        for side, day in (("L", "Mon"), ("R", "Tue"), ("Median", "Wed"))
    ]
    assert swept(sketch, placed(sketch, file(collection(*rows)))) == {
        (150, 18): [(0, None)], (150, -4): [(1, None)], (150, 4): [(2, None)],
        (150, 10): [(2, None)],
    }  # fmt: skip


def test_a_line_for_each_carriageway_keeps_its_own_sides(file):
    sketch = boulevard()
    rows = [line(sketch, (100, y), (200, y), street="Avenue", side="L", day="Mon") for y in (1, 13)]
    assert swept(sketch, placed(sketch, file(collection(*rows)))).keys() == {(150, 4), (150, 18)}


def test_every_format_gives_the_same_kerbs(sketch, file, tmp_path):
    row = {"side": "right", "days": "1st & 3rd Thu", "hours": "8-10am"}
    feature = line(sketch, (100, 0), (200, 0), **row)
    wkt = shapely.geometry.shape(feature["geometry"]).wkt
    frame = geopandas.GeoDataFrame.from_features([feature], "EPSG:4326").to_crs(32721)
    frame.to_file(tmp_path / "a.gpkg")
    frame.to_file(tmp_path / "a.shp.zip")
    book = openpyxl.Workbook()
    for cells in (["Sweeping, 2027"], [*row, "the_geom"], [*row.values(), wkt]):
        book.active.append(cells)
    book.save(tmp_path / "a.xlsx")
    span = {
        "daysOfWeek": {"days": ["th"], "occurrencesInMonth": ["1st", "3rd"]},
        "timesOfDay": [{"from": "08:00", "to": "10:00"}],
    }
    regulations = [
        {"rule": {"activity": "no parking", "reason": "street cleaning"}, "timeSpans": [span]},
        {"rule": {"activity": "loading"}, "timeSpans": [span]},
    ]
    curblr = {"location": {"sideOfStreet": "right"}, "regulations": regulations}
    documents = [
        collection(feature | {"properties": curblr}),
        [row | {"line": feature["geometry"]}],
    ]
    found = [placed(sketch, tmp_path / name) for name in ("a.gpkg", "a.shp.zip", "a.xlsx")]
    for schedule in (*found, *(placed(sketch, file(document)) for document in documents)):
        assert [rule.when for rule in schedule.rules] == ["Th[1,3] 08:00-10:00"]
        assert swept(sketch, schedule) == {(150, -4): [(3, 8)]}


def test_districts_and_dates(sketch, file):
    table = "district,side,date\n07,north,02/04/2027\n7,north,14/05/2027\n8,north,14/05/2027"
    schedule = placed(sketch, file(table), [zone(sketch, "District 7", 10, -10, 90, 10)])
    assert [rule.when for rule in schedule.rules] == ["2027 Apr 02,2027 May 14"]
    assert swept(sketch, schedule) == {(50, 4): [(4, None)]}
    assert notes(schedule) == {4: ["no_district"]}
    assert notes(placed(sketch, file("street,date\nOak St,02/04/2027"))) == {2: ["which_date"]}


def test_ticked_days_and_weeks_and_a_season(sketch, file):
    table = "street,mon,tue,week_1,week_2,week_3,year_round\nOak St,t,f,t,f,t,f\nOak St,t,f,f,f,f,t"
    schedule = placed(sketch, file(table))
    assert [r.code for r in schedule.remarks] == ["schedule.which_season"]
    assert notes(schedule) == {3: ["no_week"]}
    seasons = {"seasons": [{"name": "signs", "dates": "Apr-Nov"}]}
    assert [r.when for r in placed(sketch, file(table), calendar=seasons).rules] == [
        "Apr-Nov Mo[1,3]"
    ]


def test_columns_are_guessed_by_their_values_and_can_be_corrected(file):
    path = file("ONST,X1,From,To\nOak St,1st Mon,8:00,10:00\nElm Ave,Tue,9:00,11:00")
    table = import_schedule(path)
    assert [c.field for c in table.account.columns] == [
        "street",
        "schedule",
        "start_time",
        "end_time",
    ]
    assert table.items[0][0].whens == ("Mo[1] 08:00-10:00",)
    assert len(table.account.remarks) == 4
    assert (
        import_schedule(path, Choices(columns={"X1": "ignore"})).problem.code
        == "sheet.missing_column"
    )


def test_a_table_of_rules_is_no_schedule(file):
    assert not is_schedule(file("street,frequency,date\nOak St,weekly,2027-01-01"))
    assert not is_schedule(file("nothing,known\n1,2"))
    assert is_schedule(file("street,frequency,day\nOak St,weekly,Mon"))
    assert is_schedule(file("street,from,to,frequency\nOak St,A St,B St,weekly"))


def test_the_maps_own_signs(sketch):
    with pytest.raises(InputError, match="no parking restriction"):
        entries_in_map(sketch.town().network)
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(200, 0), d=(300, 0))
    sketch.way("a b", **{
        "parking:left:restriction:conditional": "no_parking @ (Mo 08:00-10:00); no_stopping @ (Fr)",
        "parking:left:restriction:reason:conditional": "street_cleaning @ (Mo 08:00-10:00)",
    })  # fmt: skip
    sketch.way("b c", **{
        "parking:condition:right": "no_parking",
        "parking:condition:right:reason": "street_cleaning",
        "parking:condition:right:time_interval": "Tu 09:00-11:00",
    })  # fmt: skip
    sketch.way("c d", **{"parking:both:restriction:conditional": "no_parking @ (We 08:00-10:00)"})
    town = sketch.town(**SIGNS)
    schedule = place_schedule(town, entries_in_map(town.network))
    assert swept(sketch, schedule) == {(50, 4): [(0, 8)], (150, -4): [(1, 9)]}


def test_a_side_street_on_one_carriageway_ends_the_stretch_on_both(file):
    sketch = Sketch(w=(0, 0), s=(200, 0), e=(400, 0), n=(200, 40), x=(200, 140), y=(400, 100))
    sketch.nodes(v=(0, -100), t=(200, -100))
    sketch.way("w s e", name="Avenue", oneway="yes")
    sketch.way("n w", name="Avenue", oneway="yes")
    for ends, name in (("n x", "Elm Street"), ("e y", "Ash Street"), ("w v t s", "Oak Street")):
        sketch.way(ends, name=name)
    schedule = placed(sketch, file("street,limits,schedule\nAvenue,Elm St - Ash St,south Mon"))
    assert swept(sketch, schedule).keys() == {(300, -4)}


@pytest.mark.parametrize(
    "table",
    [
        "Street,Side,Days & Hours,Location\n"
        "Oak St.,North,Monday - 8 am to 9 am,First Ave. to Second Ave.",
        "NAME,SUFFIX,BETWEEN,AND,SIDE,DOW,X,Y\nOAK,ST,1ST,2ND,N,M 8-9,-60.0001,-35.0001",
        "Calle;Entre;Y;Lado;Días;Hora inicio;Hora fin\nOak;1st;2nd;norte;lunes;8;9",
        "Street,From,To,Side,Mon,Tue\nOak St,1st Ave,2nd Ave,N,8-9,",
        "Street,Limits,North side,South side\nOak St,between 1st Ave and 2nd Ave,Mon 8-9am,",
        "on_street,from_street,to_street,side_of_street,sign_description\nOAK STREET,1 AVENUE,"
        "2 AVENUE,N,NO PARKING (SANITATION BROOM SYMBOL) MONDAY 8AM-9AM <->",
    ],
)
def test_other_layouts(sketch, file, table):
    schedule = placed(sketch, file(table))
    assert (swept(sketch, schedule), notes(schedule)) == ({(50, 4): [(0, 8)]}, {})


@pytest.mark.parametrize(("day", "when"), [("Fri", "2027 Apr 02"), ("Mon", "Mo")])
def test_the_date_on_which_a_row_was_written_is_no_sweep(file, day, when):
    [[entry]] = import_schedule(file(f"street,day,date\nOak St,{day},2027-04-02")).accepted()
    assert entry.whens == (when,)


def test_a_district_that_ends_at_its_kerbs_sweeps_them(file):
    sketch = grid(3, 3)
    zones = [zone(sketch, "A", 94, 94, 206, 206)]
    schedule = placed(sketch, file("district,day\nA,Mon"), zones)
    plan = plan_of(
        sketch.town(**schedule.added_to(sketch.town(**SIGNS).settings).model_dump()), zones
    )
    assert sum(bool(kerb.visits) and not kerb.reason for kerb in plan.kerbs) == 8
