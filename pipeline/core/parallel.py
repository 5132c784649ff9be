"""Spreads tasks over the cores. The tasks never depend on how many there are, nor do results."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any, Generic, Literal, TypeVar, cast, get_args

import loky
import numpy as np

from pipeline.core.memory import collect_seldom
from pipeline.core.progress import Progress, Stage, silent
from pipeline.core.snapshots import restore, snapshot

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Result = TypeVar("Result")

# Each of these workers holds the whole town, so many more would cost memory for little gain.
_MOST_WORKERS_WITH_SHARED_DATA = 8
_WORKER_ENVIRONMENT = {"SWEEPPLAN_CORES": "1", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
# Loky takes a town for a leak, and would replace the worker that holds it after each large task.
_TEAM_ENVIRONMENT = _WORKER_ENVIRONMENT | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}

_POLL_SECONDS = 0.25
_STAGES: tuple[Stage, ...] = get_args(Stage)

_is_a_worker = ContextVar("is_a_worker", default=False)


def cores() -> int:
    """How many this work may use: SWEEPPLAN_CORES at most, and 1 inside a parallel task."""
    if _is_a_worker.get():
        return 1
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
    yield from run_reporting(shared, partial(_without_progress, function), tasks, silent)


def run_reporting(
    shared: Shared,
    function: Callable[[Shared, Task, Progress], Result],
    tasks: Sequence[Task],
    progress: Progress,
) -> list[Result]:
    """Like `run_with`. `progress` hears the tasks' mean, and only in the calling thread.

    This process is one of the workers, which saves a copy of `shared` and the wait for a start.
    """
    with started(shared, function, workers_for(len(tasks))) as team:
        return team.run(function, tasks, progress)


@contextmanager
def started(
    shared: Shared, function: object, count: int, prepare: Callable[[Shared], object] = id
) -> Iterator["Team[Shared]"]:
    """A team of `count` with this process. The others get ready while the caller finds the tasks.

    Each loads the module of `function` and its copy of `shared`, and calls `prepare` on that.
    """
    others = max(0, count - 1)
    with TemporaryDirectory(prefix="sweepplan-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        pool = loky.ProcessPoolExecutor(
            max(1, others), initializer=_start, initargs=(os.getpid(),), env=_TEAM_ENVIRONMENT
        )
        try:
            for _ in range(others):
                pool.submit(callable, function)
            if others:
                (folder / "shared").write_bytes(snapshot(shared))
            for _ in range(others):
                pool.submit(_prepare, folder, prepare)
            yield Team(shared, folder, pool, others)
        finally:
            pool.shutdown(kill_workers=True)


@dataclass(frozen=True)
class Team(Generic[Shared]):
    shared: Shared
    folder: Path
    pool: Executor
    others: int

    def run(
        self,
        function: Callable[[Shared, Task, Progress], Result],
        tasks: Sequence[Task],
        progress: Progress,
    ) -> list[Result]:
        """As `run_reporting`, once."""
        results: list[Future[Result]] = [Future() for _ in tasks]
        waiting, board = deque(range(len(tasks))), _Board(self.folder, len(tasks))

        def work_through(run: Callable[[int], Result]) -> None:
            for index in _taken_from(waiting):
                try:
                    results[index].set_result(run(index))
                except Exception as error:
                    waiting.clear()
                    results[index].set_exception(error)

        def run_here(index: int) -> Result:
            def report(stage: Stage, done: float) -> None:
                board.post(index, stage, done)
                progress(stage, board.read()[1])

            result = function(self.shared, tasks[index], report)
            board.post(index, "check", 1)
            return result

        def run_there(index: int) -> Result:
            call = self.pool.submit(_call, self.folder, function, tasks[index], index, len(tasks))
            return cast(Result, restore(call.result()))

        for _ in range(self.others):
            Thread(target=work_through, args=[run_there], daemon=True).start()
        token = _is_a_worker.set(True)
        try:
            work_through(run_here)
        finally:
            _is_a_worker.reset(token)
            waiting.clear()
        for result in results:
            while not wait([result], _POLL_SECONDS).done:
                progress(*board.read())
            result.result()  # The first failure in order, whichever came first in time.
        return [result.result() for result in results]


class _Board:
    """Each task's stage and share done, in a file that every worker has mapped."""

    def __init__(self, folder: Path, tasks: int) -> None:
        path = folder / "progress"
        mode: Literal["r+", "w+"] = "r+" if path.exists() else "w+"
        self._rows = np.memmap(path, float, mode, shape=(max(1, tasks), 2))

    def post(self, task: int, stage: Stage, done: float) -> None:
        self._rows[task] = _STAGES.index(stage), done

    def read(self) -> tuple[Stage, float]:
        stages, done = self._rows.T
        return _STAGES[int(stages[done.argmin()])], float(done.mean())


def _taken_from(waiting: deque[int]) -> Iterator[int]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def _start(parent: int) -> None:
    collect_seldom()
    Thread(target=_end_with, args=[parent], daemon=True).start()


def _end_with(parent: int) -> None:
    """The workers of a parent that was killed would wait for their next task for ever."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


@cache
def _shared_in(folder: Path) -> Any:
    return restore((folder / "shared").read_bytes())


def _prepare(folder: Path, prepare: Callable[[Any], object]) -> None:
    prepare(_shared_in(folder))


def _call(
    folder: Path,
    function: Callable[[Any, Task, Progress], Result],
    task: Task,
    index: int,
    tasks: int,
) -> bytes:
    board = _Board(folder, tasks)
    result = function(_shared_in(folder), task, partial(board.post, index))
    board.post(index, "check", 1)
    return snapshot(result)


def _without_progress(
    function: Callable[[Shared, Task], Result], shared: Shared, task: Task, _progress: Progress
) -> Result:
    return function(shared, task)
