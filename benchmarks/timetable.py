"""Tandil's zone with six small trucks and one bay, checked from plan.geojson alone.

Exits 1 if two trucks tip at once, or if the day ends later than first come, first served.
"""

import heapq
import json
import sys
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.references import SHARED
from benchmarks.runs import audit, plan, row

MAP = SHARED / "maps" / "ar-tandil.osm"
ZONES = ("--zones", SHARED / "maps" / "ar-tandil.zones.geojson")
TIPPING_MINUTES = 15
SMALL_TRUCKS = "[trucks]\ncount = 6\ncapacity_m3 = 2\n"

Trip = dict[str, Any]


def loaded_trips(folder: Path, settings: str) -> list[Trip]:
    (folder / "settings.toml").write_text(settings, "utf-8")
    plan(MAP, folder, *ZONES, "--settings", folder / "settings.toml")
    if audit(MAP, folder / "plan.geojson", *ZONES)["faults"]:
        raise AssertionError("The auditor found faults.")
    features = json.loads((folder / "plan.geojson").read_bytes())["features"]
    trips = (f["properties"] for f in features if f["properties"]["kind"] == "route")
    return sorted((trip for trip in trips if trip["piles"]), key=lambda trip: trip["end_minute"])


def overlaps(trips: list[Trip]) -> int:
    return sum(
        b["end_minute"] < a["end_minute"] + TIPPING_MINUTES - 0.001 for a, b in pairwise(trips)
    )


def by_truck(trips: list[Trip]) -> list[list[Trip]]:
    crews = defaultdict(list)
    for trip in trips:
        crews[trip["crew"]].append(trip)
    return list(crews.values())


def queue(trips: list[Trip]) -> tuple[float, float]:
    """The day's end and the minutes waited, if the trucks simply queue for the bay."""
    trucks = by_truck(trips)
    arrivals = sorted((own[0]["end_minute"], number, 0) for number, own in enumerate(trucks))
    free = waited = 0.0
    while arrivals:
        arrives, number, index = heapq.heappop(arrivals)
        waited, free = waited + max(0, free - arrives), max(free, arrives) + TIPPING_MINUTES
        for trip in trucks[number][index + 1 : index + 2]:
            driving = trip["end_minute"] - trip["start_minute"]
            heapq.heappush(arrivals, (free + driving, number, index + 1))
    return free, waited


def main() -> int:
    with TemporaryDirectory() as folder:
        alone = loaded_trips(Path(folder), SMALL_TRUCKS)
        timed = loaded_trips(Path(folder), SMALL_TRUCKS + "tip_bays = 1\n")
    queue_ends, queue_waits = queue(alone)
    ends = timed[-1]["end_minute"] + TIPPING_MINUTES
    waits = sum(own[-1]["end_minute"] - own[0]["start_minute"] for own in by_truck(timed))
    waits -= sum(own[-1]["end_minute"] - own[0]["start_minute"] for own in by_truck(alone))
    print(f"{len(by_truck(timed))} trucks, {len(timed)} loads\n")
    row("timing", "overlaps at the bay", "day ends, minute", "minutes waited")
    print("|---|--:|--:|--:|")
    row("none", overlaps(alone), f"{alone[-1]['end_minute'] + TIPPING_MINUTES:.1f}", 0)
    row("first come, first served", 0, f"{queue_ends:.1f}", f"{queue_waits:.0f}")
    row("timetable", overlaps(timed), f"{ends:.1f}", f"{waits:.0f}")
    return int(overlaps(timed) > 0 or ends > queue_ends + 0.02)


if __name__ == "__main__":
    sys.exit(main())
