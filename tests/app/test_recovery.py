"""Real processes are killed and cut off mid-plan. Every accepted plan must end ready, once."""

from contextlib import closing

from app.config import Config
from app.models import Job
from app.models.base import utc_now
from tests.support.processes import (
    ask_for_village_plan,
    assert_ends_as_village_plan,
    logged,
    solver_of,
)
from tests.support.proxy import relay_to
from tests.support.service import (
    Site,
    environment,
    is_running,
    refusal,
    running_api,
    running_command,
    running_server,
    wait_until,
)

SETTINGS = {"lease_seconds": 5, "workers": 1, "jobs_per_plan": 1}


def finished_subjects(*logs):
    return sorted(entry["subject"] for log in logs for entry in logged(log, "job finished"))


def test_the_embedded_server_is_killed_with_one_plan_running_and_one_queued(tmp_path):
    with running_server(tmp_path, **SETTINGS) as first, first.client() as client:
        plans = [ask_for_village_plan(first, client) for _ in range(2)]
        solver = solver_of(first.process)
        first.process.kill()
        wait_until(lambda: not is_running(solver))
        assert "running" in [job.state for job in first.rows(Job)]
    (tmp_path / "queue.db").unlink()  # The rows alone must be enough.

    with running_server(tmp_path, **SETTINGS) as second, second.client() as client:
        for plan_id in plans:
            assert_ends_as_village_plan(second, client, plan_id)
        assert second.rows(Job) == []
    assert finished_subjects(first.log, second.log) == sorted(plans)
    assert second.process.returncode == 0


def test_a_worker_is_killed_and_another_takes_its_plan_over(tmp_path, postgres_url):
    env = environment(tmp_path / "unused", database_url=postgres_url, **SETTINGS)
    logs = tmp_path / "killed.log", tmp_path / "heir.log"
    with running_api(tmp_path / "unused", database_url=postgres_url, workers=0) as api:
        client = api.client()
        plan_id = ask_for_village_plan(api, client)
        with running_command(["worker"], logs[0], env) as doomed:
            solver = solver_of(doomed)
            doomed.kill()
            wait_until(lambda: not is_running(solver))
        with running_command(["worker"], logs[1], env):
            assert_ends_as_village_plan(api, client, plan_id)
    assert len(logged(logs[1], "lease expired")) == 1
    assert finished_subjects(*logs) == [plan_id]
    assert not (tmp_path / "unused").exists()


def test_the_database_is_out_of_reach_for_longer_than_a_lease(tmp_path, postgres_url):
    with (
        closing(Site(Config(database_url=postgres_url))) as direct,
        relay_to(postgres_url) as relay,
        running_server(tmp_path, database_url=relay.url, **SETTINGS) as server,
        server.client() as client,
    ):
        plan_id = ask_for_village_plan(direct, client)
        solver = solver_of(server.process)
        with relay.cut():
            assert client.get("/healthz").status_code == 200
            for path in ("/healthz/ready", f"/api/v1/plans/{plan_id}"):
                assert refusal(client.get(path)) == (503, "api.database_unavailable")
            wait_until(lambda: not is_running(solver))
            wait_until(lambda: direct.rows(Job)[0].lease_until < utc_now())
        assert client.get("/healthz/ready").status_code == 200
        assert_ends_as_village_plan(direct, client, plan_id)
        # The same process goes on taking new work.
        created = client.post("/api/v1/maps", files={"file": b"no map"}).json()
        wait_until(lambda: client.get(f"/api/v1/maps/{created['id']}").json()["error"])
    assert finished_subjects(server.log) == [plan_id]
