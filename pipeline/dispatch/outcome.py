"""What dispatching decides."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from pipeline.directions.call_outs import CallOutVisit

LeftOutReason: TypeAlias = Literal[
    "no_vehicle", "no_road", "window_passed", "out_of_hours", "crowded_out"
]


@dataclass(frozen=True)
class Unswept:
    block: str
    days_overdue: int
    priority: float


@dataclass(frozen=True)
class Staffing:
    blocks: dict[str, list[str]]
    """For each beat whose sweeper is present."""
    unswept: list[Unswept]
    """The highest priority first."""
    priority_due: float
    priority_swept: float
    priority_unchanged: float
    """What would be swept if everyone present kept to their own beat."""


@dataclass(frozen=True)
class Booking(CallOutVisit):
    approach: int = 0
    """Which of the ways to pull up there the vehicle takes, so that it can drive on legally."""


@dataclass(frozen=True)
class Rounds:
    bookings: tuple[Booking, ...] = ()
    """Each vehicle's in the order it makes them."""
    left_out: dict[str, LeftOutReason] = field(default_factory=dict)
