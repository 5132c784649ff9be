"""How well and how fast traces are matched. Exits 1 if a figure misses its target.

accuracy: simulated traces of the machine routes in three towns, with a tenth left out.
real:     a bus against its odometer, and a fleet that reports once a minute.
speed:    simulated traces at a fix a second; with leuvenmapmatching and rtree, that library too.
"""

import argparse
import csv
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
import shapely

from benchmarks.references import SHARED
from benchmarks.runs import python
from benchmarks.simulated_traces import Driver, accuracy, simulate
from pipeline.api import plan_town
from pipeline.export.geojson import write_plan
from pipeline.model.plan import Plan
from pipeline.osm.reader import read_map
from pipeline.streets.town import build_town
from pipeline.tracking.matching import match
from pipeline.tracking.reading import read_traces
from pipeline.tracking.roads import Roads
from pipeline.tracking.traces import Trace
from pipeline.tracking.verification import verify

GPS = SHARED / "cities" / "gps"
TOWNS = {
    "Tandil": SHARED / "maps" / "ar-tandil.osm",
    "Bogotá": SHARED / "maps" / "co-bogota-fontibon.osm.gz",
    "Portland": SHARED / "maps" / "us-portland.osm.pbf",
}
TARGETS = {Driver(8, 5): (0.97, 0.02), Driver(15, 30): (0.90, 0.05)}
CASES: tuple[tuple[Literal["driven", "silent"], bool], ...] = (
    ("driven", False), ("silent", False), ("driven", True), ("silent", True),
)  # fmt: skip
SEEDS = 3
NEAR_ROAD_METRES = 25
"""A stretch is inside the map if ten or more fixes in a row are this near one of its roads."""


@cache
def machine_plan(path: Path) -> Plan:
    zones = path.with_name(f"{path.name.partition('.')[0]}.zones.geojson")
    settings = SHARED / "settings" / "machine-one-shift.toml"
    return plan_town(path, settings, zones=zones if zones.exists() else None, effort="quick")


def measure_accuracy() -> Iterator[str]:
    print(f"Simulated traces, the worst of {SEEDS} seeds")
    for name, path in TOWNS.items():
        plan = machine_plan(path)
        for usual, (least, most) in TARGETS.items():
            for driver in (replace(usual, how=how, piecemeal=small) for how, small in CASES):
                runs = []
                for seed in range(SEEDS):
                    traces, swept = simulate(plan, replace(driver, seed=seed))
                    covered = verify(plan, traces, UTC).covered
                    runs.append(accuracy(plan, {k: c.swept for k, c in covered.items()}, swept))
                found, false = min(run[0] for run in runs), max(run[1] for run in runs)
                case = f"{name}, {driver.noise} m every {driver.interval} s, a tenth {driver.how}"
                case += " kerb by kerb" if driver.piecemeal else " leg by leg"
                print(f"{case}: found {found:.1%}, false {false:.1%}", flush=True)
                if found < least or false > most:
                    yield case


def measure_real() -> Iterator[str]:
    plan, path = machine_plan(TOWNS["Portland"]), GPS / "portland-buses.csv"
    town = build_town(read_map(TOWNS["Portland"]), plan.settings)
    roads, zone = Roads(plan, town), ZoneInfo("America/Los_Angeles")
    (bus,) = read_traces(path, plan.kerbs[0].line[0], zone).accepted()
    with path.open() as file:
        odometer = {float(row["ACT_TIME"]): float(row["METERS"]) for row in csv.DictReader(file)}
    midnight = datetime(2022, 12, 19, tzinfo=zone).timestamp()
    # The bus leaves the extract, and crosses the river on a bridge that is closed to other traffic.
    places = shapely.points(town.network.projection.to_metres(bus.points))
    near = town.network.edge_tree.query(places, "dwithin", distance=NEAR_ROAD_METRES)[0]
    inside = np.isin(np.arange(len(bus)), near)
    breaks = np.flatnonzero(np.diff(inside) | (np.diff(bus.times) > 120)) + 1
    matched = driven = 0.0
    for stretch in np.split(np.arange(len(bus)), breaks):
        if inside[stretch[0]] and len(stretch) >= 10:
            first, last = bus.times[stretch[[0, -1]]] - midnight
            driven += odometer[last] - odometer[first]
            matched += match(roads, bus.only(stretch)).metres
    print(f"Bus: matched {matched:.0f} m, odometer {driven:.0f} m, {matched / driven - 1:+.1%}")
    if abs(matched / driven - 1) > 0.03:
        yield "the bus's length"

    plan, zone = machine_plan(GPS / "jersey-city.rebuilt.osm.pbf"), ZoneInfo("America/New_York")
    for name in ("jersey-city-s-vehicles.csv", "jersey-city-fleet.raw.psv"):
        traces = read_traces(GPS / name, plan.kerbs[0].line[0], zone).accepted()
        covered = verify(plan, traces, zone).covered
        states: Counter[str] = Counter()
        for kerb in (kerb for kerb in plan.kerbs if kerb.id in covered):
            states[covered[kerb.id].state] += round(kerb.metres)
        print(f"{name}: {len(traces)} vehicles, metres of kerb {dict(states.most_common())}")
        if not states["uncertain"]:
            yield f"{name} has nothing uncertain"


def measure_speed() -> Iterator[str]:
    plan = machine_plan(TOWNS["Bogotá"])
    whole = max(simulate(plan, Driver(8, 1))[0], key=len)
    verify(plan, [whole.only(np.arange(100))], UTC)  # Loads the kernels.
    for hours in (2, 4, 8, 16):
        began = time.process_time()
        verify(plan, [whole.only(np.arange(hours * 3600))], UTC)
        print(f"{hours} h, simulated at a fix a second: {time.process_time() - began:.2f} CPU s")
    with TemporaryDirectory() as folder:
        Path(folder, "plan.geojson").write_bytes(write_plan(plan))
        rows = (
            f"{datetime.fromtimestamp(row[0], UTC).isoformat()},{row[1]},{row[2]}\n"
            for row in whole.rows[: 8 * 3600]
        )
        Path(folder, "day.csv").write_text("time,lon,lat\n" + "".join(rows))
        run = python("-m", "app.cli", "verify", folder, Path(folder, "day.csv"), "--out", folder)
    print(f"`sweepplan verify` on 8 h of it, from start to exit: {run.seconds:.1f} s")
    if run.seconds > 5:
        yield "eight hours took over 5 s"
    if find_spec("leuvenmapmatching"):
        compare(Roads(plan), whole.only(np.arange(0, 3600, 5)))


def compare(roads: Roads, trace: Trace) -> None:
    """Both matchers on the same streets, each without the time that it takes to index them."""
    streets = import_module("leuvenmapmatching.map.inmem").InMemMap(
        "streets", use_latlon=False, use_rtree=True, index_edges=True
    )
    points = list({point for line in roads.lines for point in line})
    number = {point: n for n, point in enumerate(points)}
    for n, (x, y) in enumerate(roads.projection.to_metres(points).tolist()):
        streets.add_node(n, (y, x))
    for a, b in (pair for line in roads.lines for pair in pairwise(line)):
        streets.add_edge(number[a], number[b])
        streets.add_edge(number[b], number[a])
    matcher = import_module("leuvenmapmatching.matcher.distance").DistanceMatcher(
        streets, max_dist=50, obs_noise=10, obs_noise_ne=20, dist_noise=10, max_lattice_width=8
    )
    fixes = [(y, x) for x, y in roads.projection.to_metres(trace.points).tolist()]
    began = time.process_time()
    reached = matcher.match(fixes)[1] + 1
    between = time.process_time()
    match(roads, trace)
    theirs, ours = (between - began) / reached, (time.process_time() - between) / len(trace)
    print(f"CPU ms a fix, at 5 s: leuvenmapmatching {theirs * 1e3:.2f}, Sweepplan {ours * 1e3:.3f}")


def main() -> int:
    parts = {"accuracy": measure_accuracy, "real": measure_real, "speed": measure_speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(parts))
    only = parser.parse_args().only
    misses = [miss for name in parts if only in (None, name) for miss in parts[name]()]
    for miss in misses:
        print(f"Missed: {miss}", file=sys.stderr)
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())
