"""Generated towns of 200 and 2,000 blocks. Exits 1 if the larger takes over 12 times as long."""

import argparse
import sys
from itertools import accumulate
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import get_args

from benchmarks.runs import audit, plan, row
from pipeline.model.settings import Effort
from pipeline.osm.drawing import Drawing

SIZES = ((20, 10), (50, 40))
MOST_TIMES_AS_LONG = 12


def grid_town(columns: int, rows: int) -> bytes:
    """Blocks of 80 to 130 m a side. Inner streets are one-way, in alternate directions."""
    random, drawing = Random(0), Drawing((-60, -35))
    xs, ys = ([0, *accumulate(random.uniform(80, 130) for _ in range(n))] for n in (columns, rows))
    northward = [[drawing.add_node(x, y) for y in ys] for x in xs]
    eastward = [list(nodes) for nodes in zip(*northward, strict=True)]
    for name, streets in (("Street", northward), ("Avenue", eastward)):
        for number, nodes in enumerate(streets):
            tags = {"highway": "residential", "name": f"{name} {number + 1}"}
            if 0 < number < len(streets) - 1:
                tags["oneway"] = "yes" if number % 2 else "-1"
            drawing.add_way(nodes, tags)
    return drawing.xml()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--effort", choices=get_args(Effort), default="normal")
    args = parser.parse_args()

    seconds, faults = [], 0.0
    row("blocks", "beats / floor", "faults", "wall s", "GiB")
    print("|--:" * 5 + "|")
    for columns, rows in SIZES:
        with TemporaryDirectory() as temporary:
            town = Path(temporary, "town.osm")
            town.write_bytes(grid_town(columns, rows))
            run = plan(town, Path(temporary), "--effort", args.effort)
            f = audit(town, Path(temporary, "plan.geojson"))
        beats = f"{f['beats']} / {f['beats_floor']}"
        row(columns * rows, beats, f["faults"], f"{run.seconds:.1f}", f"{run.gibibytes:.1f}")
        seconds.append(run.seconds)
        faults += f["faults"]
    print(f"\nThe larger takes {seconds[1] / seconds[0]:.1f} times as long.")
    return int(faults > 0 or seconds[1] > MOST_TIMES_AS_LONG * seconds[0])


if __name__ == "__main__":
    sys.exit(main())
