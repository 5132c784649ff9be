"""Runs LKH or Concorde as a subprocess, on TSPLIB files in a temporary folder.

Only the operator's environment names the programs. No setting or request can.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, TypeAlias

from pipeline.core.errors import SolverError
from pipeline.model.settings import Effort
from pipeline.solvers.tsp.tour import Ints

External: TypeAlias = Literal["lkh", "concorde"]

NAMES: dict[External, str] = {"lkh": "LKH", "concorde": "Concorde"}
TIMEOUT_SECONDS = 900
_PROGRAMS: dict[External, tuple[str, ...]] = {"lkh": ("LKH", "lkh"), "concorde": ("concorde",)}
_LKH_RUNS_AND_TRIALS: dict[Effort, tuple[int, int]] = {
    "quick": (1, 30),
    "normal": (1, 300),
    "thorough": (5, 1000),
}
_PROBLEM, _PARAMETERS, _TOUR = "problem.tsp", "problem.par", "problem.tour"


def find_command(solver: External) -> list[str]:
    """From the solver's environment variable, else PATH, else (for LKH) the elkai package."""
    variable = f"SWEEPPLAN_{solver.upper()}"
    named = os.environ.get(variable)
    for program in (named,) if named else _PROGRAMS[solver]:
        if found := shutil.which(program):
            return [str(Path(found).absolute())]
    if named:
        raise SolverError("solver.not_executable", variable=variable)
    if solver == "lkh" and find_spec("elkai"):
        return [sys.executable, "-P", str(Path(__file__).with_name("elkai_lkh.py"))]
    raise SolverError(f"solver.{solver}_missing")


def solve_symmetric(
    solver: External, weights: Ints, effort: Effort, seed: int, deadline: float | None
) -> list[int] | None:
    """The solver's tour, not yet validated, or None if the deadline came first."""
    command = find_command(solver)
    seed = seed % (2**31 - 1) + 1  # both solvers take 0 to mean the clock
    seconds = TIMEOUT_SECONDS if deadline is None else deadline - time.time()
    if seconds <= 0:
        return None
    with tempfile.TemporaryDirectory(prefix="sweepplan-tsp-") as name:
        folder = Path(name)
        (folder / _PROBLEM).write_text(_tsplib(weights), "ascii")
        if solver == "lkh":
            (folder / _PARAMETERS).write_text(_lkh_parameters(effort, seed), "ascii")
            command += [_PARAMETERS]
        else:
            command += ["-s", str(seed), "-o", _TOUR, _PROBLEM]
        try:
            # Concorde can exit with an error status after solving, so only the tour counts.
            finished = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE, timeout=seconds, check=False,
            )  # fmt: skip
        except subprocess.TimeoutExpired:
            if deadline is not None:
                return None
            raise SolverError("solver.timed_out", solver=NAMES[solver], seconds=seconds) from None
        except OSError as error:
            detail = error.strerror or ""
            raise SolverError("solver.failed", solver=NAMES[solver], detail=detail) from error
        try:
            return _read_tour(solver, (folder / _TOUR).read_text("latin-1").split())
        except (OSError, ValueError) as error:
            last_words = " ".join(finished.stderr.decode(errors="replace").split())[-200:]
            detail = f"[{finished.returncode}] {last_words}".strip()
            raise SolverError("solver.failed", solver=NAMES[solver], detail=detail) from error


def _tsplib(weights: Ints) -> str:
    rows = "\n".join(" ".join(map(str, row)) for row in weights.tolist())
    return (
        f"NAME: problem\nTYPE: TSP\nDIMENSION: {len(weights)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}\nEOF\n"
    )


def _lkh_parameters(effort: Effort, seed: int) -> str:
    runs, trials = _LKH_RUNS_AND_TRIALS[effort]
    return (
        f"PROBLEM_FILE = {_PROBLEM}\nTOUR_FILE = {_TOUR}\nSEED = {seed}\n"
        f"RUNS = {runs}\nMAX_TRIALS = {trials}\nTRACE_LEVEL = 0\n"
    )


def _read_tour(solver: External, words: list[str]) -> list[int]:
    if solver == "concorde":  # the number of nodes, then the nodes from 0
        return [int(word) for word in words[1:]]
    start = words.index("TOUR_SECTION") + 1
    return [int(word) - 1 for word in words[start : words.index("-1", start)]]
