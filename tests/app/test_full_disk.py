import resource
import subprocess
from contextlib import contextmanager
from random import Random

from sqlalchemy import event

from app.jobs.worker import Worker
from app.models import PlanRow
from tests.support.processes import ask_for_village_plan
from tests.support.service import SWEEPPLAN, environment, finished, refusal
from tests.support.village import OSM

ONE = {"workers": 1}


@contextmanager
def no_room_to_grow(database):
    """SQLite reports reaching its page limit exactly as it reports a full disk."""

    def cap(connection, *_):
        connection.execute("PRAGMA max_page_count = 1")  # raised to the present size

    event.listen(database.engine, "checkout", cap)
    yield
    event.remove(database.engine, "checkout", cap)
    database.engine.dispose()


def run_with_small_files(arguments, data_dir):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    command = [*SWEEPPLAN, *map(str, arguments)]
    env = environment(data_dir) | {"PYTHONDONTWRITEBYTECODE": "1"}  # The limit would cut it short.
    return subprocess.run(command, env=env, preexec_fn=limit, capture_output=True, text=True)


def test_an_upload_is_refused_whole_and_works_once_there_is_room(embedded_api):
    client, file = embedded_api.client(), {"file": Random(0).randbytes(2_500_000)}
    with no_room_to_grow(embedded_api.database):
        assert refusal(client.post("/api/v1/maps", files=file)) == (507, "api.disk_full")
        assert client.get("/api/v1/maps").json()["items"] == []
    assert client.post("/api/v1/maps", files=file).json()["size_bytes"] == 2_500_000


def test_a_plan_that_cannot_be_stored_fails_and_leaves_no_part(embedded_api):
    api, client = embedded_api, embedded_api.client()
    plan_id = ask_for_village_plan(api, client)
    with no_room_to_grow(api.database), Worker(api.database, api.config.model_copy(update=ONE)):
        outcome = finished(client, f"/api/v1/plans/{plan_id}")
    assert (outcome["status"], outcome["error_code"]) == ("failed", "job.disk_full")
    with api.database.session() as session:
        row = session.get(PlanRow, plan_id)
        assert (row.result, row.overview, row.summary) == (None, None, None)


def test_the_command_line_keeps_the_old_plan_whole(tmp_path):
    (tmp_path / "village.osm").write_bytes(OSM)
    out, old = tmp_path / "out", {"plan.geojson": "old plan", "map.html": "old map"}
    out.mkdir()
    for name, text in old.items():
        (out / name).write_text(text)
    arguments = ["plan", tmp_path / "village.osm", "--effort", "quick", "--out", out]
    result = run_with_small_files(arguments, tmp_path)
    assert result.returncode == 2
    assert result.stderr.splitlines()[-1].startswith(f"Cannot use {out / 'map.html'}")
    assert {path.name: path.read_text() for path in out.iterdir()} == old


def test_a_backup_that_does_not_fit_keeps_the_one_before(embedded_api, tmp_path):
    embedded_api.client().post("/api/v1/maps", files={"file": OSM})
    backup = tmp_path / "backups" / "town.db"
    backup.parent.mkdir()
    backup.write_text("yesterday")
    result = run_with_small_files(["backup", backup], embedded_api.config.data_dir)
    assert (result.returncode, result.stderr[:16]) == (2, "The disk is full")
    assert [path.read_text() for path in backup.parent.iterdir()] == ["yesterday"]
