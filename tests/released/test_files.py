"""The plan files and settings that a release wrote open with nothing lost."""

import json

import pipeline
from pipeline.export.geojson import write_plan
from pipeline.inputs.settings_file import parse_settings, read_settings
from tests.released.samples import lost, recorded, sample


def test_a_plan_file_keeps_every_feature_when_it_is_read_and_written(release, tmp_path):
    (tmp_path / "plan.geojson").write_bytes(stored := sample(release, "plan.geojson"))
    plan = pipeline.load_plan(tmp_path / "plan.geojson")
    assert [beat.locked for beat in plan.beats].count(True) == 1
    assert [pile.pinned for pile in plan.piles].count(True) == 1
    was, now = json.loads(stored), json.loads(write_plan(plan))
    for part in ("features", "summary", "settings"):
        assert lost(was[part], now[part], part) == []


def test_settings_with_every_value_stated_keep_them(release):
    stated = recorded(release, "settings")
    assert lost(stated, parse_settings(stated).model_dump(mode="json")) == []


def test_a_settings_file_means_what_it_did(release, tmp_path):
    (tmp_path / "settings.toml").write_bytes(sample(release, "settings.toml"))
    settings = read_settings(tmp_path / "settings.toml")
    assert lost(recorded(release, "settings"), settings.model_dump(mode="json")) == []


def test_a_lost_or_changed_value_is_noticed_and_a_new_one_is_not():
    was, now = {"a": [{"b": 1}], "c": 2, "d": [1]}, {"a": [{"b": 3, "new": 4}], "d": []}
    assert lost(was, now) == ["/c is gone", "/a/0/b was 1 and is 3", "/d was [1] and is []"]
