import operator
import os
import time
from threading import Event

import pytest

from pipeline.core import parallel
from pipeline.core.meanwhile import meanwhile


@pytest.fixture(params=[1, 2])
def cores(request, monkeypatch):
    monkeypatch.setattr(parallel.loky, "cpu_count", lambda: 2)
    monkeypatch.setenv("SWEEPPLAN_CORES", str(request.param))


def test_results_come_in_order_with_rising_progress_on_any_number_of_cores(cores):
    def scale(shared, task, progress):
        progress("piles", 0.5)
        return shared * task, parallel.cores()

    heard = []
    results = parallel.run_reporting(10, scale, range(5), lambda _, done: heard.append(done))
    assert results == [(0, 1), (10, 1), (20, 1), (30, 1), (40, 1)]
    assert heard == sorted(heard)
    assert 0 < heard[0] < heard[-1] <= 1


def test_a_failed_task_is_raised_to_the_caller(cores):
    with pytest.raises(ZeroDivisionError):
        list(parallel.run_with(1, operator.truediv, [1, 0, 2]))


def test_a_team_can_start_before_its_tasks_are_known(cores):
    def scale(shared, task, progress):
        return shared["by"] * task

    with parallel.started({"by": 3}, scale, parallel.workers_for(2), len) as team:
        assert parallel.cores() == team.others + 1
        assert team.run(scale, range(4), lambda *_: None) == [0, 3, 6, 9]


def test_a_worker_that_holds_a_city_is_not_replaced():
    def grow():
        os.city = b"x" * 350_000_000
        time.sleep(1.1)  # Loky looks at a worker's memory at most once a second.
        return os.getpid()

    with parallel.started(None, len, 2) as team:
        assert team.pool.submit(grow).result() == team.pool.submit(os.getpid).result()


def test_work_done_meanwhile_gives_its_result_or_its_error_to_the_caller(cores):
    with meanwhile(lambda report: 7) as finish:
        assert finish(print) == 7
    with pytest.raises(ZeroDivisionError), meanwhile(lambda report: 1 / 0) as finish:
        finish(print)


def test_work_done_meanwhile_ends_when_its_caller_fails(monkeypatch):
    monkeypatch.setattr("pipeline.core.meanwhile.cores", lambda: 2)
    begun, ended = Event(), Event()

    def endless(report):
        try:
            while True:
                begun.set()
                report(0.5)
        finally:
            ended.set()

    def fail():
        begun.wait()
        raise KeyError

    with pytest.raises(KeyError), meanwhile(endless):
        fail()
    assert ended.is_set()
