"""A machine's work, and the order in which one shift does it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.machine.stops import Halt, Stop
from pipeline.model.calendar import Visit

Window: TypeAlias = tuple[float, float]
"""The minutes after midnight between which sweeping must start and end."""

ANY_TIME: Window = (0, math.inf)


@dataclass(frozen=True, eq=False)
class Job:
    """One pass that is due in one window."""

    arcs: tuple[int, ...]
    kerbs: dict[int, int]
    """By position in `arcs`."""
    ends: tuple[tuple[int, int], ...]
    """The first and last driving state of each way to do it."""
    window: Window
    minutes: float
    metres: float
    """Of kerb."""
    debris_m3: float
    water_litres: float
    point: tuple[float, float]
    """In the map's metres."""
    straight_on: tuple[int, ...]
    """The kerbs that continue its street."""


class Sweep(NamedTuple):
    job: Job
    way: int = 0


@dataclass(frozen=True)
class Round:
    """One machine's shift."""

    calls: tuple[Sweep | Stop, ...]
    cost: float
    minutes: float
    leaves: Window
    """The starts at which it waits least."""
    break_before: int | None
    home: Halt

    @property
    def jobs(self) -> list[Job]:
        return [call.job for call in self.calls if isinstance(call, Sweep)]


def points_of(jobs: Iterable[Job]) -> Floats:
    return np.array([job.point for job in jobs]).reshape(-1, 2)


def metres_of(jobs: Iterable[Job]) -> float:
    return sum(job.metres for job in jobs)


def window_of(visit: Visit) -> Window:
    return visit.opens or 0, math.inf if visit.closes is None else visit.closes
