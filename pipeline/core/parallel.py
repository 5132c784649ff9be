"""Spreads tasks over the cores. The tasks never depend on how many there are, nor do results."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from importlib import import_module
from threading import Thread
from typing import Any, TypeVar

import loky

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Result = TypeVar("Result")

# Each of these workers holds the whole town, so many more would cost memory for little gain.
_MOST_WORKERS_WITH_SHARED_DATA = 8
_WORKER_ENVIRONMENT = {"SWEEPPLAN_CORES": "1", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

_shared_in_worker: list[Any] = []


def cores() -> int:
    available = int(loky.cpu_count())
    wanted = os.environ.get("SWEEPPLAN_CORES", "")
    return max(1, min(available, int(wanted))) if wanted.isdecimal() else available


def run_all(
    function: Callable[[Task], Result], tasks: Sequence[Task], *, heavy: bool = True
) -> list[Result]:
    """Light work stays in this process, because starting workers takes about a second."""
    if not heavy or len(tasks) < 2 or cores() == 1:
        return [function(task) for task in tasks]
    return list(_pool().map(function, tasks))


def warm_up(module: str) -> None:
    """Starts the workers of `run_all`, which load this module while the caller gets on."""
    if cores() > 1:
        for _ in range(cores()):
            _pool().submit(_load, module)


def _pool() -> Executor:
    pool: Executor = loky.get_reusable_executor(
        cores(), timeout=15, initializer=_start, initargs=(os.getpid(),), env=_WORKER_ENVIRONMENT
    )
    return pool


def _load(module: str) -> None:
    import_module(module)  # Not returned: a module cannot be sent back.


def workers_for(tasks: int) -> int:
    return min(cores(), tasks, _MOST_WORKERS_WITH_SHARED_DATA)


def run_with(
    shared: Shared, function: Callable[[Shared, Task], Result], tasks: Sequence[Task]
) -> Iterator[Result]:
    """Results in order. `shared` is sent once to each worker, however many tasks it gets."""
    pool = loky.ProcessPoolExecutor(
        workers_for(len(tasks)),
        initializer=_start,
        initargs=(os.getpid(), shared),
        env=_WORKER_ENVIRONMENT,
    )
    try:
        for future in [pool.submit(_call, function, task) for task in tasks]:
            yield future.result()
    finally:
        pool.shutdown(kill_workers=True)


def _start(parent: int, shared: object = None) -> None:
    _shared_in_worker.append(shared)
    Thread(target=_end_with, args=[parent], daemon=True).start()


def _end_with(parent: int) -> None:
    """The workers of a parent that was killed would wait for their next task for ever."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _call(function: Callable[[Any, Task], Result], task: Task) -> Result:
    return function(_shared_in_worker[0], task)
