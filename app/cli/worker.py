"""`sweepplan worker`."""

import logging
import signal
import time
from contextlib import suppress

from app.cli.connection import connected

logger = logging.getLogger(__name__)


def worker() -> None:
    """Run jobs from the shared database until stopped."""
    from app.jobs.worker import Worker
    from app.logs import configure_logging

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with connected() as (config, database):
        configure_logging(config)
        # 0 keeps jobs out of `serve`; a worker that shares its environment still has to work.
        config = config.model_copy(update={"workers": config.workers or 1})
        with suppress(KeyboardInterrupt), Worker(database, config):
            logger.info("worker started", extra={"workers": config.workers})
            while True:
                time.sleep(60)
