"""`sweepplan warm`."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from threading import Timer

from app.cli.output import show, words

_SETTLING_SECONDS = 5


def warm() -> None:
    """Compile the searches now, so that no plan has to wait for it."""
    from pipeline.solvers.kernel_cache import is_warm

    if not is_warm():
        from pipeline.revision.warming import warm_kernels

        warm_kernels()
    show(words("operator.warm"))


def load_editor_soon() -> None:
    """Loads the solvers once a server is up, which spares its first edit two seconds."""
    timer = Timer(_SETTLING_SECONDS, _load_editor)
    timer.daemon = True
    timer.start()


def _load_editor() -> None:
    from pipeline.solvers.in_place import draw, random_state

    import_module("pipeline.revision.editing")
    draw(random_state(0))  # The first call of any kernel starts Numba.


@contextmanager
def warming(niceness: int) -> Iterator[None]:
    """Runs `sweepplan warm` beside a service that is starting, unless it has been run."""
    import logging

    from pipeline.solvers.kernel_cache import is_warm

    if is_warm():
        yield
        return
    logging.getLogger(__name__).info("compiling the searches")
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "SWEEPPLAN_CORES": "1",
    }
    command = [sys.executable, "-P", "-m", "app.cli", "warm"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment) as process:
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, niceness)
        try:
            yield
        finally:
            process.kill()
