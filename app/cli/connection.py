"""Opens the configured database for a command."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from pipeline.core.errors import SweepplanError

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from app.config import Config
    from app.database import Database

ACTOR = "command line"


@contextmanager
def connected(*, create: bool = True) -> Iterator[tuple["Config", "Database"]]:
    from sqlalchemy.exc import DBAPIError

    from app.config import read_config
    from app.database import is_disk_full
    from app.schema import open_database

    config = read_config()
    if not (create or config.database_url or config.embedded_database.exists()):
        raise SweepplanError("operator.nothing_there", path=str(config.embedded_database))
    try:
        with closing(open_database(config)) as database:
            yield config, database
    except DBAPIError as error:
        if is_disk_full(error):
            raise SweepplanError("operator.disk_full") from error
        reason = str(error.orig).partition("\n")[0]
        raise SweepplanError("operator.no_database", reason=reason) from error


@contextmanager
def transaction() -> Iterator["Session"]:
    with connected() as (_, database), database.session.begin() as session:
        yield session
