import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import select

from app import backup
from app.backup import restore_backup, write_backup
from app.models import AuditEntry, Base, User
from pipeline.core.errors import InputError
from tests.support.lived_in import furnish
from tests.support.service import running_api


def contents(site):
    """Every row of every table, but for the notes that restoring leaves."""
    with site.database.engine.connect() as connection:
        return {
            table.name: sorted(
                repr(row)
                for row in connection.execute(select(table))
                if "backup.restore" not in row
            )
            for table in Base.metadata.sorted_tables
        }


def restore(site, path, replace=False):
    return restore_backup(site.database, path, replace=replace, actor="test")


def test_every_table_moves_from_sqlite_to_postgres_and_back(embedded_api, postgres_url, tmp_path):
    ids = furnish(embedded_api)
    original = contents(embedded_api)
    assert [name for name, rows in original.items() if not rows] == []
    counts = write_backup(embedded_api.database, tmp_path / "there.db")
    assert counts == {"users": 1, "maps": 1, "plans": 2}
    assert (tmp_path / "there.db").stat().st_mode & 0o777 == 0o600

    with running_api(tmp_path, database_url=postgres_url, workers=0) as moved:
        assert restore(moved, tmp_path / "there.db") == counts
        assert contents(moved) == original
        write_backup(moved.database, tmp_path / "back.db")
        assert moved.client(None).get(f"/api/v1/crew/{ids['link']}").json()["status"] == "work"
        assert moved.signed_in("Ana").post("/api/v1/maps/sample").status_code == 202

    embedded_api.add_user("Added since")
    restore(embedded_api, tmp_path / "back.db", replace=True)
    assert contents(embedded_api) == original


def test_no_table_needs_what_a_plain_copy_loses():
    """A sequence would restart at 1, and a row could arrive before the one it refers to."""
    for table in Base.metadata.sorted_tables:
        assert table.autoincrement_column is None, table
        assert table not in {key.column.table for key in table.foreign_keys}, table


def test_a_backup_is_of_one_moment(api, tmp_path, monkeypatch):
    api.add_user("Ana")
    before, insert = contents(api), backup.insert

    def insert_while_the_site_is_used(table):
        api.add_user(f"Joined during {table.name}")
        return insert(table)

    with monkeypatch.context() as patch:
        patch.setattr(backup, "insert", insert_while_the_site_is_used)
        write_backup(api.database, tmp_path / "town.db")
    assert len(api.rows(User)) > 1
    restore(api, tmp_path / "town.db", replace=True)
    assert contents(api) == before


def test_a_restore_that_is_refused_or_fails_changes_nothing(api, tmp_path):
    api.add_user("Ana")
    good, bad = tmp_path / "good.db", tmp_path / "bad.db"
    write_backup(api.database, good)
    api.add_user("Eva")
    before, whole = contents(api), good.read_bytes()

    def refuses(cause, content, statement=""):
        bad.write_bytes(content)
        if statement:
            with closing(sqlite3.connect(bad, isolation_level=None)) as connection:
                connection.execute(statement)
        with pytest.raises(InputError, match=cause):
            restore(api, bad, replace=True)

    with pytest.raises(InputError, match="--replace"):
        restore(api, good)
    for content in (b"", b"name,role\n" * 500, whole[:-100], whole[: len(whole) // 2]):
        refuses("not a Sweepplan backup", content)
    refuses("not a Sweepplan backup", whole, "DROP TABLE users")
    refuses("newer Sweepplan", whole, "UPDATE alembic_version SET version_num = '9999'")
    assert contents(api) == before
    assert "backup.restore" not in {entry.action for entry in api.rows(AuditEntry)}
