"""CPU seconds to import, read a map, build its town and graphs, and pickle and unpickle it.

Each figure is the least of a few fresh processes.
"""

import argparse
import json
from contextlib import nullcontext
from pathlib import Path

from benchmarks.references import SHARED
from benchmarks.runs import HERE, add_baseline_option, checked_out, python

MAPS = (
    "boulevard-200.osm", "ar-tandil.osm", "us-portland.osm.pbf", "co-bogota-fontibon.osm.gz",
    "it-milan-large.osm.pbf",
)  # fmt: skip
BUILDING = ("read", "town", "graphs")

# It uses the release's import paths, which every later commit keeps.
_MEASURE = """
import gc, json, pathlib, pickle, sys, time
marks = {"": time.process_time()}
from pipeline.osm.reader import read_map
from pipeline.settings import Settings
from pipeline.streets.town import build_town
marks["import"] = time.process_time()
osm = read_map(pathlib.Path(sys.argv[1]))
marks["read"] = time.process_time()
town = build_town(osm, Settings())
marks["town"] = time.process_time()
town.driving(town.settings.trucks).circuits, town.walking
marks["graphs"] = time.process_time()
gc.disable()
content = pickle.dumps(town, pickle.HIGHEST_PROTOCOL)
marks["pickle"] = time.process_time()
again = pickle.loads(content)
marks["unpickle"] = time.process_time()
times = list(marks.values())
print(json.dumps({name: b - a for name, a, b in zip(list(marks)[1:], times, times[1:])}))
"""


def measure(map_path: Path, source: Path, runs: int) -> dict[str, float]:
    each = [json.loads(python("-c", _MEASURE, map_path, source=source).output) for _ in range(runs)]
    least = {stage: min(run[stage] for run in each) for stage in each[0]}
    return least | {"read to graphs": sum(least[stage] for stage in BUILDING)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="*", default=MAPS, help="names in the shared maps")
    parser.add_argument("--runs", type=int, default=3)
    add_baseline_option(parser)
    args = parser.parse_args()
    with checked_out(args.baseline) if args.baseline else nullcontext() as baseline:
        for name in args.maps:
            ours = measure(SHARED / "maps" / name, HERE, args.runs)
            theirs = measure(SHARED / "maps" / name, baseline, args.runs) if baseline else {}
            print(name)
            for stage, seconds in ours.items():
                ratio = f"  {theirs[stage]:.2f} s, {theirs[stage] / seconds:.1f}x" if theirs else ""
                print(f"  {stage:15}{seconds:6.2f} s{ratio}", flush=True)


if __name__ == "__main__":
    main()
