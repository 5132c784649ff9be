"""`sweepplan migrate`, `backup` and `restore`."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.connection import ACTOR, connected
from app.cli.output import replacing, show, words
from pipeline.core.errors import InputError


def migrate() -> None:
    """Bring the database's tables up to date. Every command that opens it does this too."""
    with connected():
        show(words("operator.up_to_date"))


def backup(file: Annotated[Path, typer.Argument(help="The backup to write.")]) -> None:
    """Copy all accounts, maps, plans and records into one file. The service may keep running."""
    from app.backup import write_backup

    with connected(create=False) as (config, database):
        if file.resolve() == config.embedded_database.resolve():
            raise InputError("operator.backup_over_database")
        with replacing(file) as draft:
            counts = write_backup(database, draft)
    show(words("operator.backed_up", path=str(file), **counts))


def restore(
    file: Annotated[Path, typer.Argument(help="A backup, from either kind of database.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Delete what the database holds now.")
    ] = False,
) -> None:
    """Load a backup into the configured database: all of it, or on any error none."""
    from app.backup import restore_backup

    with connected() as (_, database):
        counts = restore_backup(database, file, replace=replace, actor=ACTOR)
    show(words("operator.restored", path=str(file), **counts))
