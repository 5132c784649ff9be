"""The connection to the one database that holds everything: embedded SQLite, or PostgreSQL."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Engine, Executable, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session, sessionmaker

from app.config import Config
from app.job_queue import JobQueue
from pipeline.core.errors import InputError

POOL_SIZE = 16
LONGEST_STALL = "30s"
_POSTGRES_DISK_FULL = "53100"

# Without these, a connection whose server vanished would hang for many minutes.
_POSTGRES_TIMEOUTS = {
    "connect_timeout": "5",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "15000",
}


def database_url(config: Config) -> URL:
    if config.database_url is None:
        # It holds password hashes and crew links, so it is its owner's alone.
        path = config.embedded_database
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)
        return URL.create("sqlite", database=str(path))
    try:
        url = make_url(config.database_url)
    except (ArgumentError, ValueError) as error:
        raise InputError("operator.bad_database_url") from error
    return url.set(drivername="postgresql+psycopg", query={**_POSTGRES_TIMEOUTS, **url.query})


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.execute("PRAGMA foreign_keys = ON")


def _prepare_postgres(connection: Any, _record: Any) -> None:
    # The server's side of the same timeouts, or a machine that vanished would keep its locks.
    connection.execute(
        "SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3"
    )
    connection.commit()


def _create_engine(url: URL) -> Engine:
    embedded = url.get_backend_name() == "sqlite"
    engine = create_engine(
        url,
        pool_size=POOL_SIZE,
        max_overflow=-1,
        pool_pre_ping=not embedded,
        hide_parameters=True,
        connect_args={"timeout": 30} if embedded else {},
    )
    event.listen(engine, "connect", _prepare_sqlite if embedded else _prepare_postgres)
    return engine


class Database:
    def __init__(self, config: Config) -> None:
        self.url = database_url(config)
        self.engine = _create_engine(self.url)
        self.queue = JobQueue(self.url)
        self.session = sessionmaker(self.engine, expire_on_commit=False)
        event.listen(self.session, "after_commit", self.queue.announce_committed)

    @contextmanager
    def brief_transaction(self) -> Iterator[Session]:
        """PostgreSQL ends this one if it stalls, so a frozen worker cannot keep a job locked."""
        with self.session.begin() as session:
            if self.engine.dialect.name == "postgresql":
                setting = "idle_in_transaction_session_timeout"
                session.execute(select(func.set_config(setting, LONGEST_STALL, True)))
            yield session

    def close(self) -> None:
        self.queue.close()
        self.engine.dispose()


def rows_changed(session: Session, statement: Executable) -> int:
    """Run an UPDATE or DELETE. Its count tells the winner of a race from the losers."""
    session.flush()
    return session.connection().execute(statement).rowcount


def shared_clock(session: Session) -> datetime:
    """The database's time, because the clocks of workers on different machines disagree."""
    if session.get_bind().dialect.name == "sqlite":
        return datetime.now(UTC)
    now: datetime = session.execute(select(func.clock_timestamp())).scalar_one()
    return now


def is_disk_full(error: BaseException) -> bool:
    cause = error.orig if isinstance(error, DBAPIError) else error
    return (
        getattr(cause, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        or getattr(cause, "sqlstate", None) == _POSTGRES_DISK_FULL
        or getattr(cause, "sqlite_errorname", None)
        in ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")
    )
