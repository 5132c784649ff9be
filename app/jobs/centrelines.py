"""Reads an uploaded centreline file in a job's kind of process, while the caller waits."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Semaphore
from typing import IO, Any, TypeVar

from app.config import Config
from app.jobs.supervisor import run_in_child
from pipeline.core.progress import Progress
from pipeline.inputs.account import Imported
from pipeline.inputs.columns import Choices

T = TypeVar("T")

_turns = Semaphore(2)
"""Each process holds a whole town."""


def preview_apart(config: Config, file: IO[bytes], choices: Choices | None) -> Imported[Any]:
    """How the file's fields would be read, without its lines."""
    return _apart(config, file, partial(_preview, choices))


def bundle_apart(config: Config, file: IO[bytes], choices: Choices) -> bytes:
    """The file with the planner's corrections, to be stored as the map."""
    return _apart(config, file, partial(_bundle, choices))


def _apart(config: Config, file: IO[bytes], read: Callable[[Path, Progress], T]) -> T:
    with TemporaryDirectory(prefix="sweepplan-job-", ignore_cleanup_errors=True) as name:
        path = Path(name, "upload")
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        with _turns:
            return run_in_child(partial(read, path), Path(name), config, lambda _stage, _done: None)


def _preview(choices: Choices | None, path: Path, _: Progress) -> Imported[Any]:
    from pipeline.centrelines.files import read_layer, require_centrelines
    from pipeline.centrelines.segments import read_segments

    require_centrelines(path)
    return replace(read_segments(read_layer(path, choices)), items=())


def _bundle(choices: Choices, path: Path, _: Progress) -> bytes:
    from pipeline.centrelines.files import bundled

    return bundled(path, choices)
