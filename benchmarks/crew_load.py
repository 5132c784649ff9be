"""200 crews' phones on a real `sweepplan serve` that is solving a plan meanwhile.

Exits 1 on any error, or if p95 reaches 200 ms with each phone making a request a second.
"""

import argparse
import asyncio
import os
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from benchmarks.phones import Link, crowd
from benchmarks.references import SHARED

SWEEPPLAN = [sys.executable, "-m", "app.cli"]


@contextmanager
def serving(database_url: str | None) -> Iterator[httpx.Client]:
    with TemporaryDirectory() as folder:
        env = {name: value for name, value in os.environ.items() if "SWEEPPLAN_" not in name}
        env |= {"SWEEPPLAN_DATA_DIR": folder, "SWEEPPLAN_DATABASE_URL": database_url or ""}
        token = subprocess.check_output([*SWEEPPLAN, "token", "benchmark"], env=env, text=True)
        command = [*SWEEPPLAN, "serve", "--port", "0"]
        with (
            Path(folder, "log").open("w") as log,
            subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=log) as server,
        ):
            try:
                assert server.stdout is not None
                url = server.stdout.readline().split()[-1].decode()
                headers = {"Authorization": f"Bearer {token.strip()}"}
                yield httpx.Client(
                    base_url=f"{url}/api/v1", headers=headers, timeout=300, trust_env=False
                )
            finally:
                server.terminate()


def start_plan(api: httpx.Client, map_id: str, effort: str, until: str) -> str:
    created = api.post("/plans", json={"map_id": map_id, "effort": effort}).raise_for_status()
    path = f"/plans/{created.json()['id']}"
    while (plan := api.get(path).json())["status"] != until:
        assert plan["status"] in ("queued", "running"), plan["error"] or "it finished too soon"
        time.sleep(0.2)
    return path


def publish(api: httpx.Client, path: str) -> list[Link]:
    """Reads each crew's tasks from the foreman's view, so that no sheet is made beforehand."""
    api.post(f"{path}/publish").raise_for_status()
    around_today = {str(date.today() + timedelta(n)): 1 for n in (-1, 0, 1)}
    calendar = api.get(f"{path}/calendar").json() | {"extra_days": around_today}
    api.put(f"{path}/calendar", json=calendar).raise_for_status()
    progress = api.get(f"{path}/progress").json()
    tasks = defaultdict(list)
    for each in progress["crews"]:
        tasks[each["crew"]["id"]] = [("kerb", kerb) for kerb in each["due_kerbs"]]
    for stop in progress["stops"]:
        tasks[stop["crew"]].append((stop["kind"], stop["id"]))
    items = api.get(f"{path}/links").json()["items"]
    return [Link(i["url"], progress["date"], tasks[i["crew"]]) for i in items if tasks[i["crew"]]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--map", type=Path, default=SHARED / "maps/ar-rio-cuarto.overpass.json")
    parser.add_argument("--phones", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--database-url", help="an empty PostgreSQL database; default: SQLite")
    args = parser.parse_args()

    failed = False
    with serving(args.database_url) as api:
        upload = api.post("/maps", files={"file": (args.map.name, args.map.read_bytes())})
        map_id = upload.raise_for_status().json()["id"]
        links = publish(api, start_plan(api, map_id, "quick", until="ready"))
        phones = list(islice(cycle(links), args.phones))
        print(f"{len(phones)} phones, {len({phone.url for phone in phones})} different links\n")
        print("| load | requests | a second | p50 ms | p95 ms | slowest ms | errors | solving |")
        print("|---|--:|--:|--:|--:|--:|--:|---|")
        for name, pause, seconds in (
            ("first opening after publishing", 1, 0),
            ("a request a second each", 1, args.seconds),
            ("no pause between requests", 0, args.seconds),
        ):
            other = start_plan(api, map_id, "thorough", until="running")
            started = time.perf_counter()
            tally = asyncio.run(crowd(phones, pause, seconds))
            rate = len(tally.seconds) / (time.perf_counter() - started)
            solving = api.get(other).json()["status"] == "running"
            api.delete(other).raise_for_status()
            cuts = [1000 * cut for cut in statistics.quantiles(tally.seconds, n=20)]
            print(
                f"| {name} | {len(tally.seconds)} | {rate:.0f} | {cuts[9]:.0f} | {cuts[18]:.0f} "
                f"| {1000 * max(tally.seconds):.0f} | {tally.errors} | {solving} |",
                flush=True,
            )
            failed |= tally.errors > 0 or not solving or bool(pause and seconds and cuts[18] >= 200)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
