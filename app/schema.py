"""Brings a database's tables up to date, safely when several processes start at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from alembic import command
from alembic.config import Config as AlembicConfig
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, NullPool, create_engine, text
from tenacity import retry, retry_if_exception_message, stop_after_delay, wait_random

from app import bundled
from app.config import Config
from app.database import Database
from pipeline.core.errors import InputError

_MIGRATION_LOCK = 0x5357_4545_5050


def alembic_config(connection: Connection | None = None) -> AlembicConfig:
    config = AlembicConfig(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    return config


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def upgrade(connection: Connection) -> None:
    config, revision = alembic_config(connection), current_revision(connection)
    scripts = ScriptDirectory.from_config(config).walk_revisions()
    if revision is not None and revision not in {script.revision for script in scripts}:
        raise InputError("operator.newer_database", revision=revision)
    command.upgrade(config, "head")


# SQLite does not wait for a busy database while it switches journals.
@retry(
    retry=retry_if_exception_message(match=".*database is locked"),
    stop=stop_after_delay(30),
    wait=wait_random(0.01, 0.2),
    reraise=True,
)
def _use_write_ahead_log(connection: Connection) -> None:
    connection.execute(text("PRAGMA journal_mode = WAL"))


@contextmanager
def schema_transaction(database: Database) -> Iterator[Connection]:
    """One transaction, for one process at a time, that can change tables and be rolled back.

    On SQLite it leaves foreign keys off: altering a table there drops and rebuilds it, which
    would otherwise delete every row that refers to it.
    """
    embedded = database.engine.dialect.name == "sqlite"
    engine = create_engine(
        database.url,
        poolclass=NullPool,
        hide_parameters=True,
        connect_args={"timeout": 300} if embedded else {},
    )
    with engine.begin() as connection:
        if embedded:
            _use_write_ahead_log(connection)
            connection.execute(text("BEGIN IMMEDIATE"))
        else:
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
        yield connection


def migrate(database: Database) -> None:
    with schema_transaction(database) as connection:
        upgrade(connection)
        database.queue.create_tables()


def open_database(config: Config) -> Database:
    """The configured database, migrated."""
    database = Database(config)
    migrate(database)
    return database
