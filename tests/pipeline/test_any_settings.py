"""Awkward towns under random settings. `make_plan` raises if its checker finds a fault."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.core.errors import InputError
from pipeline.export.geojson import read_plan, write_plan
from tests.support.maps import awkward_town
from tests.support.planning import box, plan_of, zone


def random_request(seed, with_tip=True):
    sketch, chance = awkward_town(seed), random.Random(-seed)

    for island in range(chance.choice([0, 0, 1, 3])):
        sketch.nodes(south=(-60, 120 * island), north=(-70, 120 * island + 90))
        sketch.way("south north", oneway=chance.choice(["no", "no", "yes"]))

    def place():
        return sketch.place(chance.uniform(0, 360), chance.uniform(0, 200))

    def some(**choices):
        return {key: chance.choice(own) for key, own in choices.items() if chance.random() < 0.5}

    def area():
        west, south = chance.uniform(-50, 250), chance.uniform(-50, 100)
        return box(sketch, west, south, west + 200, south + 150)

    bases = [{"name": f"Base {k}", "at": place()} for k in range(chance.randrange(3))]
    names = [base["name"] for base in bases] or [None]
    tables = {
        "sweepers": some(
            max_minutes=[45, 70, 120], cart_metres=[60, 200, 900], walking_kmh=[2, 6],
            shape=["hull_over_area", "centre_distance"],
        ),
        "piles": some(reach_metres=[0, 10, 80], carry_metres=[0, 100]),
        "trucks": some(
            count=[1, 5], driving_side=["left"], depot=[place()], tip=[place()],
            capacity_m3=[3], shift_minutes=[45, 90], start_time=["5:00", "23:00"],
            kerbside_pickup=[True], no_cross_turn_at_signals=[False],
        ),
        "machine": some(shift_minutes=[30], depot=[place()]),
        "frequencies": some(default=["alternate", "weekly"], promote_blocks=[0, 20]),
        "staff": some(fixed=[1, 3, 6, 40]),
        "rules": [
            {"polygon": area(), "frequency": chance.choice(["daily", "alternate", "weekly"])}
            | some(effort=[0.5, 2], service=["machine", "none", "manual"])
            for _ in range(chance.randrange(3))
        ],
        "closures": [{"at": place()} for _ in range(chance.randrange(2))],
        "bases": bases,
        "roster": [
            {"name": f"Sweeper {k}"} | some(pace=[0.6, 0.8, 1.3], base=names)
            for k in range(chance.choice([0, 0, 2, 8]))
        ],
    }  # fmt: skip
    if not with_tip:
        tables["trucks"].pop("tip")
    halves = [zone(sketch, "West", -99, -99, 170, 300), zone(sketch, "East", 170, -99, 500, 300)]
    return sketch.town(**tables), chance.choice([[], halves, halves[:1]])


def random_plan(seed):
    """A tip that falls behind a barrier is rightly refused, and the town must plan without it."""
    try:
        return plan_of(*random_request(seed))
    except InputError as error:
        if error.notice.code != "streets.tip_cut_off":
            raise
    return plan_of(*random_request(seed, with_tip=False))


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_every_manual_kerb_is_swept_once_and_the_plan_reads_back_whole(seed):
    plan = random_plan(seed)
    swept = [kerb for beat in plan.beats for step in beat.steps for kerb in step.kerbs]
    assert sorted(swept) == sorted(kerb.id for kerb in plan.kerbs if kerb.service == "manual")
    assert plan.summary.beats >= plan.summary.beats_bound
    assert plan.summary.piles >= plan.summary.piles_bound >= bool(plan.piles)
    assert read_plan(write_plan(plan)) == plan
