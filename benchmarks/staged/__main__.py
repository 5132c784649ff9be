"""Plan by the staged method the zone of a Sweepplan plan, and print how its partition ended."""

import argparse
from pathlib import Path

from benchmarks.staged import PARTITION_SECONDS
from benchmarks.staged.method import plan_staged
from pipeline.export.geojson import read_plan, write_plan
from pipeline.osm.reader import read_map
from pipeline.streets.town import build_town


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("ours", type=Path, help="a plan.geojson of one zone of that map")
    parser.add_argument("out", type=Path)
    parser.add_argument(
        "--seconds", type=float, default=PARTITION_SECONDS, help="for the set partition"
    )
    args = parser.parse_args()

    ours = read_plan(args.ours.read_bytes())
    plan, outcome = plan_staged(build_town(read_map(args.map), ours.settings), ours, args.seconds)
    args.out.write_bytes(write_plan(plan))
    print(outcome)


if __name__ == "__main__":
    main()
