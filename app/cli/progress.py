"""Progress on standard error: a bar on a terminal, and otherwise a line every second."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from app.cli.output import tell, words
from pipeline.core.progress import Progress, Stage, compiling, steady

_LINE_SECONDS = 0.7
_QUIET_CPU_SECONDS = 4
"""Reading anything but a city takes less."""


class _Lines:
    """One line per stage, however often zones take turns, and one a second in between."""

    def __init__(self) -> None:
        # Nothing is said while input can still be refused, so that a refusal stands alone.
        self._stages: set[Stage] = {"streets"}
        self._quiet_until = time.process_time() + _QUIET_CPU_SECONDS
        self._started_at, self._said_at = time.monotonic(), 0.0

    def __call__(self, stage: Stage, done: float) -> None:
        is_quiet = len(self._stages) == 1 and time.process_time() < self._quiet_until
        is_due = not is_quiet and time.monotonic() - self._said_at >= _LINE_SECONDS
        if stage not in self._stages or is_due:
            self._stages.add(stage)
            self._said_at = time.monotonic()
            seconds = self._said_at - self._started_at
            tell(f"{done:6.1%} {words(f'cli.stage_{stage}')} ({seconds:.0f} s)")


@contextmanager
def shown_progress() -> Iterator[Progress]:
    """Also says, once, when the wait is for the compiler."""
    has_explained = False

    def show(stage: Stage, done: float) -> None:
        nonlocal has_explained
        with suppress(OSError):  # A closed pipe is no reason to lose the plan.
            if compiling and not has_explained:
                has_explained = True
                tell(words("operator.compiling"))
            display(stage, done)

    with _display() as display, steady(show) as progress:
        yield progress


@contextmanager
def _display() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Lines()
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.SpinnerColumn(),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        "{task.description}",
        console=Console(stderr=True),
        transient=True,
    ) as bar:
        task = bar.add_task(words("cli.stage_streets"), total=1)
        yield lambda stage, done: bar.update(
            task, description=words(f"cli.stage_{stage}"), completed=done
        )
