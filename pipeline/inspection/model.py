"""What a foreman asks for, and the round that answers it. Times are minutes after midnight."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from pipeline.core.errors import InputError
from pipeline.model.plan import Line, Plan, Point, Sweeper
from pipeline.model.settings import ClockTime, Place

Mode: TypeAlias = Literal["foot", "bicycle", "car"]
Absence: TypeAlias = Literal["not_working", "finished", "out_of_reach", "no_time"]

USUAL_KMH: dict[Mode, float] = {"foot": 4.5, "bicycle": 12, "car": 20}
"""Through a town, with its junctions."""


class RoundRequest(BaseModel):
    """A foreman's wishes. Only the place is needed."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    start: Place = Field(description="Longitude and latitude.", examples=[[-60.0, -35.0]])
    start_time: ClockTime | None = Field(
        default=None, description="By default now, or else when work starts.", examples=["08:00"]
    )
    end_time: ClockTime | None = Field(
        default=None, description="The last visit is over by then.", examples=["11:30"]
    )
    mode: Mode = "car"
    speed_kmh: float | None = Field(default=None, ge=1, le=100, examples=[20])
    visit_minutes: float = Field(default=5, ge=0, le=120)
    goal: Literal["finish", "distance"] = Field(
        default="finish", description="The earliest finish, or the least distance."
    )
    sweepers: tuple[str, ...] = Field(
        default=(), max_length=5000, description="Ids or names. By default all who work that day."
    )


@dataclass(frozen=True)
class DaySoFar:
    """What is known of the day, by sweeper."""

    now: float | None = None
    ticks: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """When each kerb was ticked."""
    days_unvisited: Mapping[str, int] = field(default_factory=dict)
    """One who was never visited has no entry, and one who was visited on this day has 0."""


@dataclass(frozen=True)
class Meeting:
    """The sweeper comes by `point` at `minute`. The foreman gets there along `line`."""

    sweeper: str
    beat: str
    step: int
    """Its index in the beat."""
    point: Point
    minute: float
    arrival_minute: float
    line: Line
    metres: float
    late_minutes: float | None
    """How far the ticks put the sweeper behind the plan, or None with no ticks."""


@dataclass(frozen=True)
class Round:
    """`missed` says why each other sweeper is not met; `visited` were seen earlier that day."""

    start_minute: float
    end_minute: float
    meetings: tuple[Meeting, ...]
    missed: Mapping[str, Absence]
    visited: tuple[str, ...]

    @property
    def metres(self) -> float:
        """Up to the last meeting: the way back is not counted."""
        return sum(meeting.metres for meeting in self.meetings)


def find_sweeper(plan: Plan, given: str) -> Sweeper:
    """By id or name, in any case. Raises InputError unless it means just one sweeper."""
    key = given.strip().casefold()
    found = [each for each in plan.sweepers if each.id.casefold() == key]
    found = found or [each for each in plan.sweepers if each.name and each.name.casefold() == key]
    if len(found) != 1:
        known = ", ".join(each.id for each in found or plan.sweepers[:12]) or "-"
        raise InputError("round.unknown_sweeper", given=given[:60], known=known)
    return found[0]
