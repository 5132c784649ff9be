"""Backups. One is an SQLite database, so the same migrations that upgrade a site upgrade it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import (
    URL,
    Connection,
    LargeBinary,
    NullPool,
    create_engine,
    delete,
    func,
    insert,
    inspect,
    select,
    text,
)
from sqlalchemy.orm import Session

from app.database import Database, is_disk_full
from app.models import AuditEntry, Base, MapRow, PlanRow, User
from app.models.audit import record
from app.schema import current_revision, upgrade
from pipeline.core.errors import InputError


def write_backup(database: Database, path: Path) -> dict[str, int]:
    """Returns how many users, maps and plans it holds."""
    path.touch(mode=0o600)  # It holds password hashes.
    with _snapshot(database) as source, _opened(path) as target:
        # The file is a draft until it is whole, so it needs no journal beside it.
        target.execute(text("PRAGMA journal_mode = OFF"))
        upgrade(target)
        _copy_tables(source, target)
        return _counts(target)


def restore_backup(database: Database, path: Path, *, replace: bool, actor: str) -> dict[str, int]:
    with _upgraded_copy(path) as source, database.session.begin() as session:
        target = session.connection()
        if not replace and _is_in_use(session):
            raise InputError("operator.database_not_empty")
        for table in reversed(Base.metadata.sorted_tables):
            target.execute(delete(table))
        _copy_tables(source, target)
        record(session, actor, "backup.restore", "", path.name)
        return _counts(target)


@contextmanager
def _opened(path: Path) -> Iterator[Connection]:
    url = URL.create("sqlite", database=str(path))
    with create_engine(url, poolclass=NullPool, hide_parameters=True).begin() as connection:
        yield connection


@contextmanager
def _snapshot(database: Database) -> Iterator[Connection]:
    """Every table as it was at one moment, whatever is written meanwhile."""
    with database.engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            connection.execute(text("BEGIN"))
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def _upgraded_copy(path: Path) -> Iterator[Connection]:
    path.open("rb").close()  # The system words a missing file better than SQLite does.
    with TemporaryDirectory(prefix="sweepplan-") as folder:
        copy = Path(folder) / "backup.db"
        if not _copy_if_sound(path, copy):
            raise InputError("operator.not_a_backup", path=str(path))
        with _opened(copy) as connection:
            if current_revision(connection) is None:
                raise InputError("operator.not_a_backup", path=str(path))
            upgrade(connection)
            if not set(Base.metadata.tables) <= set(inspect(connection).get_table_names()):
                raise InputError("operator.not_a_backup", path=str(path))
            yield connection


def _copy_if_sound(path: Path, copy: Path) -> bool:
    try:
        with (
            closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as source,
            closing(sqlite3.connect(copy)) as target,
        ):
            source.backup(target)
            is_whole = path.stat().st_size % source.execute("PRAGMA page_size").fetchone()[0] == 0
            return bool(is_whole and target.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.DatabaseError as error:
        if is_disk_full(error):
            raise InputError("operator.disk_full") from error
        return False


def _copy_tables(source: Connection, target: Connection) -> None:
    for table in Base.metadata.sorted_tables:
        has_files = any(isinstance(column.type, LargeBinary) for column in table.columns)
        query = select(table).execution_options(yield_per=4 if has_files else 1000)
        for rows in source.execute(query).mappings().partitions():
            target.execute(insert(table), [dict(row) for row in rows])


def _is_in_use(session: Session) -> bool:
    """A first start leaves only its set-up link. Making a token leaves an audit entry."""
    return any(session.scalar(select(model.id).limit(1)) for model in (User, MapRow, AuditEntry))


def _counts(connection: Connection) -> dict[str, int]:
    return {
        model.__tablename__: connection.execute(select(func.count(model.id))).scalar_one()
        for model in (User, MapRow, PlanRow)
    }
