from itertools import count
from types import SimpleNamespace

import pytest
from pydantic import Field

from pipeline.core import search


class Cooling(search.Params):
    rate: float = Field(default=0.9, gt=0)


@pytest.mark.parametrize("given", [{"rate": 0}, {"rate": float("inf")}, {"raet": 0.5}])
def test_a_bad_or_misspelt_parameter_is_refused_by_name(given):
    with pytest.raises(ValueError, match=next(iter(given))):
        Cooling(**given)


def test_parameters_cannot_be_changed():
    with pytest.raises(ValueError, match="frozen"):
        Cooling().rate = 0.5


def test_every_iteration_is_counted_and_only_improvements_are_kept(monkeypatch):
    monkeypatch.setattr(search, "time", SimpleNamespace(perf_counter=count(100).__next__))
    recorder = search.Recorder()
    for value, iterations in (9, 1), (9, 1), (12, 5), (4, 10):
        recorder.record(value, iterations)
    statistics = search.Statistics(iterations=17, seconds=3, best=((1, 9), (2, 4)))
    assert recorder.finish("tour") == search.Searched("tour", statistics)
