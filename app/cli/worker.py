"""`sweepplan worker`."""

import logging
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from app.cli.connection import connected
from app.cli.warm import warming

logger = logging.getLogger(__name__)


def worker(
    alive_file: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Touched every few seconds while the database answers."),
    ] = None,
) -> None:
    """Run jobs from the shared database until stopped."""
    from app.jobs.worker import Worker
    from app.logs import configure_logging

    with connected() as (config, database):
        configure_logging(config)
        # 0 keeps jobs out of `serve`; a worker that shares its environment still has to work.
        config = config.model_copy(update={"workers": config.workers or 1})
        with (
            suppress(KeyboardInterrupt),
            warming(config.job_niceness),
            Worker(database, config, alive_file),
        ):
            logger.info("worker started", extra={"workers": config.workers})
            while True:
                time.sleep(60)
