"""The threads that take jobs, inside `sweepplan serve` or as `sweepplan worker`."""

import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path
from threading import Event, Thread
from typing import Self

from app.config import Config
from app.database import Database
from app.job_queue import Lane
from app.jobs import leases
from app.jobs.runner import JobRunner

logger = logging.getLogger(__name__)
_POLL_SECONDS = 0.1
_SWEEP_SECONDS = 1.5


class Worker:
    """Runs `config.workers` plans at a time, and beside them reads one map and fetches one."""

    def __init__(self, database: Database, config: Config, alive_file: Path | None = None) -> None:
        self._database, self._config, self._alive_file = database, config, alive_file
        self._stopping = Event()
        self._is_connected = True
        lanes: list[Lane] = ["maps", "fetches"]
        lanes += ["plans"] * config.workers
        duties: list[Callable[[], None]] = [partial(self._take_job, lane) for lane in lanes]
        self._threads = [
            Thread(target=self._repeat, args=[duty], daemon=True) for duty in (*duties, self._sweep)
        ]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _repeat(self, duty: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                duty()
            except Exception as error:
                # Usually an outage. Whatever was in hand comes back when its lease runs out.
                logger.warning("worker interrupted", extra={"reason": repr(error)})
                self._stopping.wait(1)

    def _take_job(self, lane: Lane) -> None:
        job_id = self._database.queue.take(lane)
        if job_id is None:
            self._stopping.wait(_POLL_SECONDS)
            return
        with self._database.brief_transaction() as session:
            lease = leases.claim(session, job_id, self._config.lease_seconds)
        if lease is not None:
            JobRunner(self._database, self._config, lease, self._stopping).run()

    def _sweep(self) -> None:
        if self._stopping.wait(_SWEEP_SECONDS):
            return
        was_connected, self._is_connected = self._is_connected, False
        self._database.queue.check()
        leases.announce_forgotten(self._database)
        # Skipping one turn after an outage lets live workers renew their leases first.
        if was_connected:
            leases.requeue_expired(self._database)
        self._is_connected = True
        if self._alive_file:
            self._alive_file.touch()
