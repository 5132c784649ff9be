"""A program written against a release still imports and calls what it did.

After moving or renaming something, add a row to pipeline/old_names.py or app/old_names.py.
"""

import sys
from dataclasses import make_dataclass
from importlib import import_module

import pytest

from pipeline.core.aliases import Aliases
from pipeline.old_names import OLD_NAMES
from tests.released.names import broken_names
from tests.released.samples import recorded


def faults_in(module):
    return list(broken_names({module: recorded("0.1.0", "names")[module]}))


def test_every_released_name_is_there_and_takes_its_old_arguments(release):
    faults = list(broken_names(recorded(release, "names")))
    assert not faults, "\n".join(faults)


def test_a_lost_import_path_is_noticed(monkeypatch):
    table = {old: new for old, new in OLD_NAMES.items() if old != "planner"}
    others = [finder for finder in sys.meta_path if not isinstance(finder, Aliases)]
    monkeypatch.setattr(sys, "meta_path", [Aliases("pipeline", table), *others])
    monkeypatch.delitem(sys.modules, "pipeline.planner", raising=False)
    (fault,) = faults_in("pipeline.planner")
    assert fault.startswith("pipeline.planner cannot be imported")


def test_a_lost_name_or_method_is_noticed(monkeypatch):
    monkeypatch.delattr("app.database.rows_changed")
    monkeypatch.delattr("app.database.Database.close")
    assert faults_in("app.database") == [
        "app.database:Database.close is gone",
        "app.database:rows_changed is gone",
    ]


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda session, statement, more=0, *, other=1: 0, None),
        (lambda session: 0, "no longer takes statement as argument 2"),
        (lambda session, more=0, statement=None: 0, "no longer takes statement as argument 2"),
        (lambda session, statement, /: 0, "no longer takes statement by name"),
        (lambda session, statement, *, more: 0, "now requires more"),
        (7, "cannot be called"),
    ],
)
def test_only_a_signature_that_refuses_an_old_call_is_a_fault(monkeypatch, changed, fault):
    monkeypatch.setattr("app.database.rows_changed", changed)
    expected = [f"app.database:rows_changed {fault}"] if fault else []
    assert faults_in("app.database")[-1:] == expected


def test_a_lost_dataclass_field_is_noticed(monkeypatch):
    fewer = make_dataclass("PlanRequest", [("settings", object, None)])
    monkeypatch.setattr(import_module("pipeline.request"), "PlanRequest", fewer)
    assert "pipeline.request:PlanRequest.seed is gone" in faults_in("pipeline.request")
