from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic import command
from alembic.script import ScriptDirectory
from sqlalchemy import text

from app.config import Config
from app.schema import alembic_config, current_revision, open_database
from pipeline.core.errors import InputError


@pytest.fixture
def config(tmp_path, database_url):
    return Config(data_dir=tmp_path, database_url=database_url)


def test_the_migrations_build_exactly_the_models(config):
    with closing(open_database(config)) as database, database.engine.begin() as connection:
        (head,) = ScriptDirectory.from_config(alembic_config()).get_heads()
        assert current_revision(connection) == head
        command.check(alembic_config(connection))  # raises on any difference


def test_many_can_start_on_an_empty_database_at_once(config):
    def start(_):
        with closing(open_database(config)) as database, database.engine.connect() as connection:
            return current_revision(connection)

    with ThreadPoolExecutor(4) as pool:
        (revision,) = set(pool.map(start, range(4)))
    assert revision is not None


def test_a_database_from_a_newer_release_is_left_alone(config):
    with closing(open_database(config)) as database, database.engine.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer Sweepplan"):
        open_database(config)
