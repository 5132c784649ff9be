"""Towns swept by machine: in one endless shift, with a hopper and a tank, and Milan's main roads.

Faults, kilometres and machines are the independent auditor's. Exits 1 if a target is missed.
"""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.references import SHARED
from benchmarks.runs import HERE, RELEASE, Finished, audit, checked_out, plan, row
from benchmarks.zones import CASES

MILAN = "it-milan-large.osm.pbf"
TOWNS = {
    "reisterstown": "us-reisterstown-suburb.osm.pbf",
    "london": "gb-london-city.osm.pbf",
    "monaco": "mc-monaco.osm.pbf",
    "milan": MILAN,
}
MOST_DRIVEN = {"tandil": 1.21, "bogota": 1.57, "portland": 1.66, "boulevard": 1.05}
"""For each kilometre swept, in one shift."""
MOST_GAP, MOST_SECONDS, MOST_GIBIBYTES, LEAST_SAVING = 0.02, 300, 3, 0.15


@dataclass(frozen=True)
class Run:
    audited: dict[str, float]
    summary: dict[str, Any]
    finished: Finished

    @property
    def driven(self) -> float:
        return self.audited["machine_route_km"] / self.audited["machine_swept_km"]


def run(name: str, settings: str | None, source: Path = HERE) -> Run:
    """Zones are planned at normal effort, and whole towns at quick."""
    case = CASES.get(name)
    map_path = case.map_path if case else SHARED / "maps" / TOWNS[name]
    options = case.zone_options if case else []
    if settings:
        options += ["--settings", SHARED / "settings" / f"machine-{settings}.toml"]
    with TemporaryDirectory() as folder:
        effort, written = "normal" if case else "quick", Path(folder, "plan.geojson")
        finished = plan(map_path, Path(folder), *options, "--effort", effort, source=source)
        summary = json.loads(written.read_bytes())["summary"]
        return Run(audit(map_path, written, *options), summary, finished)


def one_shift(names: Sequence[str]) -> bool:
    row("zone", "km swept", "driven / swept", "bound / swept", "gap", "faults", "s", "by hand, s")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    is_met = True
    for name in names:
        own, by_hand = run(name, "one-shift"), run(name, None).finished.seconds
        swept, bound = own.audited["machine_swept_km"], own.summary["machine_bound_km"]
        gap, seconds = own.audited["machine_route_km"] / bound - 1, own.finished.seconds
        row(
            CASES[name].name, f"{swept:.1f}", f"{own.driven:.3f}", f"{bound / swept:.3f}",
            f"{gap:.2%}", own.audited["faults"], f"{seconds:.1f}", f"{by_hand:.1f}",
        )  # fmt: skip
        is_met &= own.driven <= MOST_DRIVEN[name] and (gap <= MOST_GAP or name == "boulevard")
        is_met &= seconds <= by_hand and not own.audited["faults"]
    return is_met


def with_stops(names: Sequence[str]) -> bool:
    row("town", "km swept", "km left", "driven / swept", "machines", "bound", "faults", "s", "GiB")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    is_met = True
    for name in names:
        own = run(name, "town")
        audited, finished, bound = own.audited, own.finished, own.summary["machines_bound"]
        row(
            name.title(), f"{audited['machine_swept_km']:.1f}", own.summary["machine_left_km"],
            f"{own.driven:.3f}", audited["machines"], bound, audited["faults"],
            f"{finished.seconds:.1f}", f"{finished.gibibytes:.2f}",
        )  # fmt: skip
        is_met &= not audited["faults"] and (name in TOWNS or audited["machines"] <= bound + 1)
        is_met &= finished.seconds <= MOST_SECONDS and finished.gibibytes <= MOST_GIBIBYTES
    return is_met


def mixed() -> bool:
    """The two may not give the machine quite the same kerbs, so the saving is per km swept."""
    row("Milan", "km swept", "km driven", "driven / swept", "machines", "faults")
    print("|---|--:|--:|--:|--:|--:|")
    with checked_out(RELEASE) as released:
        runs = {"release 0.1.0": run("milan", None, released), "today": run("milan", None)}
    for name, each in runs.items():
        f = each.audited
        driven = f"{each.driven:.3f}"
        row(name, f["machine_swept_km"], f["machine_route_km"], driven, f["machines"], f["faults"])
    before, after = runs.values()
    return after.driven <= (1 - LEAST_SAVING) * before.driven and not after.audited["faults"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["one-shift", "town", "mixed"])
    parser.add_argument("names", nargs="*", help=f"some of {', '.join([*CASES, *TOWNS])}")
    args = parser.parse_args()
    if args.table == "one-shift":
        return int(not one_shift(args.names or list(CASES)))
    if args.table == "town":
        return int(not with_stops(args.names or [*CASES, *TOWNS]))
    return int(not mixed())


if __name__ == "__main__":
    sys.exit(main())
