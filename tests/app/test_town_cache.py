from datetime import date
from types import SimpleNamespace

import pytest

from app import caches, packing, town_cache
from pipeline.core import snapshots
from pipeline.inputs.settings_file import parse_settings
from pipeline.osm.reader import read_map
from pipeline.osm.sample import sample_town_osm
from pipeline.revision.indexes import with_indexes
from pipeline.streets.town import build_town
from tests.support.planning import plan_of
from tests.support.small_plan import small_plan
from tests.support.village import village_town


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads town.osm under these settings, and says whether the town had to be built."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("SWEEPPLAN_TOWN_CACHE_MB", "50")
    monkeypatch.setattr(town_cache, "WORTH_KEEPING_SECONDS", 0)
    path = tmp_path / "town.osm"
    path.write_bytes(sample_town_osm())

    def read(**tables):
        settings, built = parse_settings(tables), []

        def build():
            built.append(True)
            return build_town(read_map(path), settings)

        town = town_cache.kept_town(path, settings, build)
        assert town.settings == settings
        return bool(built), [town.kerb(arc) for arc in range(len(town.duties))]

    return read


def test_a_town_is_built_again_only_for_what_would_change_it(read, tmp_path):
    built, kerbs = read()
    assert built
    assert read(trucks={"count": 5}, staff={"fixed": 3}) == (False, kerbs)
    assert read(trucks={"height_metres": 4})[0]
    with (tmp_path / "town.osm").open("ab") as file:
        file.write(b"\n")
    assert read() == (True, kerbs)


def test_yesterdays_town_is_used_only_if_the_settings_fix_its_date(read, monkeypatch):
    fixed = {"streets": {"as_of": "2024-01-01"}}
    read(), read(**fixed)
    monkeypatch.setattr(town_cache, "date", SimpleNamespace(today=lambda: date.max))
    assert [read()[0], read(**fixed)[0]] == [True, False]


def test_a_restored_town_gives_the_same_plan_as_a_built_one():
    town = with_indexes(village_town())
    assert plan_of(snapshots.restore(snapshots.snapshot(town))) == plan_of(village_town())


def test_a_damaged_town_is_built_again(read, tmp_path):
    _, kerbs = read()
    (file,) = tmp_path.rglob("*.snapshot")
    file.write_bytes(file.read_bytes()[:-9])
    assert [read(), read()] == [(True, kerbs), (False, kerbs)]


def test_the_town_used_longest_ago_makes_room(read, tmp_path, monkeypatch):
    read()
    (first,) = tmp_path.rglob("*.snapshot")
    room = 1.5 * first.stat().st_size
    monkeypatch.setattr(snapshots, "_room", lambda: room)
    read(trucks={"height_metres": 4})
    assert [file == first for file in tmp_path.rglob("*.snapshot")] == [False]


@pytest.mark.parametrize(
    ("name", "value"), [("SWEEPPLAN_TOWN_CACHE_MB", "0"), ("XDG_CACHE_HOME", "/dev/null/cache")]
)
def test_a_town_is_read_without_a_cache(read, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert [read()[0], read()[0]] == [True, True]


def test_a_large_plan_is_opened_from_its_snapshot_until_it_is_deleted(api, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("SWEEPPLAN_TOWN_CACHE_MB", "50")
    for module in (caches, packing):
        monkeypatch.setattr(module, "WORTH_KEEPING_BYTES", 0)
    monkeypatch.delattr(caches, "read_plan")
    path, client = f"/api/v1/plans/{api.store_plan(small_plan())}", api.client()
    piles = client.get(f"{path}/piles").json()["features"]
    assert [pile["properties"]["id"] for pile in piles] == [pile.id for pile in small_plan().piles]
    client.delete(path).raise_for_status()
    assert list(tmp_path.rglob("*.snapshot")) == []
