"""Watching real servers and workers plan the village."""

import json
from contextlib import suppress

import psutil

from app.models import PlanRow
from pipeline.export.geojson import read_plan
from tests.support.service import ready, wait_until
from tests.support.village import OSM, ZONES, village_plan


def ask_for_village_plan(site, client):
    """The id of a plan that was accepted. Its map is stored already read, to save a job."""
    map_id = client.get(f"/api/v1/plans/{site.store_plan(village_plan(), OSM)}").json()["map_id"]
    request = {"map_id": map_id, "zones": ZONES, "effort": "quick"}
    return client.post("/api/v1/plans", json=request).raise_for_status().json()["id"]


def assert_ends_as_village_plan(site, client, plan_id):
    ready(client, f"/api/v1/plans/{plan_id}")
    with site.database.session() as session:
        assert read_plan(session.get(PlanRow, plan_id).geojson()) == village_plan()


def solver_of(process):
    """The pid of the child that does the process's job, once that has started."""

    def found():
        for child in psutil.Process(process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if "app.jobs.child" in child.cmdline():
                    return child.pid
        return None

    return wait_until(found)


def logged(log, event):
    lines = log.read_text().splitlines(keepends=True)
    entries = [json.loads(line) for line in lines if line.startswith("{") and line.endswith("\n")]
    return [entry for entry in entries if entry["event"] == event]
