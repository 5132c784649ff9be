"""Work for test jobs. Child processes import this, so it stays light."""

import os
import resource
import subprocess
import sys
import time

from pipeline.core.errors import InputError


def succeed(_folder, _progress):
    return os.getpid()


def refuse(_folder, _progress):
    raise InputError("job.parent_deleted")


def crash(folder, _progress):
    (folder / f"try-{os.getpid()}").touch()
    raise ZeroDivisionError


def crash_once(folder, progress):
    return succeed(folder, progress) if any(folder.glob("try-*")) else crash(folder, progress)


def overflow_the_disk(_folder, _progress):
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
    return b"x" * 2000


def hoard(_folder, _progress):
    hoarded = b"x" * 200_000_000
    time.sleep(600)
    return len(hoarded)


def wait_for_release(folder, progress):
    (folder / f"try-{os.getpid()}").touch()
    progress("beats", 0.25)
    while not (folder / "release").exists():
        time.sleep(0.02)
    return os.getpid()


def start_pool(folder, _progress):
    """The planner's own pool of processes."""
    from pipeline.core.parallel import run_with

    return list(run_with(folder, _wait_in_pool, range(2)))


def _wait_in_pool(folder, _task):
    return wait_for_release(folder, lambda *_: None)


def start_solvers(folder, progress):
    """One in this process group and one that leaves it."""
    for apart in (False, True):
        command = [sys.executable, "-c", "import time; time.sleep(600)"]
        (folder / f"try-{subprocess.Popen(command, start_new_session=apart).pid}").touch()
    return wait_for_release(folder, progress)
