"""Four weeks of random absences in Tandil, re-planned daily or with the absent beats dropped.

A block swept every day waits 1 working day; one that is skipped twice running waits 3. Exits 1
unless each morning takes at most 5 s and beats dropping, and no block waits more than 3 days.
"""

import argparse
import random
import statistics
import sys
import time
from pathlib import Path

from benchmarks.zones import CASES
from pipeline.dispatch.orders import Shortage
from pipeline.dispatch.priority import PastDay, days_overdue, due_blocks
from pipeline.dispatch.short_day import plan_short_day
from pipeline.export.geojson import read_plan
from pipeline.inputs.zones import read_zones
from pipeline.model.plan import Plan
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Settings
from pipeline.osm.reader import read_map
from pipeline.planning.planner import make_plan
from pipeline.streets.town import build_town

MOST_SECONDS, LONGEST_WAIT = 5, 3


def longest_wait(plan: Plan, history: list[PastDay]) -> int:
    """A block still unswept at the end counts as swept the day after."""
    beats = {beat.id for beat in plan.beats if beat.frequency == "daily"}
    longest = 1
    for block in (block.id for block in plan.blocks if block.beat in beats):
        wait = 1
        for day in history:
            wait = 1 if block in day.swept else wait + 1
            longest = max(longest, wait)
    return longest


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--zone", choices=CASES, default="tandil")
    parser.add_argument("--plan", type=Path, help="that zone's plan.geojson, to save making it")
    parser.add_argument("--absent", type=float, default=0.2, help="the share missing each day")
    parser.add_argument("--days", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    case, chance = CASES[args.zone], random.Random(args.seed)
    town = build_town(read_map(case.map_path), Settings())
    zones = read_zones(case.zones_path)[0] if case.zones_path else ()
    plan = (
        read_plan(args.plan.read_bytes())
        if args.plan
        else make_plan(town, PlanRequest(zones=zones))
    )
    sweepers = {beat.id: beat.sweeper for beat in plan.beats}
    work = {block.id: block.minutes for block in plan.blocks}

    print(
        "| day | absent | priority swept | if dropped | least of own beat kept | CPU s | wall s |"
    )
    print("|--:|--:|--:|--:|--:|--:|--:|")
    replanned, dropped, seconds, gains = list[PastDay](), list[PastDay](), [], []
    for number in range(args.days):
        day = number % 10 + 1
        due = due_blocks(plan, day)
        absent = chance.sample(sorted(due), round(args.absent * len(due)))
        shortage = Shortage(absent=tuple(sweepers[beat] for beat in absent))
        cpu, wall = time.process_time(), time.perf_counter()
        short = plan_short_day(town, plan, day, shortage, days_overdue(plan, replanned))
        seconds.append(time.perf_counter() - wall)
        swept, staffing = {block.id for block in short.plan.blocks}, short.staffing
        replanned.append(PastDay(day, swept))
        dropped.append(PastDay(day, {b for beat in due if beat not in absent for b in due[beat]}))
        gains.append(staffing.priority_swept - staffing.priority_unchanged)
        kept = min(
            sum(work[b] for b in blocks if b in due[beat]) / sum(work[b] for b in due[beat])
            for beat, blocks in staffing.blocks.items()
        )
        print(
            f"| {number + 1} | {len(absent)} "
            f"| {staffing.priority_swept / staffing.priority_due:.1%} "
            f"| {staffing.priority_unchanged / staffing.priority_due:.1%} | {kept:.0%} "
            f"| {time.process_time() - cpu:.1f} | {seconds[-1]:.1f} |",
            flush=True,
        )
    print(
        "\n| policy | longest wait of a daily block, working days | sweeping done |\n|---|--:|--:|"
    )
    for name, history in (("re-planned", replanned), ("absent beats dropped", dropped)):
        done = statistics.mean(sum(work[b] for b in day.swept) for day in history)
        print(f"| {name} | {longest_wait(plan, history)} | {done / sum(work.values()):.1%} |")
    print(
        f"\nRe-planning: median {statistics.median(seconds):.1f} s, longest {max(seconds):.1f} s."
    )
    is_fair = longest_wait(plan, replanned) <= LONGEST_WAIT
    return int(not (is_fair and min(gains) > 0 and max(seconds) <= MOST_SECONDS))


if __name__ == "__main__":
    sys.exit(main())
