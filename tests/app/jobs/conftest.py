from contextlib import closing
from functools import partial

import pytest

from app.config import Config
from app.jobs import ledger
from app.jobs.kind import JobKind
from app.jobs.kinds import KINDS
from app.jobs.worker import Worker
from app.models import MapRow
from app.models.base import UNFINISHED
from tests.support import errands
from tests.support.service import Site, wait_until


class ServiceArea(Site):
    """A site whose jobs run a function of tests/support/errands.py."""

    def __init__(self, config, folder):
        super().__init__(config)
        self.folder, self.outcomes = folder, []
        self.kind = JobKind("errand", MapRow, self._prepare, self._finish)

    def _prepare(self, attempt):
        return partial(getattr(errands, attempt.subject.name), self.folder)

    def _finish(self, attempt, outcome):
        self.outcomes.append(outcome)
        attempt.subject.finish("ready")

    def add(self, errand):
        with self.database.session.begin() as session:
            row = MapRow(name=errand.__name__, source="upload", created_by="test")
            ledger.add_job(session, self.kind, row)

    def worker(self, **config):
        return Worker(self.database, self.config.model_copy(update=config))

    def subject(self):
        (row,) = self.rows(MapRow)
        return row

    def ending(self):
        """The status and the error's code, once the job is over."""
        wait_until(lambda: self.subject().status not in UNFINISHED)
        row = self.subject()
        return row.status, row.error and row.error["code"]

    def processes(self):
        return [int(path.name.removeprefix("try-")) for path in self.folder.glob("try-*")]

    def release(self):
        (self.folder / "release").touch()


@pytest.fixture
def yard(tmp_path, database_url, monkeypatch):
    config = Config(data_dir=tmp_path, database_url=database_url, workers=1, job_niceness=0)
    with closing(ServiceArea(config, tmp_path)) as yard:
        monkeypatch.setitem(KINDS, "errand", yard.kind)
        yield yard
