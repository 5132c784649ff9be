"""The process that does a job's work: `python -m app.jobs.child FOLDER NICENESS`.

It reads its work from the folder and leaves its progress and its outcome there.
"""

import contextlib
import errno
import os
import pickle
import shutil
import signal
import sys
import threading
from functools import partial
from pathlib import Path

import psutil

from pipeline.core.errors import SweepplanError
from pipeline.core.memory import collect_seldom
from pipeline.core.progress import Stage, compiling, steady

WORK, PROGRESS, OUTCOME = "work.pickle", "progress.txt", "outcome.pickle"
EXIT_DISK_FULL, EXIT_OUT_OF_MEMORY = 70, 71


def kill_family(leader: int) -> None:
    """Kill a child and all that it started, even those it orphaned or that left its group."""
    family: list[psutil.Process] = []
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(leader)
        family = process.children(recursive=True)
        if sys.platform == "win32":
            family.append(process)
    for member in family:
        with contextlib.suppress(psutil.Error):
            member.kill()
    # The process that would have removed the solver pool's semaphores has just been killed.
    for semaphore in Path("/dev/shm").glob(f"sem.loky-{leader}-*"):
        with contextlib.suppress(OSError):
            semaphore.unlink()
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


def _die_with_worker(folder: Path) -> None:
    # The worker never writes to this pipe, so the read returns only when the worker is dead.
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(folder, ignore_errors=True)
    kill_family(os.getpid())


def _write_progress(folder: Path, stage: Stage, done: float) -> None:
    draft = (folder / PROGRESS).with_suffix(".new")
    with contextlib.suppress(OSError):
        draft.write_text(f"{'compiling' if compiling else stage} {done}")
        draft.replace(folder / PROGRESS)


def main(folder: Path, niceness: int) -> int:
    threading.Thread(target=_die_with_worker, args=[folder], daemon=True).start()
    if sys.platform != "win32":
        os.nice(niceness)  # Requests come before solving.
    collect_seldom()
    try:
        work = pickle.loads((folder / WORK).read_bytes())
        try:
            with steady(partial(_write_progress, folder)) as progress:
                outcome = work(progress)
        except SweepplanError as error:
            outcome = error
        (folder / OUTCOME).write_bytes(pickle.dumps(outcome))
    except MemoryError:
        return EXIT_OUT_OF_MEMORY
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return EXIT_DISK_FULL
        raise
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), int(sys.argv[2])))
