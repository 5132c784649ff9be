"""The asymmetric TSPLIB instances against their known optima.

Exits 1 unless those of up to 100 stops reach the optimum and the rest are within 1%.
"""

import argparse
import sys
import time
from pathlib import Path
from typing import get_args

import numpy as np

from benchmarks.references import best_known
from pipeline.model.settings import Effort, TspBackend
from pipeline.solvers.tsp import solve_atsp
from pipeline.solvers.tsp.tour import Ints


def read_atsp(path: Path) -> Ints:
    words = path.read_text("ascii").partition("EDGE_WEIGHT_SECTION")[2].replace("EOF", "").split()
    size = round(len(words) ** 0.5)
    return np.array(words, dtype=np.int64).reshape(size, size)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--backend", choices=get_args(TspBackend), default="highs")
    parser.add_argument("--effort", choices=get_args(Effort), default="thorough")
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()

    print("| instance | stops | optimum | found | bound | CPU s | wall s |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    misses = 0
    for path, optimum in best_known("atsp", args.instances).items():
        distances = read_atsp(path)
        cpu, wall = time.process_time(), time.time()
        tour = solve_atsp(
            distances, backend=args.backend, effort=args.effort, deadline=wall + args.seconds
        )
        print(
            f"| {path.stem} | {len(distances)} | {optimum} | {tour.length} "
            f"| {tour.lower_bound or '-'} | {time.process_time() - cpu:.1f} "
            f"| {time.time() - wall:.1f} |",
            flush=True,
        )
        misses += tour.length > optimum * (1 if len(distances) <= 100 else 1.01)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
