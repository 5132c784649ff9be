from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy.exc import DBAPIError

from app import database
from app.jobs import leases, ledger
from app.models import Job, MapRow
from tests.support import errands

LONG, EXPIRED = 600, -1


@pytest.fixture
def claim(yard):
    yard.add(errands.succeed)
    (job,) = yard.rows(Job)

    def claim(seconds):
        with yard.database.session.begin() as session:
            return leases.claim(session, job.id, seconds)

    return claim


def test_of_many_workers_one_gets_the_job(yard, claim):
    with ThreadPoolExecutor(6) as pool:
        assert sum(lease is not None for lease in pool.map(claim, [LONG] * 6)) == 1
    leases.requeue_expired(yard.database)
    assert [(job.state, job.attempts) for job in yard.rows(Job)] == [("running", 1)]


def test_a_worker_that_comes_back_too_late_can_neither_renew_nor_finish(yard, claim):
    late = claim(EXPIRED)
    leases.requeue_expired(yard.database)
    current = claim(LONG)
    with yard.database.session.begin() as session:
        assert not leases.renew(session, late, LONG, "beats", 0.5)
        assert leases.end(session, late, state="done") is None
        assert leases.end(session, current, state="done") is not None
        assert leases.end(session, current, state="done") is None


def test_a_job_that_loses_three_workers_fails_with_the_reason(yard, claim):
    for _ in range(3):
        assert claim(EXPIRED)
        leases.requeue_expired(yard.database)
    assert yard.ending() == ("failed", "job.worker_lost")
    assert claim(LONG) is None


def test_a_lost_message_is_sent_again_but_a_waiting_one_is_not(yard, claim):
    queue = yard.database.queue
    leases.announce_forgotten(yard.database)
    lost = queue.take("plans")
    assert queue.is_empty("plans")
    leases.announce_forgotten(yard.database)
    assert queue.take("plans") == lost == yard.rows(Job)[0].id


@pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
def test_a_worker_frozen_inside_a_transaction_does_not_keep_the_job(yard, claim, monkeypatch):
    monkeypatch.setattr(database, "LONGEST_STALL", "1s")
    subject_id = yard.subject().id
    with pytest.raises(DBAPIError), yard.database.brief_transaction() as frozen:
        ledger.lock_unfinished(frozen, MapRow, subject_id)
        claim(LONG)
    assert [job.state for job in yard.rows(Job)] == ["running"]
