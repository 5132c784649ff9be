"""200 crews' phones on a real `sweepplan serve` that is solving a plan meanwhile.

Exits 1 on any error, if p95 reaches 500 ms for sheets that were just published, or if it reaches
200 ms with each phone making a request a second.
"""

import argparse
import asyncio
import statistics
import sys
import time
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import cycle, islice
from pathlib import Path

import httpx

from benchmarks.phones import Link, crowd
from benchmarks.references import SHARED
from benchmarks.runs import HERE, add_baseline_option, checked_out, row
from benchmarks.workbench import running_site

_FIRST, _STEADY = "sheets, within 2 s of publishing", "a request a second each"
_MOST_P95_MS = {_FIRST: 500, _STEADY: 200}


@dataclass(frozen=True)
class Load:
    """What the phones saw under one kind of load, and whether the other plan outlasted it."""

    milliseconds: list[float]
    rate: float
    errors: int
    solving: bool

    def percentile(self, percent: int) -> float:
        """In milliseconds."""
        return statistics.quantiles(self.milliseconds, n=100)[percent - 1]


def start_plan(api: httpx.Client, map_id: str, effort: str, until: str) -> str:
    created = api.post("/plans", json={"map_id": map_id, "effort": effort}).raise_for_status()
    path = f"/plans/{created.json()['id']}"
    while (plan := api.get(path).json())["status"] != until:
        assert plan["status"] in ("queued", "running"), plan["error"] or "it finished too soon"
        time.sleep(0.2)
    return path


def publish(api: httpx.Client, path: str) -> list[Link]:
    """Reads each crew's tasks from the foreman's view, so that no phone has asked beforehand."""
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


def measure(args: argparse.Namespace, source: Path) -> dict[str, Load]:
    """Each kind of load, on a server of its own that runs those sources."""
    loads = {}
    with running_site(source, args.database_url) as site:
        api, map_id = site.api, site.upload(args.map)
        path = start_plan(api, map_id, "quick", until="ready")
        other = start_plan(api, map_id, "thorough", until="running")
        started = time.perf_counter()
        phones = list(islice(cycle(publish(api, path)), args.phones))
        print(
            f"{len(phones)} phones, {len({phone.url for phone in phones})} different links; "
            f"publishing and setting the calendar took {time.perf_counter() - started:.1f} s",
            flush=True,
        )
        for name, pause, seconds in (
            (_FIRST, 1, 0),
            (_STEADY, 1, args.seconds),
            ("no pause between requests", 0, args.seconds),
        ):
            if name != _FIRST:
                other = start_plan(api, map_id, "thorough", until="running")
            started = time.perf_counter()
            tally = asyncio.run(crowd(phones, pause, seconds))
            rate = len(tally.seconds) / (time.perf_counter() - started)
            solving = api.get(other).json()["status"] == "running"
            api.delete(other).raise_for_status()
            waits = tally.sheet_seconds if name == _FIRST else tally.seconds
            loads[name] = Load([1000 * wait for wait in waits], rate, tally.errors, solving)
    return loads


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--map", type=Path, default=SHARED / "maps/ar-rio-cuarto.overpass.json")
    parser.add_argument("--phones", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--database-url", help="an empty PostgreSQL database; default: SQLite")
    add_baseline_option(parser)
    args = parser.parse_args()

    before = {}
    if args.baseline:  # First, since a release refuses a database that a later one has used.
        with checked_out(args.baseline) as source:
            before = measure(args, source)
    loads = measure(args, HERE)
    print("\n| load | requests | a second | p50 ms | p95 ms | slowest ms | errors", end="")
    print(" | solving | baseline's p95 ms | times faster |")
    print("|---|--:|--:|--:|--:|--:|--:|---|--:|--:|")
    for name, load in loads.items():
        p95, old = load.percentile(95), before[name].percentile(95) if before else 0
        figures = map(round, (load.rate, load.percentile(50), p95, max(load.milliseconds)))
        compared = (round(old), f"{old / p95:.1f}") if old else ("", "")
        row(name, len(load.milliseconds), *figures, load.errors, load.solving, *compared)
    is_slow = any(loads[name].percentile(95) >= most for name, most in _MOST_P95_MS.items())
    return int(is_slow or any(load.errors or not load.solving for load in loads.values()))


if __name__ == "__main__":
    sys.exit(main())
