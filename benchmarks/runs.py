"""Runs commands as a user would, measures them, and has the independent auditor judge plans."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

import psutil

from benchmarks.references import SHARED

HERE = Path(__file__).resolve().parents[1]
RELEASE = "8b508bf"
"""The commit of release 0.1.0."""
_SAMPLE_SECONDS = 0.25


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float
    gibibytes: float
    """The highest sampled sum of resident memory over the process and its children."""


def add_baseline_option(parser: argparse.ArgumentParser) -> None:
    """Adds `--baseline`, whose value is for `checked_out`."""
    parser.add_argument(
        "--baseline",
        nargs="?",
        const=RELEASE,
        metavar="COMMIT",
        help="measure that commit too, by default release 0.1.0, and give the ratio",
    )


@contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    """A folder with that commit's sources, which run on this environment's libraries."""
    with TemporaryDirectory(prefix="sweepplan-baseline-") as folder:
        archive = subprocess.check_output(["git", "-C", HERE, "archive", commit])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        yield Path(folder)


def environment_for(source: Path) -> dict[str, str]:
    """In which Python imports Sweepplan from that folder, wherever it is started."""
    return os.environ | {"PYTHONPATH": str(source), "PYTHONSAFEPATH": "1"}


def python(*arguments: str | Path, check: bool = True, source: Path = HERE) -> Finished:
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        started, peak = time.perf_counter(), 0
        process = subprocess.Popen(
            [sys.executable, *arguments], stdout=output, stderr=errors, env=environment_for(source)
        )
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


def plan(map_path: Path, folder: Path, *options: str | Path, source: Path = HERE) -> Finished:
    return python("-m", "app.cli", "plan", map_path, "--out", folder, *options, source=source)


def audit(map_path: Path, plan_path: Path, *options: str | Path) -> dict[str, float]:
    finished = python(SHARED / "tools/audit.py", map_path, plan_path, *options, check=False)
    *faults, figures = finished.output.splitlines()
    for fault in faults:
        print(f"{map_path.name}, {plan_path.name}: {fault}", file=sys.stderr)
    return dict(json.loads(figures))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
