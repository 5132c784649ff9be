import random
from dataclasses import replace
from datetime import UTC, date

import numpy as np
import pytest

from benchmarks.simulated_traces import Driver, accuracy, simulate
from pipeline.core.errors import InputError
from pipeline.model.calendar import Visit
from pipeline.tracking.coverage import cover
from pipeline.tracking.evidence import Passage
from pipeline.tracking.traces import Trace
from pipeline.tracking.verification import verify
from tests.support.drives import MONDAY, drive, kerb_at, machine_plan_of, swept_grid
from tests.support.maps import Sketch

ROW = "a0 b0 c0 d0 e0 f0"
BLOCKS = ["a0 b0", "b0 c0", "c0 d0", "d0 e0", "e0 f0"]


def judged(fixes, on_foot=False, plan=None, **options):
    sketch, usual = swept_grid()
    result = verify(plan or usual, [Trace.of("M", fixes, on_foot)], UTC, **options)
    return lambda ends, side="right": result.covered[kerb_at(sketch, usual, ends, side)]


def along_the_row(**options):
    return drive(swept_grid()[0], ROW, **options)


def test_only_the_kerb_on_the_drivers_side_is_swept():
    at = judged(along_the_row())
    assert [at(block).state for block in BLOCKS] == ["swept"] * 5
    assert {at(block, "left").swept for block in BLOCKS} == {0}
    assert at("c0 d0").kmh == pytest.approx(8, abs=0.5)
    assert at("c0 d0").began == pytest.approx(MONDAY + 90, abs=3)


def test_where_driving_is_on_the_left_so_is_the_kerb():
    sketch = swept_grid()[0]
    at = judged(along_the_row(), plan=machine_plan_of(sketch, trucks={"driving_side": "left"}))
    assert (at("c0 d0", "left").state, at("c0 d0").state) == ("swept", "missed")


@pytest.mark.parametrize("every", [1, 5, 30])
def test_a_block_driven_between_two_swept_ones_is_too_fast(every):
    at = judged(along_the_row(kmh=[8, 8, 30, 8, 8], every=every))
    assert [at(block).state for block in BLOCKS] == ["swept"] * 2 + ["too_fast"] + ["swept"] * 2
    assert at("c0 d0").swept < 0.05


def test_waiting_at_a_light_does_not_turn_driving_into_sweeping():
    fixes = along_the_row(kmh=30)
    waiting = [fixes[6]._replace(time=fixes[6].time + t) for t in range(5, 90, 5)]
    at = judged(fixes[:7] + waiting + [f._replace(time=f.time + 85) for f in fixes[7:]])
    assert {at(block).state for block in BLOCKS} == {"too_fast"}


def test_brooms_up_is_not_swept():
    at = judged([f._replace(brooms=not 90 <= f.time - MONDAY < 135) for f in along_the_row()])
    assert (at("c0 d0").state, at("c0 d0").cause) == ("missed", "brooms_up")
    assert at("b0 c0").state == at("d0 e0").state == "swept"


def test_a_silence_is_uncertain_and_a_stray_fix_is_ignored():
    fixes = [f for f in along_the_row() if not 90 < f.time - MONDAY < 135]
    fixes[4] = fixes[4]._replace(lat=fixes[4].lat + 0.002)
    at = judged(fixes)
    assert (at("c0 d0").state, at("c0 d0").cause) == ("uncertain", "few_fixes")
    assert at("a0 b0").state == at("e0 f0").state == "swept"


def test_a_fix_a_minute_shows_a_straight_run_but_not_the_way_round_a_block():
    at = judged(drive(swept_grid()[0], "a0 b0 c0 d0 e0 f0 f1 e1 e2 d2", every=60))
    assert at("c0 d0").state == "swept"
    assert at("f0 f1").state == "uncertain"


def test_stopping_halfway_is_partly_swept():
    covered = judged(along_the_row()[:24])("c0 d0")
    assert (covered.state, covered.swept) == ("partly", pytest.approx(0.55, abs=0.08))


def test_a_walker_leaves_both_sides_uncertain():
    at = judged(along_the_row(kmh=0.55, every=30), on_foot=True)
    for side in ("left", "right"):
        covered = at("c0 d0", side)
        assert (covered.state, covered.cause, covered.swept) == ("uncertain", "either_side", 0)


def test_order_repeats_and_copies_change_nothing():
    plan, fixes = swept_grid()[1], along_the_row(kmh=[8, 30, 8, 8, 30])
    jumbled = random.Random(0).sample(fixes * 2, 2 * len(fixes))
    traces = [Trace.of("M", jumbled[:40]), Trace.of("M", jumbled[40:]), Trace.of("copy", fixes)]
    assert verify(plan, traces, UTC).covered == verify(plan, [Trace.of("M", fixes)], UTC).covered


@pytest.mark.parametrize("fixes", [0, 1, 2])
def test_next_to_no_fixes_sweep_next_to_nothing(fixes):
    assert judged(along_the_row()[:fixes])("a0 b0").state == "missed"


def test_a_trace_from_another_town_is_named():
    far = Trace.of("M", [f._replace(lon=f.lon + 100) for f in along_the_row()])
    assert [n.code for n in verify(swept_grid()[1], [far], UTC).notices] == ["trace.elsewhere"]


def test_with_a_date_windows_are_judged_and_other_dates_are_left_out():
    sketch, plan = swept_grid()
    hours = {kerb_at(sketch, plan, "b0 c0"): (540, 660), kerb_at(sketch, plan, "c0 d0"): (0, 540)}
    kerbs = [replace(k, visits=(Visit(1, *hours.get(k.id, ())),)) for k in plan.kerbs]
    fixes = along_the_row() + drive(sketch, "a1 b1 c1", start=MONDAY + 86_400)
    at = judged(fixes, plan=replace(plan, kerbs=tuple(kerbs)), when=date(2027, 1, 4))
    states = [at(block).state for block in ("b0 c0", "c0 d0", "a1 b1")]
    assert states == ["swept", "outside_window", "missed"]
    with pytest.raises(InputError, match="from 2027-01-04 to 2027-01-05"):
        judged(fixes, when=date(2027, 2, 1))


@pytest.mark.parametrize(
    ("passes", "due", "states"),
    [(1, "LR", ["uncertain"] * 2), (2, "LR", ["swept"] * 2), (1, "L", ["swept", "uncertain"])],
)
def test_one_pass_on_a_one_way_street_sweeps_one_kerb(passes, due, states):
    kerbs = [replace(swept_grid()[1].kerbs[0], id=name) for name in "LR"]
    passages = [
        Passage(kerb, 0, 1, 100 * n, 100 * n + 45, 8, "either_side", "M", twin)
        for n in range(passes)
        for kerb, twin in ("LR", "RL")
    ]
    assert [c.state for c in cover(kerbs, passages, dict.fromkeys(due, "M")).values()] == states


@pytest.mark.parametrize(
    ("driver", "least", "most"), [(Driver(8, 5), 0.97, 0.02), (Driver(15, 30), 0.9, 0.05)]
)
def test_a_simulated_shift_on_one_way_streets(driver, least, most):
    sketch = Sketch(**{f"{x},{y}": (110 * x, 90 * y) for x in range(6) for y in range(6)})
    for n in range(6):
        sketch.way(" ".join(f"{x},{n}" for x in range(6)), oneway=("yes", "-1")[n % 2])
        sketch.way(" ".join(f"{n},{y}" for y in range(6)), oneway=("-1", "yes")[n % 2])
    plan = machine_plan_of(sketch)
    traces, swept = simulate(plan, driver)
    result = verify(plan, traces, UTC)
    found, false = accuracy(plan, {k: c.swept for k, c in result.covered.items()}, swept)
    assert len(swept) < 0.95 * len(result.due)
    assert found >= least
    assert false <= most


def test_the_speed_that_was_kept_is_proposed_with_its_sample():
    plan = swept_grid()[1]
    slower = plan.settings.model_copy(
        update={"machine": plan.settings.machine.model_copy(update={"sweeping_kmh": 6})}
    )
    traces, swept = simulate(replace(plan, settings=slower), Driver(left_out=0, stops=0))
    speed = verify(plan, traces, UTC).speeds[0]
    assert (speed.setting, speed.zone, speed.planned_kmh) == ("sweeping_kmh", None, 8)
    assert np.isclose(speed.kmh, 6, atol=0.3)
    assert np.isclose(speed.passes, len(swept), atol=3)
