"""A site that a release ran migrates whole, in place, on either database."""

import json
from contextlib import closing

from alembic import command
from sqlalchemy import MetaData, NullPool, create_engine, func, select, text

from app.config import Config
from app.database import Database
from app.schema import alembic_config
from tests.released.samples import lost, recorded, sample
from tests.support.postgres import temporary_database
from tests.support.service import running_api


def rows_of(engine):
    """Each table's rows, parents first, read without today's models."""
    (tables := MetaData()).reflect(engine)
    with engine.connect() as connection:
        return {
            table.name: connection.execute(select(table)).mappings().all()
            for table in tables.sorted_tables
        }


def fill_postgres(config, rows):
    """Builds the release's schema and fills it, so that later migrations meet real rows."""
    with closing(Database(config)) as database, database.engine.begin() as connection:
        command.upgrade(alembic_config(connection), rows["alembic_version"][0]["version_num"])
        connection.execute(select(func.set_config("timezone", "UTC", True)))
        (tables := MetaData()).reflect(connection)
        connection.execute(text("DELETE FROM alembic_version"))
        for name, stored in rows.items():
            for row in stored:
                given = {column: value for column, value in row.items() if value is not None}
                connection.execute(tables.tables[name].insert().values(given))


def test_a_site_migrates_whole_on_sqlite(release, tmp_path):
    assert_migrates_whole(release, tmp_path, None)


def test_a_site_migrates_whole_on_postgres(release, tmp_path):
    with temporary_database() as url:
        assert_migrates_whole(release, tmp_path, url)


def assert_migrates_whole(release, tmp_path, database_url):
    file, site = tmp_path / "sweepplan.db", recorded(release, "site")
    file.write_bytes(sample(release, "database.db"))
    before = rows_of(create_engine(f"sqlite:///{file}", poolclass=NullPool))
    assert all(before[name] for name in ("users", "ticks", "crew_reports", "dispatch_days"))
    if database_url:
        fill_postgres(Config(data_dir=tmp_path, database_url=database_url), before)

    with running_api(tmp_path, database_url=database_url, workers=0) as api:
        after = rows_of(api.database.engine)
        assert [name for name in before if len(after[name]) < len(before[name])] == []
        assert lost([dict(row) for row in before["ticks"]], ticks_in_utc(after)) == []
        client = api.client(None)

        def read(path, **query):
            return client.get(path, params=query, headers=site["authorization"]).raise_for_status()

        for path, answer in site["answers"].items():
            assert lost(answer, read(path).json(), path) == []
        plan = json.loads(sample(release, "plan.geojson"))
        exported = read(f"{site['edited']}/export/geojson").json()
        assert lost(plan["features"], exported["features"]) == []

        worked, ids = site["worked"], site["ids"]
        (call_out,) = read(f"{worked}/days/{ids['date']}").json()["call_outs"]
        assert (call_out["id"], call_out["kind"]) == (ids["call_out_id"], "drain")
        assert before["ticks"][0]["task"] in read(f"{worked}/record/csv", to=ids["date"]).text
        assert client.get(f"/api/v1/crew/{ids['link']}").json()["plan"] == "Peña <b>"
        assert api.signed_in("Ana").get("/api/v1/users").status_code == 200


def ticks_in_utc(rows):
    """As SQLite holds them: without a time zone."""

    def plain(value):
        has_zone = getattr(value, "tzinfo", None)
        return (value - value.utcoffset()).replace(tzinfo=None) if has_zone else value

    return [{column: plain(value) for column, value in row.items()} for row in rows["ticks"]]
