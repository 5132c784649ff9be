"""Runs commands as a user would, measures them, and has the independent auditor judge plans."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

import psutil

from benchmarks.references import SHARED

_SAMPLE_SECONDS = 0.25


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float
    gibibytes: float
    """The highest sampled sum of resident memory over the process and its children."""


def python(*arguments: str | Path, check: bool = True) -> Finished:
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        started, peak = time.perf_counter(), 0
        process = subprocess.Popen([sys.executable, *arguments], stdout=output, stderr=errors)
        while process.returncode is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_SECONDS)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        text = output.read().strip()
        if (check and process.returncode) or not text:
            sys.exit(errors.read())
    return Finished(text, seconds, peak / 2**30)


def plan(map_path: Path, folder: Path, *options: str | Path) -> Finished:
    return python("-m", "app.cli", "plan", map_path, "--out", folder, *options)


def audit(map_path: Path, plan_path: Path, *options: str | Path) -> dict[str, float]:
    finished = python(SHARED / "tools/audit.py", map_path, plan_path, *options, check=False)
    *faults, figures = finished.output.splitlines()
    for fault in faults:
        print(f"{map_path.name}, {plan_path.name}: {fault}", file=sys.stderr)
    return dict(json.loads(figures))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
