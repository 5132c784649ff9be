"""A round in the foreman's language, as REST and the command line give it."""

import math

from pydantic import BaseModel, Field

from pipeline.core.messages import say
from pipeline.directions.places import Places
from pipeline.directions.words import clock
from pipeline.inspection.model import Absence, Meeting, Round
from pipeline.model.plan import Line, Point, Step


class Person(BaseModel):
    """A sweeper."""

    sweeper: str
    name: str | None


class WordedMeeting(Person):
    """The sweeper comes by at `time`."""

    beat: str
    time: str = Field(examples=["08:14"])
    minute: float = Field(description="The same, after midnight. A night's run past 1440.")
    wait_minutes: float = Field(description="How long the foreman is there before.")
    location: Point
    place: str = Field(examples=["Mitre, between Roca and Alsina"])
    metres: float = Field(description="From the meeting before, along `line`.")
    line: Line
    late_minutes: int | None = Field(description="By the sweeper's ticks; null with none.")


class Missed(Person):
    """A sweeper who is not met."""

    reason: Absence
    text: str


class WordedRound(BaseModel):
    """It ends with the last visit."""

    start_time: str
    end_time: str
    metres: float
    meetings: list[WordedMeeting]
    missed: list[Missed]
    visited: list[Person] = Field(description="Left out, as they were visited on this date.")


def word_round(made: Round, places: Places) -> WordedRound:
    """`places` holds the plan that the round was made for, and the language."""
    names = {sweeper.id: sweeper.name for sweeper in places.plan.sweepers}
    beats = {beat.id: beat for beat in places.plan.beats}

    def worded(meeting: Meeting) -> WordedMeeting:
        return WordedMeeting(
            sweeper=meeting.sweeper,
            name=names.get(meeting.sweeper),
            beat=meeting.beat,
            time=clock(meeting.minute),
            minute=meeting.minute,
            wait_minutes=round(max(0, meeting.minute - meeting.arrival_minute), 1),
            location=meeting.point,
            place=_place(beats[meeting.beat].steps[meeting.step], places),
            metres=round(meeting.metres, 1),
            line=meeting.line,
            late_minutes=None if meeting.late_minutes is None else round(meeting.late_minutes),
        )

    texts = {why: say(f"round.{why}", places.language) for why in made.missed.values()}
    return WordedRound(
        start_time=clock(made.start_minute),
        end_time=clock(math.ceil(made.end_minute)),
        metres=round(made.metres, 1),
        meetings=[worded(meeting) for meeting in made.meetings],
        missed=[
            Missed(sweeper=sweeper, name=names.get(sweeper), reason=why, text=texts[why])
            for sweeper, why in made.missed.items()
        ],
        visited=[Person(sweeper=sweeper, name=names.get(sweeper)) for sweeper in made.visited],
    )


def _place(step: Step, places: Places) -> str:
    street = places.street(step.street, step.line, step.kerbs)
    ends = list(dict.fromkeys(filter(None, (step.from_street, step.to_street))))
    if not ends:
        return street
    code = "round.between" if len(ends) > 1 else "round.near"
    return say(code, places.language, street=street, one=ends[0], other=ends[-1])
