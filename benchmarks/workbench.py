"""A real server and a real browser, for timing the workbench and for taking its picture."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
from playwright.sync_api import Page, sync_playwright

from app.config import Config
from app.models import PlanRow
from app.models.base import new_id
from app.packing import PackedPlan
from app.schema import open_database
from benchmarks.runs import HERE, environment_for
from pipeline.model.plan import Plan
from pipeline.model.request import PlanRequest

_SWEEPPLAN = [sys.executable, "-m", "app.cli"]
_PLANNER = "planner"


@dataclass(frozen=True)
class Site:
    url: str
    api: httpx.Client
    folder: Path

    def wait_for(self, path: str, created: httpx.Response) -> str:
        """The id of a new map or plan, once it is ready."""
        path = f"{path}/{created.raise_for_status().json()['id']}"
        while (resource := self.api.get(path).json())["status"] != "ready":
            if resource["error"]:
                sys.exit(resource["error"])
            time.sleep(0.3)
        return str(resource["id"])

    def upload(self, path: Path) -> str:
        file = (path.name, path.read_bytes())
        return self.wait_for("/maps", self.api.post("/maps", files={"file": file}))

    def plan(self, map_id: str, **request: Any) -> str:
        return self.wait_for("/plans", self.api.post("/plans", json={"map_id": map_id} | request))

    def store(self, map_id: str, plan: Plan) -> str:
        """Put in a plan that was made elsewhere, as the planning job would have."""
        plan_id = new_id()
        row = PlanRow(
            id=plan_id, lineage_id=plan_id, name="Plan", map_id=map_id, created_by=_PLANNER
        )
        row.request = PlanRequest(plan.settings, plan.zones, plan.effort, plan.seed)
        row.store(PackedPlan.of(plan))
        config = Config(data_dir=self.folder, database_url=None)
        with closing(open_database(config)) as database, database.session.begin() as session:
            session.add(row)
        return plan_id

    @contextmanager
    def browser(self, scale: float = 1) -> Iterator[Page]:
        """A window of 1440 by 900, with nothing cached."""
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        if chromium is None:
            sys.exit("chromium is not on PATH")
        with sync_playwright() as playwright:
            flags = ["--disable-background-networking", "--disable-component-update"]
            page = playwright.chromium.launch(executable_path=chromium, args=flags).new_page(
                viewport={"width": 1440, "height": 900},
                device_scale_factor=scale,
                locale="en-GB",
                extra_http_headers={"Authorization": self.api.headers["Authorization"]},
            )
            page.set_default_timeout(300_000)
            yield page


@contextmanager
def running_site(source: Path = HERE, database_url: str | None = None) -> Iterator[Site]:
    """Served from the sources in that folder."""
    with TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        configuring = {f"SWEEPPLAN_{name.upper()}" for name in Config.model_fields}
        env = {k: v for k, v in environment_for(source).items() if k not in configuring}
        env |= {"SWEEPPLAN_DATA_DIR": folder, "SWEEPPLAN_DATABASE_URL": database_url or ""}
        token = subprocess.check_output([*_SWEEPPLAN, "token", _PLANNER], env=env, text=True)
        command = [*_SWEEPPLAN, "serve", "--port", "0"]
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=log) as server:
            try:
                assert server.stdout is not None
                url = server.stdout.readline().split()[-1].decode()
                headers = {"Authorization": f"Bearer {token.strip()}"}
                api = httpx.Client(
                    base_url=f"{url}/api/v1", headers=headers, timeout=300, trust_env=False
                )
                yield Site(url, api, Path(folder))
            finally:
                server.terminate()
