"""How a running stage tells its caller where it is."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Lock, Thread
from typing import Literal, TypeAlias

Stage: TypeAlias = Literal["streets", "beats", "walks", "piles", "trucks", "machine", "check"]

# Called with the stage and the share of the whole job that is done. It may raise to cancel.
Progress: TypeAlias = Callable[[Stage, float], None]


def silent(stage: Stage, done: float) -> None:
    """The progress callback of a caller who is not watching."""


class _Compiling:
    """True while this process compiles a kernel, a wait that the user should be told about."""

    def __init__(self) -> None:
        self._calls: list[None] = []  # Kernels compile the kernels that they call.

    def begin(self) -> None:
        self._calls.append(None)

    def end(self) -> None:
        self._calls.pop()

    def __bool__(self) -> bool:
        return bool(self._calls)


compiling = _Compiling()

_MOST_AHEAD = 0.15
_HALFWAY_SECONDS = 15


class Estimate:
    """The share done, between reports. It always rises, ever more slowly, and stays below 1.

    A search cannot say how long its next step takes, so this runs a little ahead of the last
    report, and never by more than 0.15.
    """

    def __init__(self, now: float) -> None:
        self._reported = self._shown = 0.0
        self._reported_at = self._shown_at = now

    def report(self, done: float, now: float) -> None:
        """A report that is behind an earlier one is ignored."""
        if done > self._reported:
            self._reported, self._reported_at = done, now

    def at(self, now: float) -> float:
        """`now` is in seconds, on the clock of the reports."""
        ceiling = self._reported + min(_MOST_AHEAD, (1 - self._reported) * 0.8)
        step, waited = now - self._shown_at, max(now - self._reported_at, now - self._shown_at)
        shown = max(self._shown, self._reported)
        self._shown = shown + (ceiling - shown) * step / (waited + _HALFWAY_SECONDS)
        self._shown_at = now
        return self._shown


@contextmanager
def steady(show: Progress, seconds: float = 0.25) -> Iterator[Progress]:
    """Calls `show` at each new stage and, from a thread, every `seconds`. It must not raise."""
    estimate, turn, over = Estimate(time.monotonic()), Lock(), Event()
    current: Stage = "streets"

    def report(stage: Stage, done: float) -> None:
        nonlocal current
        with turn:
            estimate.report(done, time.monotonic())
            if stage != current:
                current = stage
                show(stage, estimate.at(time.monotonic()))

    def tick() -> None:
        while not over.wait(seconds):
            with turn:
                show(current, estimate.at(time.monotonic()))

    ticker = Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield report
    finally:
        over.set()
        ticker.join()
