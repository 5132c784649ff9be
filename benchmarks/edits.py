"""How long a planner waits for walks, piles and routes after an edit, on a zone or a whole map.

Each edit adds to those before it, over REST, as in the workbench. The server has not opened the
plan before. Exits 1 if an edit takes over 2 s.
"""

import argparse
import json
import random
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import httpx
import shapely

from app.views.layer import area_of
from benchmarks.runs import HERE, add_baseline_option, checked_out, python, row
from benchmarks.workbench import Site, running_site
from benchmarks.zones import CASES
from pipeline.export.geojson import read_plan
from pipeline.model.plan import Plan

MOST_SECONDS = 2
_OPENING, _FIRST = "opening the step", "opening and the first edit"
_STORING = """
import pathlib, sys
from benchmarks.workbench import Site
from pipeline.export.geojson import read_plan
folder, map_id, path = sys.argv[1:]
plan = read_plan(pathlib.Path(path).read_bytes())
print(Site("", None, pathlib.Path(folder)).store(map_id, plan))
"""


def random_edits(plan: Plan, count: int, chance: random.Random) -> Iterator[dict[str, Any]]:
    """Blocks to a beat that they touch, piles to a corner close by, and then locks."""
    areas = [area_of(block.shape) for block in plan.blocks]
    pairs = shapely.STRtree(areas).query(areas, "intersects").T.tolist()
    moves = {plan.blocks[one].id: plan.blocks[other].beat for one, other in pairs
             if plan.blocks[one].beat != plan.blocks[other].beat}  # fmt: skip
    steps = [step for beat in plan.beats for step in beat.steps if step.drop]
    for block, step in zip(
        chance.sample(sorted(moves), count), chance.sample(steps, count), strict=True
    ):
        yield {"action": "move_block", "block": block, "beat": moves[block]}
        yield {"action": "move_pile", "pile": step.drop, "to": step.line[0]}
    for beat in chance.sample(plan.beats, min(count, len(plan.beats))):
        yield {"action": "lock_beat", "beat": beat.id}


def _stored(site: Site, source: Path, map_id: str, path: Path) -> str:
    """By the server's own code, since another commit may store a plan differently."""
    return python("-c", _STORING, site.folder, map_id, path, source=source).output


def measure(args: argparse.Namespace, source: Path, stored: Path | None) -> dict[str, list[float]]:
    """The seconds waited, by kind of request."""
    case, waits = CASES[args.zone], defaultdict(list)
    with running_site(source) as site:
        map_id = site.upload(args.map or case.map_path)
        if stored:
            plan_id = _stored(site, source, map_id, stored)
        elif args.map:
            plan_id = site.plan(map_id, effort="quick")
        else:
            zones = case.zones_path and json.loads(case.zones_path.read_bytes())
            plan_id = site.plan(map_id, zones=zones)
        plan = read_plan(site.api.get(f"/plans/{plan_id}/export/geojson").content)
        edits = list(random_edits(plan, args.count, random.Random(args.seed)))

        def preview(name: str, edits: list[dict[str, Any]]) -> bool:
            started = time.perf_counter()
            answer = site.api.post(f"/plans/{plan_id}/preview", json={"edits": edits})
            seconds = time.perf_counter() - started
            if answer.status_code == httpx.codes.UNPROCESSABLE_ENTITY:
                waits["refused"].append(seconds)
                return False
            answer.raise_for_status()
            if edits and _FIRST not in waits:
                waits[_FIRST].append(sum(map(sum, waits.values())) + seconds)
            waits[name].append(seconds)
            return True

        done: list[dict[str, Any]] = []
        preview(_OPENING, done)
        for edit in edits:
            if preview(edit["action"], [*done, edit]):
                done.append(edit)
        preview("undo", done[:-1])
    print(f"{len(plan.blocks)} blocks and runs, {len(plan.beats)} beats", flush=True)
    return dict(waits)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--zone", choices=CASES, default="tandil")
    parser.add_argument("--map", type=Path, help="plan all of this map instead, at quick effort")
    parser.add_argument("--plan", type=Path, help="its plan.geojson, to save making it")
    parser.add_argument("--baseline-plan", type=Path, help="likewise, made by the baseline")
    parser.add_argument("--count", type=int, default=10, help="edits of each kind")
    parser.add_argument("--seed", type=int, default=0)
    add_baseline_option(parser)
    args = parser.parse_args()

    waits, before = measure(args, HERE, args.plan), {}
    if args.baseline:
        with checked_out(args.baseline) as source:
            before = measure(args, source, args.baseline_plan)
    print()
    row("edit", "count", "median s", "slowest s", "baseline's median s", "times faster")
    print("|---|--:|--:|--:|--:|--:|")
    for name, times in waits.items():
        median, old = statistics.median(times), statistics.median(before.get(name, [0]))
        compared = (f"{old:.2f}", f"{old / median:.1f}") if old else ("", "")
        row(name, len(times), f"{median:.2f}", f"{max(times):.2f}", *compared)
    slowest = max(max(times) for name, times in waits.items() if name not in (_OPENING, _FIRST))
    return int(slowest > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
