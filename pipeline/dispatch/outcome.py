"""What dispatching decides."""

from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from pipeline.directions.call_outs import CallOutVisit
from pipeline.model.plan import Plan, Route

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


@dataclass(frozen=True)
class MakeUp:
    """`routes` take the place of all those of their crews. `left` are kerbs that none can sweep."""

    routes: tuple[Route, ...] = ()
    left: tuple[str, ...] = ()

    def added_to(self, plan: Plan) -> Plan:
        crews = {route.crew for route in self.routes}
        return replace(
            plan, routes=(*(r for r in plan.routes if r.crew not in crews), *self.routes)
        )
