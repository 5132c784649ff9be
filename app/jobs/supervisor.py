"""Runs a job's work in a child process, under caps on its time and memory."""

import contextlib
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import psutil

from app.config import Config
from app.jobs import child
from app.jobs.kind import Outcome, Work
from pipeline.core.errors import SweepplanError
from pipeline.inputs.limits import MEGABYTE

HEARTBEAT_SECONDS = 0.5
_ERRORS = "stderr.txt"


class Crashed(Exception):
    """The child ended with no outcome. Another try may do better."""

    def __init__(self, exit_code: int, output: str) -> None:
        super().__init__(f"exit code {exit_code}")
        self.exit_code, self.output = exit_code, output


def run_in_child(
    work: Work[Outcome],
    folder: Path,
    config: Config,
    heartbeat: Callable[[str | None, float], None],
) -> Outcome:
    """`heartbeat` gets the stage and the share done twice a second, and may raise to stop."""
    (folder / child.WORK).write_bytes(pickle.dumps(work))
    deadline = time.monotonic() + config.job_minutes * 60
    with _start(folder, config.job_niceness) as process:
        try:
            while not _has_ended(process):
                if time.monotonic() > deadline:
                    raise SweepplanError("job.out_of_time", minutes=config.job_minutes)
                if _memory_bytes(process.pid) > config.job_memory_mb * MEGABYTE:
                    raise SweepplanError("job.out_of_memory", megabytes=config.job_memory_mb)
                heartbeat(*_read_progress(folder))
        finally:
            child.kill_family(process.pid)
    if process.returncode == child.EXIT_DISK_FULL:
        raise SweepplanError("job.disk_full")
    if process.returncode == child.EXIT_OUT_OF_MEMORY:
        raise SweepplanError("job.out_of_memory", megabytes=config.job_memory_mb)
    if process.returncode:
        raise Crashed(process.returncode, (folder / _ERRORS).read_text("utf-8", "replace")[-8000:])
    outcome: Outcome | SweepplanError = pickle.loads((folder / child.OUTCOME).read_bytes())
    if isinstance(outcome, SweepplanError):
        raise outcome
    return outcome


def _start(folder: Path, niceness: int) -> subprocess.Popen[bytes]:
    environment = os.environ | {
        "TMPDIR": str(folder),  # so that what a killed child leaves behind is removed too
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
    }
    # The child parses strangers' files and has no use for the database's password.
    for name in ("SWEEPPLAN_DATABASE_URL", "PGPASSWORD", "POSTGRES_PASSWORD"):
        environment.pop(name, None)
    with (folder / _ERRORS).open("wb") as errors:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", child.__name__, str(folder), str(niceness)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            env=environment,
            # Not a new session: Linux schedules those apart, which would undo the child's nice.
            process_group=0,
        )


def _has_ended(process: subprocess.Popen[bytes]) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(HEARTBEAT_SECONDS)
    return process.returncode is not None


def _memory_bytes(pid: int) -> int:
    total = 0
    with contextlib.suppress(psutil.Error):
        leader = psutil.Process(pid)
        for member in (leader, *leader.children(recursive=True)):
            total += member.memory_info().rss
    return total


def _read_progress(folder: Path) -> tuple[str | None, float]:
    try:
        stage, done = (folder / child.PROGRESS).read_text().split()
    except (OSError, ValueError):
        return None, 0
    return stage, float(done)
