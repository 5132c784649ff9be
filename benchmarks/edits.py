"""How long a planner waits for walks, piles and routes after an edit on a 200-block zone.

Each edit adds to those before it, over REST, as in the workbench. Exits 1 if one takes over 2 s.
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
from benchmarks.workbench import running_site
from benchmarks.zones import CASES
from pipeline.export.geojson import read_plan
from pipeline.model.plan import Plan

MOST_SECONDS = 2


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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--zone", choices=CASES, default="tandil")
    parser.add_argument("--plan", type=Path, help="that zone's plan.geojson, to save making it")
    parser.add_argument("--count", type=int, default=10, help="edits of each kind")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    case, waits = CASES[args.zone], defaultdict(list)
    with running_site() as site:
        map_id = site.upload(case.map_path)
        if args.plan:
            plan_id = site.store(map_id, read_plan(args.plan.read_bytes()))
        else:
            zones = case.zones_path and json.loads(case.zones_path.read_bytes())
            plan_id = site.plan(map_id, zones=zones)
        plan = read_plan(site.api.get(f"/plans/{plan_id}/export/geojson").content)

        def preview(name: str, edits: list[dict[str, Any]]) -> bool:
            started = time.perf_counter()
            answer = site.api.post(f"/plans/{plan_id}/preview", json={"edits": edits})
            refused = answer.status_code == httpx.codes.UNPROCESSABLE_ENTITY
            if not refused:
                answer.raise_for_status()
            waits["refused" if refused else name].append(time.perf_counter() - started)
            return not refused

        done: list[dict[str, Any]] = []
        preview("opening the step", done)
        for edit in random_edits(plan, args.count, random.Random(args.seed)):
            if preview(edit["action"], [*done, edit]):
                done.append(edit)
        preview("undo", done[:-1])

    print(f"{case.name}: {len(plan.blocks)} blocks and runs, {len(plan.beats)} beats\n")
    print("| edit | count | median s | slowest s |\n|---|--:|--:|--:|")
    for name, times in waits.items():
        print(f"| {name} | {len(times)} | {statistics.median(times):.2f} | {max(times):.2f} |")
    del waits["opening the step"]
    return int(max(map(max, waits.values())) > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
