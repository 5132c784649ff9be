"""What the tables of settings are made of."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Literal, TypeAlias

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import PydanticCustomError

from pipeline.core.messages import say
from pipeline.model import timing_words
from pipeline.model import when as notation
from pipeline.model.calendar import Frequency

Service: TypeAlias = Literal["manual", "machine", "none"]
Side: TypeAlias = Literal["left", "right"]
StreetSide: TypeAlias = Literal[
    "north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest",
    "odd", "even",
]  # fmt: skip
StreetClass: TypeAlias = Literal[
    "residential", "living_street", "pedestrian", "unclassified", "road", "service",
    "tertiary", "tertiary_link", "secondary", "secondary_link", "primary", "primary_link",
    "trunk", "trunk_link",
]  # fmt: skip
Place: TypeAlias = tuple[
    Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]
]
"""Longitude, then latitude, as in GeoJSON."""

ClockTime: TypeAlias = Annotated[str, Field(pattern=r"^([01]?[0-9]|2[0-3]):[0-5][0-9]$")]
Day: TypeAlias = Annotated[
    str,
    Field(pattern=r"^2[0-9]{3}-[0-9]{2}-[0-9]{2}$"),
    BeforeValidator(lambda day: date.fromisoformat(str(day)).isoformat()),
]
"""A date as 2026-03-31. It is kept as text, so that settings stay plain JSON."""

Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=200)]
Price: TypeAlias = Annotated[float, Field(ge=0, le=1e12)]


def minute_of_day(clock: str) -> int:
    hours, minutes = clock.split(":")
    return int(hours) * 60 + int(minutes)


def refuse(code: str) -> PydanticCustomError:
    """A validation error whose type is a catalogue code."""
    return PydanticCustomError(code, say(code))


def readable(code: str, read: Callable[[str], object]) -> AfterValidator:
    def check(text: str) -> str:
        if not read(text := text.strip()):
            raise refuse(code)
        return text

    return AfterValidator(check)


When: TypeAlias = Annotated[
    str, Field(min_length=1, max_length=10_000), readable("rule.bad_when", notation.is_when)
]
HowOften: TypeAlias = Annotated[Frequency, BeforeValidator(timing_words.frequency_in)]
"""A frequency, by its name or in words such as "twice a week"."""


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
