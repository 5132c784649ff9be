from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import text

from app.config import Config
from app.models import Job
from app.models.base import utc_now
from app.schema import open_database
from pipeline.core.errors import SweepplanError
from tests.support import errands
from tests.support.maps import grid
from tests.support.overpass_stand_in import BBOX, overpass_stand_in
from tests.support.service import refusal, running_api, upload_map, wait_until

DAMAGE = {
    "noise": lambda content: b"\x5a" * len(content),
    "all but the header": lambda content: content[:4096].ljust(len(content), b"\xff"),
    "cut short": lambda content: content[:5000],
    "emptied": lambda content: b"",
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_queue_damaged_between_runs_is_made_anew(tmp_path, damage):
    config, file = Config(data_dir=tmp_path, database_url=None), tmp_path / "queue.db"
    open_database(config).close()
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    with closing(open_database(config)) as database:
        database.queue.announce("maps", "one")
        assert database.queue.take("maps") == "one"


def test_a_job_runs_although_its_queue_was_destroyed_under_the_service(yard):
    yard.add(errands.wait_for_release)
    yard.release()
    if yard.config.database_url:
        with yard.database.engine.begin() as connection:
            connection.execute(text("DROP TABLE huey_task"))
    else:
        yard.database.queue.close()
        (yard.folder / "queue.db").write_bytes(b"\x5a" * 9000)
    with yard.worker():
        assert yard.ending() == ("ready", None)


def test_a_queue_beyond_repair_fails_readiness_and_is_named_at_the_start(embedded_api):
    client, file = embedded_api.client(None), embedded_api.config.data_dir / "queue.db"
    embedded_api.database.queue.close()
    file.unlink()
    file.mkdir()
    assert refusal(client.get("/healthz/ready")) == (503, "job.queue_unusable")
    with pytest.raises(SweepplanError, match=r"queue\.db"):
        open_database(embedded_api.config)
    file.rmdir()
    assert client.get("/healthz/ready").status_code == 200


def test_readiness_fails_while_jobs_wait_and_nobody_works(api, client):
    client.post("/api/v1/maps", files={"file": b"<osm/>"})
    assert client.get("/healthz/ready").status_code == 200
    api.change_all(Job, created_at=utc_now() - timedelta(minutes=2))
    assert refusal(client.get("/healthz/ready")) == (503, "job.nobody_works")
    api.change_all(Job, state="running", lease_until=utc_now() + timedelta(minutes=1))
    assert client.get("/healthz/ready").status_code == 200


def test_an_upload_is_read_while_a_fetch_waits_for_a_busy_server(tmp_path):
    with overpass_stand_in() as overpass, running_api(tmp_path, overpass_url=overpass.url) as api:
        overpass.status, client = 429, api.client()
        fetch = client.post("/api/v1/maps/fetch", json={"bbox": BBOX}).json()["id"]
        wait_until(lambda: overpass.queries)
        upload_map(client, grid(1, 1).xml())
        assert client.get(f"/api/v1/maps/{fetch}").json()["status"] == "running"
