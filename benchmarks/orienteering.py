"""Chao's team-orienteering instances against their best known scores.

Exits 1 unless the mean shortfall is within 0.5%.
"""

import argparse
import statistics
import sys
import time
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.references import best_known
from pipeline.solvers.prizes import Job, Worker, collect_prizes


def score(path: Path, seconds: float, seed: int, iterations: int = sys.maxsize) -> int:
    """The prize collected, by routes that are checked against the unrounded distances."""
    lines = path.read_text("ascii").splitlines()
    size, team, limit = (float(line.split()[1]) for line in lines[:3])
    points = np.loadtxt(lines[3:])
    travel, end = cdist(points[:, :2], points[:, :2]), int(size) - 1
    jobs = [Job((place,), points[place, 2]) for place in range(1, end)]
    routes = collect_prizes(
        travel, jobs, [Worker(0, end, limit)] * int(team),
        iterations=iterations, seed=seed, deadline=time.time() + seconds,
    )  # fmt: skip
    for route in routes:
        places = [0, *(visit.place for visit in route), end]
        if route and travel[places[:-1], places[1:]].sum() > limit + 1e-9:
            raise AssertionError(f"A route of {path.stem} is too long.")
    return round(sum(jobs[job].prize for job in {v.job for route in routes for v in route}))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    print("| instance | best known | found | shortfall | CPU s |")
    print("|---|--:|--:|--:|--:|")
    shortfalls = []
    for path, reference in best_known("top", args.instances).items():
        cpu = time.process_time()
        found = score(path, args.seconds, args.seed)
        shortfalls.append(1 - found / reference)
        print(
            f"| {path.stem} | {reference} | {found} | {shortfalls[-1]:.2%} "
            f"| {time.process_time() - cpu:.1f} |",
            flush=True,
        )
    print(f"| mean | | | {statistics.mean(shortfalls):.2%} | |")
    return int(statistics.mean(shortfalls) > 0.005)


if __name__ == "__main__":
    sys.exit(main())
