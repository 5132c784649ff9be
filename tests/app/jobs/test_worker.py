import os
import sys
from pathlib import Path

import loky
import psutil
import pytest

from app.jobs import ledger
from app.models import Job, MapRow
from tests.support import errands
from tests.support.service import is_running, wait_until

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def test_a_job_runs_once_in_a_child_however_often_it_is_announced(yard):
    yard.add(errands.wait_for_release)
    for _ in range(3):
        yard.database.queue.announce("plans", yard.rows(Job)[0].id)
    with yard.worker(workers=2), yard.database.session() as session:
        wait_until(lambda: yard.rows(Job)[0].stage == "beats")
        wait_until(lambda: yard.database.queue.is_empty("plans"))
        stage, done = ledger.progress_of(session, yard.subject())
        assert stage == "beats"
        assert 0.25 <= done < 0.4
        wait_until(lambda: yard.rows(Job)[0].done > done + 1e-5)  # with no further report
        yard.release()
        assert yard.ending() == ("ready", None)
    assert yard.outcomes == yard.processes() != [os.getpid()]
    assert yard.rows(Job) == []


@on_sqlite
@pytest.mark.parametrize(
    ("errand", "config", "ending", "crashes"),
    [
        (errands.crash_once, {}, ("ready", None), 1),
        (errands.crash, {}, ("failed", "job.crashed"), 3),
        (errands.refuse, {}, ("failed", "job.parent_deleted"), 0),
        (errands.overflow_the_disk, {}, ("failed", "job.disk_full"), 0),
        (errands.hoard, {"job_memory_mb": 100}, ("failed", "job.out_of_memory"), 0),
        (errands.hoard, {"job_minutes": 0.001}, ("failed", "job.out_of_time"), 0),
    ],
)
def test_how_a_troubled_job_ends(yard, errand, config, ending, crashes):
    yard.add(errand)
    with yard.worker(**config):
        assert yard.ending() == ending
    assert len(yard.processes()) == crashes
    assert yard.rows(Job) == []


def test_cancelling_stops_the_solver_and_its_children(yard):
    yard.add(errands.start_solvers)
    with yard.worker():
        wait_until(lambda: len(yard.processes()) == 3)
        assert all(map(is_running, yard.processes()))
        with yard.database.session.begin() as session:
            assert ledger.cancel(session, session.get(MapRow, yard.subject().id))
        wait_until(lambda: not any(map(is_running, yard.processes())))
    assert yard.ending() == ("cancelled", None)
    assert yard.outcomes == []


@on_sqlite
def test_a_job_can_use_the_planners_pool(yard):
    yard.add(errands.start_pool)
    yard.release()
    with yard.worker():
        assert yard.ending() == ("ready", None)
    assert set(*yard.outcomes) == set(yard.processes())


@on_sqlite
def test_a_stopped_pool_leaves_no_process_and_no_semaphore(yard, monkeypatch):
    monkeypatch.setenv("SWEEPPLAN_CORES", "2")
    yard.add(errands.start_pool)
    with yard.worker():
        wait_until(lambda: len(yard.processes()) == min(2, loky.cpu_count()))
        (solver,) = [p for p in map(psutil.Process, yard.processes()) if p.ppid() == os.getpid()]
        family = [solver, *solver.children(recursive=True)]

        def semaphores():
            return list(Path("/dev/shm").glob(f"sem.loky-{solver.pid}-*"))

        assert semaphores() or sys.platform != "linux"
    wait_until(lambda: not any(is_running(member.pid) for member in family))
    assert semaphores() == []


def test_an_orderly_stop_hands_the_job_back_at_no_cost(yard):
    yard.add(errands.wait_for_release)
    with yard.worker():
        (first,) = wait_until(yard.processes)
    assert not is_running(first)
    assert [(job.state, job.attempts) for job in yard.rows(Job)] == [("queued", 0)]
    yard.release()
    with yard.worker():
        assert yard.ending() == ("ready", None)
