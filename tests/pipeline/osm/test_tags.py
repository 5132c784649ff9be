"""Each tag rule, against what the OSM wiki says. Tags are written `key=value|key=value`."""

import pytest

from pipeline.osm import classes
from pipeline.osm.driving import barrier_blocks, truck_directions
from pipeline.osm.model import TruckSize
from pipeline.osm.units import metres, tonnes

TRUCK = TruckSize(height_metres=3, width_metres=2.2, weight_tonnes=7.5)
BOTH, ALONG, AGAINST, NEITHER = (True, True), (True, False), (False, True), (False, False)


def tags(text):
    return dict(pair.split("=", 1) for pair in text.split("|") if pair)


def street(text):
    return {"highway": "residential"} | tags(text)


DIRECTIONS = {
    BOTH: [
        "", "oneway=no", "oneway=false", "oneway=0", "oneway=alternating", "oneway:bicycle=yes",
        "junction=roundabout|oneway=no", "highway=motorway|oneway=no", "oneway=yes|oneway:hgv=no",
        "highway=service", "access=destination", "hgv=delivery", "access=no|hgv=yes",
        "vehicle=no|motor_vehicle=yes", "motorcar=no|hgv=designated", "bicycle=no",
        "maxheight=3", "maxheight=default", "maxheight=none", "maxheight=10'", "maxweight=7.5",
        "maxweight=3.5|maxweight:hgv=none", "hgv:conditional=no @ (weight>12)",
    ],
    ALONG: [
        "oneway=yes", "oneway=true", "oneway=1", "oneway=Yes", "junction=roundabout",
        "junction=circular", "highway=motorway", "highway=motorway_link", "oneway:hgv=yes",
        "oneway:motor_vehicle=yes", "oneway=yes|oneway:bus=no", "hgv:backward=no",
        "maxweight:backward=3", "oneway:conditional=yes @ (Mo-Fr 07:00-09:00)",
        "oneway=yes|oneway:conditional=no @ Su",
    ],
    AGAINST: [
        "oneway=-1", "oneway=reverse", "junction=roundabout|oneway=-1", "vehicle:forward=no",
    ],
    NEITHER: [
        "oneway=reversible", "oneway=yes;-1", "oneway=yes|oneway:conditional=-1 @ (16:00-19:00)",
        "highway=pedestrian", "access=no", "access=private", "access=customers", "vehicle=no",
        "motor_vehicle=agricultural", "motorcar=no", "hgv=no", "access=yes|hgv=no",
        "access=no|motorcar=yes", "access=no|bus=yes", "hgv=no|hgv:conditional=yes @ Su",
        "motor_vehicle:conditional=no @ (Sa; Su)", "hgv:conditional=no @ (weight>3.5)",
        "maxheight=2.9", "maxheight=2,5 m", "maxheight=9'6\"", "maxheight=below_default",
        "maxheight:physical=2.5", "maxwidth=2", "maxwidth=7'", "maxweight=7", "maxweight=3500 kg",
        "maxweight=8 st", "maxweightrating:hgv=3.5", "maxweight:conditional=5 @ (22:00-06:00)",
        "smoothness=impassable",
    ],
}  # fmt: skip


@pytest.mark.parametrize(
    ("text", "expected"), [(text, way) for way, texts in DIRECTIONS.items() for text in texts]
)
def test_where_a_truck_may_drive(text, expected):
    assert truck_directions(street(text), TRUCK) == expected


@pytest.mark.parametrize(
    "text",
    [
        "barrier=bollard", "barrier=block", "barrier=yes", "barrier=bus_trap", "barrier=kerb",
        "barrier=gate|access=private", "barrier=gate|locked=yes", "barrier=lift_gate|hgv=no",
        "barrier=height_restrictor|maxheight=2.1", "maxheight=2.1", "barrier=bollard|foot=yes",
    ],
)  # fmt: skip
def test_nodes_that_stop_a_truck(text):
    assert barrier_blocks(tags(text), TRUCK)


@pytest.mark.parametrize(
    "text",
    [
        "highway=stop", "barrier=gate", "barrier=toll_booth", "barrier=cattle_grid",
        "barrier=bollard|motor_vehicle=yes", "barrier=height_restrictor|maxheight=4",
        "barrier=kerb|kerb=lowered", "barrier=kerb|highway=crossing", "maxheight=4",
    ],
)  # fmt: skip
def test_nodes_that_let_a_truck_by(text):
    assert not barrier_blocks(tags(text), TRUCK)


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        (metres, "3.5", 3.5), (metres, "3,5m", 3.5), (metres, "250 cm", 2.5),
        (metres, "12'6\"", 3.81), (metres, "12 ft", 3.6576), (metres, "default", None),
        (tonnes, "7.5 t", 7.5), (tonnes, "3,500 kg", 3.5), (tonnes, "10 st", 9.0718474),
        (tonnes, "10000 lbs", 4.5359237), (tonnes, "none", None),
    ],
)  # fmt: skip
def test_units(read, text, expected):
    assert read(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rule", "holds", "fails"),
    [
        (classes.is_road, "highway=service|service=alley", "highway=service|service=driveway"),
        (classes.is_road, "highway=pedestrian", "highway=pedestrian|area=yes"),
        (classes.is_road, "highway=motorway_link", "highway=construction"),
        (classes.is_unpaved, "surface=gravel", "surface=sett"),
        (classes.is_tunnel, "tunnel=building_passage", "tunnel=no"),
        (classes.is_bridge, "bridge=viaduct", "bridge=no"),
        (classes.is_private, "access=private", "access=destination"),
        (classes.is_private, "access=no", "access=no|psv=yes"),
        (classes.is_private, "access=private|foot=yes", "access=private|motor_vehicle=yes"),
        (classes.is_walkable, "highway=trunk", "highway=trunk|motorroad=yes"),
        (classes.is_walkable, "access=no|foot=yes", "foot=no"),
        (classes.has_urban_tags, "lit=yes", "lit=no"),
        (classes.has_urban_tags, "sidewalk:left=yes", "sidewalk=none"),
        (classes.has_urban_tags, "maxspeed=30 mph", "maxspeed=40 mph"),
        (classes.has_urban_tags, "maxspeed=AR:urban", "maxspeed=AR:rural"),
        (classes.has_rural_tags, "zone:traffic=DE:rural", "maxspeed=60"),
    ],
)
def test_kinds_of_street(rule, holds, fails):
    assert rule(street(holds))
    assert not rule(street(fails))


@pytest.mark.parametrize(
    ("text", "expected"),
    [("", 0), ("bridge=yes", 1), ("tunnel=yes", -1), ("bridge=yes|layer=2;3", 2), ("layer=x", 0)],
)
def test_layers(text, expected):
    assert classes.layer(street(text)) == expected


def test_a_street_without_a_name_goes_by_its_number():
    assert classes.street_name(tags("name= San\nMartín |ref=RN 5")) == "San Martín"
    assert classes.street_name(tags("name= |ref=RN 5")) == "RN 5"
    assert classes.street_name({}) is None
