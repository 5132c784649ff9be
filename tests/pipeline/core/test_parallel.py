import operator

import pytest

from pipeline.core import parallel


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
