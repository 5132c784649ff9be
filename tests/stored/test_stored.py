"""What earlier releases wrote must stay readable. The samples are of the made-up village."""

import gzip
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory

from app.backup import restore_backup
from app.models import Tick
from app.schema import alembic_config
from pipeline.export.geojson import FORMAT, read_plan
from tests.support.postgres import temporary_database
from tests.support.service import running_api

HERE = Path(__file__).parent
each_database = pytest.mark.parametrize("sample", sorted(p.name for p in HERE.glob("database-*")))


def unpacked(name):
    return gzip.decompress((HERE / name).read_bytes())


def assert_is_the_village(plan):
    assert [zone.name for zone in plan.zones] == ["West", "Middle", "East"]
    assert sum(block.closed for block in plan.blocks) == plan.summary.blocks == 9
    swept = {kerb for beat in plan.beats for step in beat.steps for kerb in step.kerbs}
    assert swept == {kerb.id for kerb in plan.kerbs}
    assert sum(kerb.metres for kerb in plan.kerbs) == pytest.approx(4800, abs=5)
    assert {pile for route in plan.routes for pile in route.piles} == {p.id for p in plan.piles}


def assert_is_usable(api):
    ana = api.signed_in("Ana")

    def read(path, **query):
        return ana.get(f"/api/v1/{path}", params=query).raise_for_status()

    waiting, published = read("plans").json()["items"]
    assert (waiting["status"], published["name"]) == ("queued", "Peña <b>")
    assert read(f"plans/{waiting['id']}/request").json()["effort"] == "quick"
    assert read(f"maps/{published['map_id']}/report").json()["blocks"] == 9
    assert read(f"maps/{published['map_id']}/streets").json()["features"]
    assert read("drafts").json()["items"][0]["name"] == "Otoño"

    plan, (tick,) = f"plans/{published['id']}", api.rows(Tick)
    assert_is_the_village(read_plan(read(f"{plan}/export/geojson").content))
    assert len(read(f"{plan}/days/{tick.date}").json()["call_outs"]) == 1
    assert tick.task in read(f"{plan}/record/csv", to=tick.date).text
    link = read(f"{plan}/links").json()["items"][0]["url"].partition("#")[2]
    assert read(f"crew/{link}").json()["plan"] == "Peña <b>"


def test_the_present_schema_has_a_sample():
    head = ScriptDirectory.from_config(alembic_config()).get_current_head()
    assert (HERE / f"database-{head}.db.gz").exists(), "run python -m tests.stored.freeze"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_plan_file_of_each_format_is_read(version):
    assert_is_the_village(read_plan(unpacked(f"plan-{version}.geojson.gz")))


@each_database
def test_a_stored_database_opens(sample, tmp_path):
    (tmp_path / "sweepplan.db").write_bytes(unpacked(sample))
    with running_api(tmp_path, workers=0) as api:
        assert_is_usable(api)


@each_database
def test_a_stored_backup_restores_into_postgres(sample, tmp_path):
    (tmp_path / "backup.db").write_bytes(unpacked(sample))
    with temporary_database() as url, running_api(tmp_path, database_url=url, workers=0) as api:
        restore_backup(api.database, tmp_path / "backup.db", replace=False, actor="test")
        assert_is_usable(api)
