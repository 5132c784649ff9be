"""Progress on standard error: a bar on a terminal, and otherwise a line now and then."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from app.cli.output import tell, words
from pipeline.core.progress import Progress, Stage


class _Lines:
    """One line per stage and per tenth of the work, however often zones take turns."""

    def __init__(self) -> None:
        # Nothing is said while input can still be refused, so that a refusal stands alone.
        self._stages: set[Stage] = {"streets"}
        self._tenths = 0

    def __call__(self, stage: Stage, done: float) -> None:
        if stage not in self._stages or int(done * 10) > self._tenths:
            self._stages.add(stage)
            self._tenths = int(done * 10)
            tell(f"{done:4.0%} {words(f'cli.stage_{stage}')}")


@contextmanager
def shown_progress() -> Iterator[Progress]:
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
