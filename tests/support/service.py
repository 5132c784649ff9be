"""Helpers for testing the service, in this process or as real processes."""

import os
import re
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from io import BytesIO

import httpx
import psutil
from fastapi.testclient import TestClient
from sqlalchemy import select, update

from app.accounts.tokens import issue_token
from app.accounts.users import create_user
from app.config import Config
from app.main import create_app
from app.models import MapRow, PlanRow
from app.models.base import new_id
from app.models.maps import store_map_file
from app.packing import PackedPlan
from app.schema import open_database
from app.views.streets import pack_streets
from pipeline.model.request import PlanRequest

PASSWORD = "a long pass phrase"
# Jobs at their usual low priority would starve beside other tests.
_EAGER = {"job_niceness": 0}
SWEEPPLAN = [sys.executable, "-m", "app.cli"]


def wait_until(condition, seconds=180):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.05)
    return value


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def refusal(response):
    """The status and code of a problem document."""
    assert response.headers["content-type"] == "application/problem+json", response.text
    problem = response.json()
    assert problem["status"] == response.status_code
    assert problem["detail"]
    return response.status_code, problem["code"]


def finished(client, path):
    """The map or plan at `path`, once it is neither queued nor running."""

    def outcome():
        resource = client.get(path).raise_for_status().json()
        return resource["status"] not in ("queued", "running") and resource

    return wait_until(outcome)


def ready(client, path):
    resource = finished(client, path)
    assert resource["status"] == "ready", resource["error"]
    return resource


def upload_map(client, content, name="town.osm"):
    """The id of the map, once it is ready."""
    created = client.post("/api/v1/maps", files={"file": (name, content)}).raise_for_status()
    return ready(client, f"/api/v1/maps/{created.json()['id']}")["id"]


def plan_map(client, map_id, **request):
    """The id of a quick plan, once it is ready."""
    body = {"map_id": map_id, "effort": "quick"} | request
    created = client.post("/api/v1/plans", json=body).raise_for_status()
    return ready(client, f"/api/v1/plans/{created.json()['id']}")["id"]


class Site:
    """One database, and shortcuts that write to it."""

    def __init__(self, config):
        self.config = config
        self.database = open_database(config)

    def token(self, role="planner"):
        with self.database.session.begin() as session:
            return issue_token(session, "api", role, role)[1]

    def authorization(self, role="planner"):
        return {"Authorization": f"Bearer {self.token(role)}"} if role else {}

    def add_user(self, name, role="planner", password=PASSWORD):
        with self.database.session.begin() as session:
            return create_user(session, name, password, role, actor="test").id

    def store_plan(self, plan, osm=b"<osm/>", name="Test plan"):
        """Store a finished Plan and its map without running a job. Returns the plan's id."""
        with self.database.session.begin() as session:
            town = MapRow(name=name, source="upload", created_by="test", status="ready")
            town.streets = pack_streets(plan.kerbs)
            session.add(town)
            store_map_file(session, town, BytesIO(osm))
            plan_id = new_id()
            row = PlanRow(id=plan_id, lineage_id=plan_id, name=name, map=town, created_by="test")
            row.request = PlanRequest(plan.settings, plan.zones, plan.effort, plan.seed)
            row.store(PackedPlan.of(plan))
            session.add(row)
        return plan_id

    def rows(self, model):
        with self.database.session() as session:
            return session.scalars(select(model)).all()

    def change_all(self, model, **values):
        with self.database.session.begin() as session:
            session.execute(update(model).values(**values))

    def close(self):
        self.database.close()


class Api(Site):
    """The application in this process."""

    _routes = None

    def __init__(self, config):
        super().__init__(config)
        self.app = create_app(config, self.database)
        # Routes hold no state, and FastAPI takes longer to prepare them than most tests to run.
        Api._routes = self.app.router.routes = Api._routes or self.app.router.routes
        self.portal = None

    def client(self, role="planner"):
        """A client with a new token of this role; with None, one that has no credentials."""
        client = TestClient(self.app, headers=self.authorization(role))
        client.portal = self.portal  # one event loop for all, as in a real server
        return client

    def signed_in(self, name, password=PASSWORD):
        """A client with a browser's cookie and CSRF token."""
        client = self.client(None)
        answer = client.post("/api/v1/session", json={"name": name, "password": password})
        client.headers["X-CSRF-Token"] = answer.raise_for_status().json()["csrf_token"]
        return client


@contextmanager
def running_api(data_dir, **config):
    """Jobs run unless `workers=0`."""
    unset = {"database_url": None, "overpass_url": None} | _EAGER
    with closing(Api(Config(data_dir=data_dir, **unset | config))) as api, TestClient(api.app) as t:
        api.portal = t.portal
        yield api


def environment(data_dir, **config):
    """This process's environment, with these settings in place of any it has."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("SWEEPPLAN_")
        or name in ("SWEEPPLAN_CORES", "SWEEPPLAN_KERNEL_CACHE", "SWEEPPLAN_TOWN_CACHE_MB")
    }
    config = {"data_dir": data_dir, "language": "en"} | _EAGER | config
    return kept | {
        f"SWEEPPLAN_{name.upper()}": str(v) for name, v in config.items() if v is not None
    }


@contextmanager
def running_command(arguments, log, env):
    """A `sweepplan` process that writes to the file `log`, and is stopped on the way out."""
    with log.open("wb") as output:
        process = subprocess.Popen([*SWEEPPLAN, *arguments], stdout=output, stderr=output, env=env)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(120)
        finally:
            process.kill()


class Server(Site):
    """A real `sweepplan serve` at `url`. `setup_url` is the link it printed, if any."""

    def __init__(self, config, process, log):
        super().__init__(config)
        self.process, self.log = process, log
        self.url = wait_until(self._printed_url)
        httpx.get(f"{self.url}/healthz", timeout=120, trust_env=False).raise_for_status()
        link = re.search(r"http\S+/setup\?token=\S+", log.read_text())
        self.setup_url = link and link[0]

    def _printed_url(self):
        assert self.process.poll() is None, self.log.read_text()
        found = re.search(r"is at (http\S+)\n", self.log.read_text())
        return found and found[1]

    def client(self, role="planner"):
        headers = self.authorization(role)
        return httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)


@contextmanager
def running_server(data_dir, **config):
    """`sweepplan serve` on a free port."""
    data_dir.mkdir(parents=True, exist_ok=True)
    log = data_dir / f"serve-{new_id()}.log"
    settings = Config(data_dir=data_dir, database_url=config.get("database_url"))
    with (
        running_command(["serve", "--port", "0"], log, environment(data_dir, **config)) as process,
        closing(Server(settings, process, log)) as server,
    ):
        yield server
