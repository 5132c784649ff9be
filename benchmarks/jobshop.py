"""The timetable's solver on 82 job shops, against their best known makespans.

Exits 1 unless the mean excess is within 1.5%.
"""

import argparse
import csv
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from benchmarks.references import SHARED
from benchmarks.runs import row
from pipeline.solvers.jobshop import schedule

FOLDER = SHARED / "bench" / "jobshop"
MOST_EXCESS = 0.015

Jobs = list[list[tuple[int, int]]]


def read_jobs(path: Path) -> Jobs:
    lines = [[*map(int, line.split())] for line in path.read_text("ascii").splitlines()[1:]]
    return [list(zip(numbers[::2], numbers[1::2], strict=True)) for numbers in lines if numbers]


def checked_makespan(jobs: Jobs, starts: Sequence[Sequence[int]]) -> int:
    """Shares no code with the solver."""
    lines: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    for number, (job, own) in enumerate(zip(jobs, starts, strict=True)):
        for (machine, duration), start in zip(job, own, strict=True):
            lines["job", number].append((start, start + duration))
            if duration:
                lines["machine", machine].append((start, start + duration))
    for (kind, number), spans in lines.items():
        in_order = [(0, 0), *(spans if kind == "job" else sorted(spans))]
        if any(end > start for (_, end), (start, _) in pairwise(in_order)):
            raise AssertionError(f"Two operations of {kind} {number} overlap.")
    return max(end for spans in lines.values() for _, end in spans)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--seconds", type=float, default=30)
    args = parser.parse_args()
    with (FOLDER / "best.csv").open(newline="") as file:
        known = {line["instance"]: int(line["makespan"]) for line in csv.DictReader(file)}
    schedule([[(0, 1)]], 1)  # Loads the compiled code.
    row("instance", "makespan", "best known", "excess", "s")
    print("|---|--:|--:|--:|--:|")
    excesses = []
    for name in args.instances or known:
        jobs, began = read_jobs(FOLDER / f"{name}.txt"), time.perf_counter()
        found = checked_makespan(jobs, schedule(jobs, args.seconds))
        excesses.append(found / known[name] - 1)
        row(name, found, known[name], f"{excesses[-1]:.2%}", f"{time.perf_counter() - began:.1f}")
    mean = statistics.mean(excesses)
    matched = sum(excess <= 0 for excess in excesses)
    print(f"\nMean excess {mean:.2%}, worst {max(excesses):.2%}, matched {matched}.")
    return int(mean > MOST_EXCESS)


if __name__ == "__main__":
    sys.exit(main())
