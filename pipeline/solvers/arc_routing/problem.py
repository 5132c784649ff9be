"""What the arc-routing search takes and gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from pipeline.core.arrays import Floats, Ints
from pipeline.core.search import Params

DEPOT = 0
"""The way in which a shift starts and ends, unless it is given another depot."""


@dataclass(frozen=True)
class ArcProblem:
    """Jobs, each done in one of its *ways*: a direction, or a state of a turn graph.

    The depots are the first ways, then come the stops, and then each job's in turn. A solution
    costs its travel, work and waiting, and how far its shifts spread and mingle.
    """

    costs: Floats
    """Of travel from the end of one way to the start of another. All are finite."""
    minutes: Floats
    work: Floats
    """Minutes that each way takes. They count as cost too."""
    first_ways: Ints
    """Of each job, and then the number of ways."""
    loads: Floats
    """Two for each job."""
    capacity: tuple[float, float] = (math.inf, math.inf)
    depots: int = 1
    """A shift that the search is started from keeps its own. New shifts have the first."""
    stops: Sequence[int] = ()
    """What each stop clears: 1 for the first load, 2 for the second, 3 for both."""
    ends_empty: bool = False
    """Whether a shift must clear its first load at a stop on the way home."""
    longest: float = math.inf
    break_minutes: float = 0
    """Taken near the middle of any shift that is over half of `longest`, and counted in it."""
    windows: Floats | None = None
    """For each job, its earliest start and latest end. Shifts start at any time from 0 on."""
    fleet: int | None = None
    """The most shifts. Jobs that do not fit are left out, those of least `worth` first."""
    fewest_shifts: bool = False
    """Whether one shift fewer is worth any cost."""
    worth: Floats | None = None
    points: Floats | None = None
    spread_cost: float = 0
    """For each unit of worth, times its distance from the middle of its shift's `points`."""
    partners: Ints | None = None
    """For each job, one that should be in the same shift; or itself."""
    parting_cost: float = 0
    """For each unit of worth whose partner is not."""

    @property
    def jobs(self) -> int:
        return len(self.loads)


@dataclass(frozen=True)
class Shift:
    """One vehicle's day."""

    ways: tuple[int, ...]
    """Jobs and stops in order, without the depot."""
    cost: float
    minutes: float
    leaves: tuple[float, float]
    """The earliest and latest start at which it takes no more than `minutes`."""
    break_before: int | None
    """The position in `ways` of the job before which the driver rests."""
    depot: int = DEPOT


class ArcParams(Params):
    """Tuning of ruin and recreate, after Christiaens and Vanden Berghe's string removals."""

    iterations: int = Field(default=20_000, ge=0)
    seconds: float | None = Field(default=None, ge=0)
    """Ends the search sooner, which makes the result depend on the computer."""
    cpu_seconds: float | None = Field(default=None, ge=0)
    """The same, by the time that the search itself has had on a core."""
    removed: float = Field(default=10, ge=1, le=50)
    """Jobs taken out in the mean iteration."""
    longest_string: int = Field(default=10, ge=1, le=50)
    blink: float = Field(default=0.01, ge=0, lt=1)
    """The chance of overlooking a position when a job is put back."""
    loop_share: float = Field(default=0, ge=0, lt=1)
    """Of the iterations, those that move a run of jobs whole. It pays where shifts are long."""
    hottest: float = Field(default=1.0, gt=0)
    coldest: float = Field(default=0.02, gt=0)
    """With `hottest`: temperatures, as shares of the usual cost between neighbouring jobs."""
    fleet_share: float = Field(default=0.4, ge=0, le=1)
    """Of the search, at most, spent on doing without a shift."""

    @model_validator(mode="after")
    def _cools(self) -> Self:
        if self.coldest > self.hottest:
            raise ValueError("coldest is above hottest")
        return self
