from dataclasses import replace

import pytest

from pipeline.core.errors import InputError
from pipeline.dispatch.crew_names import identify_on_call, identify_shortage
from pipeline.dispatch.orders import OnCall, Shortage
from pipeline.dispatch.priority import PastDay, days_overdue, priorities
from tests.support.small_plan import small_plan

PLAN = small_plan(sweeper="José Peña")  # KB1 is daily, KB2 on odd days and KB3 on even ones


def test_a_missed_block_is_overdue_until_it_is_swept():
    history = [PastDay(1, ()), PastDay(2, {"KB1"}), PastDay(3, {"KB2"})]
    assert days_overdue(PLAN, history[:1]) == {"KB1": 1, "KB2": 1}
    assert days_overdue(PLAN, history[:2]) == {"KB2": 2, "KB3": 1}
    assert days_overdue(PLAN, history) == {"KB1": 1, "KB3": 2}


def test_priority_rises_with_frequency_and_with_waiting():
    assert priorities(PLAN, 1, {}) == {"KB1": 44 * 3, "KB2": 44 * 2}
    assert priorities(PLAN, 1, {"KB1": 2, "KB3": 1}) == {
        "KB1": 44 * 3 * 9, "KB2": 44 * 2, "KB3": 44 * 2 * 4,
    }  # fmt: skip


def test_crews_are_found_by_id_or_name_however_typed():
    given = Shortage(absent=("s2", "jose pena", "S1"), trucks_out=("t1",))
    assert identify_shortage(PLAN, given) == Shortage(absent=("S1", "S2"), trucks_out=("T1",))
    assert identify_shortage(PLAN, Shortage(trucks_out=("m1",))).trucks_out == ("M1",)
    assert identify_on_call(PLAN, [OnCall(id="t1")]) == (OnCall(id="T1"),)


def test_unknown_and_ambiguous_names_are_refused():
    with pytest.raises(InputError, match="such as José Peña"):
        identify_shortage(PLAN, Shortage(absent=("Jose Pina",)))
    with pytest.raises(InputError, match="no truck or machine “M2”"):
        identify_shortage(PLAN, Shortage(trucks_out=("M2",)))
    twins = replace(PLAN, sweepers=tuple(replace(s, name="Ana") for s in PLAN.sweepers))
    with pytest.raises(InputError, match="S1, S2"):
        identify_shortage(twins, Shortage(absent=("Ana",)))
    with pytest.raises(InputError, match="already names"):
        identify_on_call(PLAN, [OnCall(id="s1")])
