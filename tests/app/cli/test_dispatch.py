import json

import pytest

from tests.support.hamlet import SKETCH, publish_hamlet


@pytest.fixture
def dispatch(sweepplan, embedded_api):
    town = publish_hamlet(embedded_api)
    return lambda *options, **config: sweepplan(
        "dispatch", town.id, "--date", town.date(1), *options, **config
    )


def test_absences_add_up_until_they_are_reset(dispatch):
    assert "Absent: S1." in dispatch("--absent", "S1").out
    shown = dispatch("--absent", "s2", "--truck-out", "T2", language="es").out
    assert "Ausentes: S1, S2. Camiones fuera de servicio: T2." in shown
    assert "sin barrer\t" in shown
    assert json.loads(dispatch("--reset", "--json").out)["unswept"] == []


def test_call_outs_come_from_a_table(dispatch, tmp_path):
    (tmp_path / "calls.csv").write_text("lon,lat,from\n{},{},9:00".format(*SKETCH.place("b1")))
    line = dispatch("--call-outs", "calls.csv", "--on-call", "Van=08:00-12:00").out.splitlines()[-1]
    status, id, *_, when = line.split("\t")
    assert (status, when) == ("booked", "Van 09:00")
    assert f"done\t{id}" in dispatch("--done", id).out
    assert id not in dispatch("--remove", id).out


def test_bad_input_is_one_message(dispatch, sweepplan):
    assert "no sweeper “Nobody”" in dispatch("--absent", "Nobody").refusal()
    assert "T1=06:00-14:00" in dispatch("--on-call", "T1=late").refusal()
    assert "absent.csv" in dispatch("--call-outs", "absent.csv").refusal()
    assert sweepplan("dispatch", "0" * 32).refusal()
