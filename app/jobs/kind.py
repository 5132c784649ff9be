"""What a kind of job consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeAlias, TypeVar

from sqlalchemy.orm import Session

from app.config import Config
from app.job_queue import Lane
from app.models import Job
from app.models.base import Tracked
from pipeline.core.progress import Progress

Subject = TypeVar("Subject", bound=Tracked)
Outcome = TypeVar("Outcome")

Work: TypeAlias = Callable[[Progress], Outcome]
"""Runs in a child process with no database, so it and its outcome must pickle."""


@dataclass(frozen=True)
class Attempt(Generic[Subject]):
    """One try at a job. `folder` is scratch space that lasts until the try is over."""

    session: Session
    job: Job
    subject: Subject
    folder: Path
    config: Config


@dataclass(frozen=True)
class JobKind(Generic[Subject, Outcome]):
    """`prepare` only reads. `finish` runs once per job, with the subject's row locked."""

    name: str
    subject: type[Subject]
    prepare: Callable[[Attempt[Subject]], Work[Outcome]]
    finish: Callable[[Attempt[Subject], Outcome], None]
    lane: Lane = "plans"
