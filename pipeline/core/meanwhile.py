"""Does one piece of work beside another, so that its compiled parts use a core that is idle."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event
from typing import TypeAlias, TypeVar

from pipeline.core.parallel import cores

Result = TypeVar("Result")
Report: TypeAlias = Callable[[float], None]
"""Hears the share of some work that is done. It may raise to cancel."""

_POLL_SECONDS = 0.25


@contextmanager
def meanwhile(work: Callable[[Report], Result]) -> Iterator[Callable[[Report], Result]]:
    """Starts `work` in a thread, and gives a stand-in for it that waits for the result.

    With one core, it gives `work` itself. Leaving the block ends the work at its next report.
    """
    if cores() == 1:
        yield work
        return
    shares, abandoned = [0.0], Event()

    def note(done: float) -> None:
        if abandoned.is_set():
            raise CancelledError
        shares[0] = done

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(work, note)

        def finish(report: Report) -> Result:
            while not wait([running], _POLL_SECONDS).done:
                report(shares[0])
            return running.result()

        try:
            yield finish
        finally:
            abandoned.set()
