"""Conditions, limits and their units, against a truck that works on weekdays from 8 to 16."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.osm.barriers import barrier_blocks, stops_walkers
from pipeline.osm.conditions import Clause, clauses, is_readable
from pipeline.osm.driving import truck_directions
from pipeline.osm.hours import WorkingHours
from pipeline.osm.limits import truck_fits, unreadable_limits
from pipeline.osm.model import TruckSize
from pipeline.osm.units import metres, tonnes

HOURS = WorkingHours((0, 1, 2, 3, 4), 8 * 60, 16 * 60, date(2030, 1, 7), place=(-3.7, 40.4))
TRUCK = TruckSize(height_metres=3, width_metres=2.2, weight_tonnes=7.5, hours=HOURS)
WEEKDAYS = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"]
quick = settings(max_examples=60, deadline=None, derandomize=True)


def tags(text):
    return dict(pair.split("=", 1) for pair in text.split("|"))


def may_drive(text, truck=TRUCK):
    return truck_directions({"highway": "residential"} | tags(text), truck) == (True, True)


OPEN = [
    "hgv:conditional=no @ (22:00-06:00)", "hgv:conditional=no@16:00-08:00",
    "vehicle:conditional=no @ (Sa,Su,PH)", "vehicle:conditional=no @ (Sa 08:00-14:00; Su)",
    "vehicle:conditional=no @ Sunday", "access:conditional=no @ (2029 Mar 04-2029 Dec 15)",
    "access:conditional=no @ (2019-03-04 - 2019-03-15)", "access:conditional=no @ (2019)",
    "access:conditional=no @ (2018 May-2019 Feb)",
    "access:conditional=no @ (2033 Jan 01-2033 Feb 01)",
    "access:conditional=no @ (2019 Mar 04 07:00-2019 Mar 15 17:00)",
    "motor_vehicle:conditional=no @ (sunset-05:00)", "hgv:conditional=no @ (weight>7.5)",
    "hgv:conditional=no @ (length > 12 m)", "hgv:conditional=no @ (weight>3.5 AND 22:00-06:00)",
    "hgv:conditional=no @ hazmat", "hgv:conditional=destination @ (06:00-22:00)",
    "hgv=no|hgv:conditional=yes @ (Mo-Fr 06:00-20:00)", "hgv=no|hgv:conditional=yes @ delivery",
    "hgv=no|hgv:conditional=yes @ (weight<12)", "vehicle:conditional=no @ Mo|hgv=yes",
    "hgv:conditional=no @ (Mo-Su); yes @ (07:00-17:00)", "oneway:conditional=yes @ Su",
    "maxweight=3.5|maxweight:conditional=none @ destination", "maxweight=3|maxweight:delivery=none",
    "maxweight:conditional=3.5 @ (22:00-06:00)", "maxlength=10", "maxaxleload=6", "width=3",
    "maxheight=3m50", "maxweight=12t", "maxweight:bus=3",
    "highway=pedestrian|vehicle=yes", "highway=pedestrian|motor_vehicle=delivery",
    "highway=pedestrian|hgv:conditional=yes @ (06:00-18:00)",
]  # fmt: skip
SHUT = [
    "hgv:conditional=no @ (15:30-18:00)", "hgv:conditional=no @ (22:00-08:30)",
    "vehicle:conditional=no @ We", "vehicle:conditional=no @ (Jun-Aug)",
    "vehicle:conditional=no @ (07:00-09:00; 17:00-19:00)", "vehicle:conditional=no @ (Fr[1])",
    "access:conditional=no @ (2029 Dec 01-2030 Feb 01)", "access:conditional=no @ SH",
    "access:conditional=no @ (when the siren sounds)", "hgv:conditional=no @ snow",
    "hgv:conditional=no", "hgv:conditional=no @ (weight>=7.5)", "hgv:conditional=no @ (axleload>4)",
    "hgv=no|hgv:conditional=yes @ (06:00-11:00)", "hgv=no|hgv:conditional=yes @ residents",
    "hgv:conditional=yes @ (07:00-17:00); no @ Tu",
    "maxweight=3.5|maxweight:conditional=none @ psv",
    "maxweight=3.5|maxweight:conditional=6 @ destination", "maxlength=6", "maxlength:hgv=19'",
    "maxaxleload=4 t", "width=2", "width=180 cm", "maxheight=2m80", "maxheight=9 ft 6 in",
    "maxheight:legal=2.5", "maxweight=3,5 Tonnen", "maxweight=3500", "maxgcweight=5",
    "maxheight=low", "maxweight=see sign", "maxwidth:lanes=2", "highway=pedestrian|access=yes",
    "highway=pedestrian|hgv:conditional=yes @ (06:00-11:00)",
]  # fmt: skip


@pytest.mark.parametrize("text", OPEN)
def test_restrictions_that_miss_the_truck(text):
    assert may_drive(text)


@pytest.mark.parametrize("text", SHUT)
def test_restrictions_that_meet_it_or_might(text):
    assert not may_drive(text)


def test_a_night_shift_runs_into_the_next_day():
    nights = replace(TRUCK, hours=replace(HOURS, start=22 * 60, end=30 * 60))
    assert not may_drive("hgv:conditional=no @ Sa", nights)
    assert may_drive("hgv:conditional=no @ (Su; Mo 00:00-06:00)", nights)


@pytest.mark.parametrize(
    ("text", "truck", "walker"),
    [
        ("barrier=wall", True, True), ("barrier=fence|foot=yes", True, False),
        ("barrier=gate", False, False), ("barrier=gate|locked=yes", True, True),
        ("barrier=gate|locked=yes|foot=yes", True, False), ("barrier=gate|access=no", True, True),
        ("barrier=lift_gate|access=private", True, False), ("barrier=bollard", True, False),
        ("barrier=gate|locked:conditional=yes @ (20:00-06:00)", False, False),
        ("barrier=gate|opening_hours=10:00-18:00", True, True),
        ("barrier=bollard|vehicle:conditional=yes @ (06:00-17:00)", False, False),
        ("barrier=kerb|kerb=rolled", False, False), ("maxweightrating=3.5", True, False),
        ("maxaxleload=2", True, False), ("highway=crossing|width=2", False, False),
    ],
)  # fmt: skip
def test_whom_a_node_stops(text, truck, walker):
    assert (barrier_blocks(tags(text), TRUCK), stops_walkers(tags(text), HOURS)) == (truck, walker)


@quick
@given(st.integers(0, 6), st.integers(0, 47), st.integers(1, 47))
def test_a_ban_binds_exactly_when_it_shares_a_half_hour_with_the_work(day, start, length):
    def clock(half):
        return f"{half // 2 % 24:02}:{half % 2 * 30:02}"

    banned = {(day * 48 + half) % (7 * 48) for half in range(start, start + length)}
    worked = {weekday * 48 + half for weekday in range(5) for half in range(16, 32)}
    text = f"hgv:conditional=no @ ({WEEKDAYS[day]} {clock(start)}-{clock(start + length)})"
    assert may_drive(text) == banned.isdisjoint(worked)


TERMS = st.sampled_from(["Mo-Fr 07:00-09:00", "Sa; Su", "weight>7.5", "wet", "delivery"])
CLAUSES = st.builds(
    Clause, st.sampled_from(["no", "none", "3.5"]), st.lists(TERMS, min_size=1).map(tuple)
)


@quick
@given(st.lists(CLAUSES, min_size=1, max_size=3), st.sampled_from(["", " "]))
def test_clauses_are_read_as_they_were_written(written, gap):
    parts = (f"{value}{gap}@{gap}({' AND '.join(terms)})" for value, terms in written)
    assert clauses(f";{gap}".join(parts)) == written


PIECES = [
    *WEEKDAYS,
    *" -:;,()@[]\"'/+",
    "07:00",
    "25:61",
    "2019",
    "Feb",
    "30",
    "0",
    "AND",
    "weight>",
]


@quick
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_what_cannot_be_read_is_never_a_permission(text):
    is_open = may_drive(f"hgv=no|hgv:conditional=yes @ ({text.replace('|', '')})")
    assert not is_open or is_readable(f"yes @ ({text.replace('|', '')})")
    limit = {"maxheight": text}
    assert not (any(unreadable_limits(limit)) and truck_fits(limit, TRUCK))


@quick
@given(st.integers(100, 999), st.sampled_from(".,"), st.sampled_from(["", " "]))
def test_every_spelling_of_a_measure_gives_its_value(hundredths, mark, gap):
    value = hundredths / 100
    number, (feet, inches) = f"{value:.2f}".replace(".", mark), divmod(hundredths, 12)
    for text in (number, f"{number}{gap}m", f"{number}{gap}Metres", f"{hundredths}{gap}cm"):
        assert metres(text) == pytest.approx(value)
    for text in (f"{feet}'{gap}{inches}\"", f"{feet}{gap}ft {inches}{gap}in", f"{feet}′{inches}″"):
        assert metres(text) == pytest.approx(hundredths * 0.0254)
    for text in (number, f"{number}{gap}T", f"{hundredths * 10:,}{gap}kg".replace(",", mark)):
        assert tonnes(text) == pytest.approx(value)
    assert tonnes(f"{hundredths * 100:,}{gap}lbs") == pytest.approx(hundredths * 0.045359237)
