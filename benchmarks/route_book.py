"""How long a route book takes, with a QR code on every sheet.

Exits 1 if it takes 20 s or more per 40 beats.
"""

import argparse
import sys
import time
from pathlib import Path

from app.crews.links import link_url, new_secret
from app.planning import read_town
from benchmarks.references import SHARED
from pipeline.directions.work import crews_of
from pipeline.export.formats import export
from pipeline.export.geojson import read_plan
from pipeline.inputs.zones import read_zones
from pipeline.model.plan import Plan
from pipeline.model.request import PlanRequest
from pipeline.planning.planner import make_plan

BEATS, SECONDS = 40, 20


def plan_tandil() -> Plan:
    zones, _ = read_zones(SHARED / "maps" / "ar-tandil.zones.geojson")
    request = PlanRequest(zones=zones, effort="quick")
    return make_plan(read_town(SHARED / "maps" / "ar-tandil.osm", request.settings), request)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", nargs="?", type=Path, help="a plan.geojson; default: Tandil's zone")
    parser.add_argument("--out", type=Path, help="keep the book here")
    args = parser.parse_args()

    plan = read_plan(args.plan.read_bytes()) if args.plan else plan_tandil()
    links = {
        crew: link_url("https://sweepplan.example.org", new_secret()) for crew in crews_of(plan)
    }
    cpu, wall = time.process_time(), time.perf_counter()
    book = export(plan, "pdf", links=links)
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    if args.out:
        args.out.write_bytes(book)
    scaled = wall * BEATS / len(plan.beats)
    print(f"| beats | trips | MB | CPU s | wall s | wall s per {BEATS} beats |")
    print("|--:|--:|--:|--:|--:|--:|")
    print(
        f"| {len(plan.beats)} | {len(plan.routes)} | {len(book) / 1e6:.1f} | {cpu:.1f} "
        f"| {wall:.1f} | {scaled:.1f} |"
    )
    return int(scaled >= SECONDS)


if __name__ == "__main__":
    sys.exit(main())
