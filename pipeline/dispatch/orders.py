"""What a foreman says about one day. The same tables are the JSON of the REST API."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, StringConstraints, model_validator
from pydantic_core import PydanticCustomError

from pipeline.core.messages import say
from pipeline.model.settings import ClockTime, Name, Place, Table, minute_of_day

CallOutKind: TypeAlias = Literal["complaint", "drain", "market", "other"]
CrewId: TypeAlias = Annotated[
    str, StringConstraints(strip_whitespace=True, pattern=r"^\w[\w .-]*$", max_length=40)
]

MOST_CALL_OUTS = 300


def _require_in_order(first: str | None, last: str | None) -> None:
    if first and last and minute_of_day(first) > minute_of_day(last):
        code = "dispatch.times_reversed"
        raise PydanticCustomError(code, say(code))


class Shortage(Table):
    absent: tuple[Name, ...] = Field(
        default=(), max_length=10_000, description="Sweepers, by id or name.", examples=[["S2"]]
    )
    trucks_out: tuple[Name, ...] = Field(
        default=(), max_length=1000, description="Trucks and machines.", examples=[["T2", "M1"]]
    )
    overtime_minutes: int = Field(
        default=0,
        ge=0,
        le=240,
        description="For each sweeper present, and each machine that covers for another.",
    )


class CallOut(Table):
    at: Place = Field(description="Longitude and latitude.", examples=[[-59.137, -37.328]])
    kind: CallOutKind = "complaint"
    minutes: float = Field(default=20, ge=0, le=720)
    earliest: ClockTime | None = Field(default=None, description="Work starts no sooner.")
    latest: ClockTime | None = Field(default=None, description="Work starts no later.")
    priority: int = Field(
        default=3, ge=1, le=100, description="1 is low, 3 normal, 10 high and 30 urgent."
    )
    note: str = Field(default="", max_length=500, pattern=r"^[^\x00]*$")

    @model_validator(mode="after")
    def _window_is_open(self) -> Self:
        _require_in_order(self.earliest, self.latest)
        return self


class OnCall(Table):
    """A vehicle for call-outs. A truck or machine of the plan takes them outside its trips."""

    id: CrewId = Field(examples=["T1"])
    start: ClockTime = "06:00"
    end: ClockTime = "18:00"
    at: Place | None = Field(default=None, description="Its base. Default: where trucks start.")

    @model_validator(mode="after")
    def _hours_are_in_order(self) -> Self:
        _require_in_order(self.start, self.end)
        return self
