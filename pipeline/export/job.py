"""What each format's writer is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.core.messages import Language, Value, say
from pipeline.directions import words
from pipeline.directions.call_outs import CallOutVisit
from pipeline.export.dates import WorkingDates
from pipeline.model.calendar import Days
from pipeline.model.plan import Plan

Paper: TypeAlias = Literal["a4", "letter"]
FEWEST_POINTS = 10
"""The lowest limit on a GPX track's points."""


@dataclass(frozen=True)
class ExportJob:
    plan: Plan
    """The part to write."""
    whole: Plan
    """The plan it was cut from, which gives the streets around it."""
    language: Language
    title: str
    paper: Paper
    links: Mapping[str, str]
    one_crew: bool
    one_day: bool
    call_outs: Sequence[CallOutVisit]
    max_points: int | None = None
    """The most that one GPX track may have."""
    dates: WorkingDates | None = None
    """For the residents' page. Without them, the cycle starts this week."""

    def say(self, key: str, /, **values: Value) -> str:
        """Words a key of the `export` catalogue."""
        return say(f"export.{key}", self.language, **values)

    def distance(self, metres: float) -> str:
        """In the units that the plan shows."""
        return words.distance(metres, self.language, self.whole.settings.display.units)

    def zone(self, name: str) -> str:
        """A plan with no zones has one all the same, whose name nobody chose."""
        return name if self.whole.zones else self.say("whole_town")

    def days(self, worked: Days) -> str:
        """Words days of the plan's own calendar."""
        return words.days(worked, self.language, self.whole.calendar)
