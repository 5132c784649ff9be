"""Throw-away databases on a local PostgreSQL server."""

import os
from contextlib import contextmanager
from uuid import uuid4

import psycopg
from sqlalchemy import make_url

from tests.support.shared import unavailable
from tests.support.tiers import refuse_in_quick_tier

SERVER = os.environ.get("SWEEPPLAN_TEST_POSTGRES", "postgresql://127.0.0.1:5432/postgres")


@contextmanager
def temporary_database():
    """The URL of a new, empty database."""
    refuse_in_quick_tier("PostgreSQL")
    try:
        server = psycopg.connect(SERVER, autocommit=True, connect_timeout=20)
    except psycopg.OperationalError as error:
        unavailable(f"no PostgreSQL server; set SWEEPPLAN_TEST_POSTGRES ({error})")
    name = f"sweepplan_test_{uuid4().hex}"
    with server:
        try:
            server.execute(f"CREATE DATABASE {name}")
        except psycopg.errors.InsufficientPrivilege:
            unavailable("this PostgreSQL user may not create databases")
        server.execute(f"ALTER DATABASE {name} SET synchronous_commit = off")
        try:
            yield make_url(SERVER).set(database=name).render_as_string(hide_password=False)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def empty_database(url):
    """Much quicker than making a new one."""
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
