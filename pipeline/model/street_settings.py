"""What a planner says of particular streets: rules, closures and banned turns."""

from typing import Any, Self

from pydantic import Field, model_validator

from pipeline.model import timing_words
from pipeline.model.setting_types import (
    HowOften,
    Name,
    Place,
    Service,
    StreetClass,
    StreetSide,
    Table,
    When,
    refuse,
)


class Rule(Table):
    """Sets service, effort and the time of sweeping on the kerbs that match all its selectors."""

    highway: StreetClass | None = None
    street: Name | None = None
    polygon: tuple[Place, ...] | None = Field(default=None, min_length=3, max_length=10_000)
    kerbs: tuple[Name, ...] | None = Field(default=None, min_length=1)
    service: Service | None = None
    frequency: HowOften | None = None
    effort: float | None = Field(default=None, ge=0.1, le=5)
    from_street: Name | None = None
    to_street: Name | None = None
    side: StreetSide | None = None
    when: When | None = None
    season: Name | None = None
    """Its frequency, or its `service = "none"`, holds only in this season of the calendar."""
    shifts: tuple[Name, ...] | None = Field(default=None, min_length=1, max_length=6)
    """Each of these sweeps the kerb. Unset, the first does."""
    narrow: bool | None = None
    """Whether two vehicles cannot pass in the street, whatever the map says."""
    route: Name | None = None
    """The route that sweeps these kerbs today, to set beside the plan. It binds nothing."""
    row: int | None = Field(default=None, ge=1, le=10**7)
    """The row of a schedule that the rule was made from."""

    @model_validator(mode="before")
    @classmethod
    def _spell_out_times_a_day(cls, given: Any) -> Any:
        if isinstance(given, dict) and (times := timing_words.times_a_day(given.get("frequency"))):
            shifts = given.get("shifts") or [str(n + 1) for n in range(times)]
            return given | {"frequency": "daily", "shifts": shifts}
        return given

    @model_validator(mode="after")
    def _selects_and_sets(self) -> Self:
        if not (self.highway or self.street or self.polygon or self.kerbs):
            raise refuse("rule.selects_nothing")
        sets = self.service or self.frequency or self.effort or self.when or self.shifts
        if not sets and self.narrow is None:
            raise refuse("rule.sets_nothing")
        if (self.from_street or self.to_street) and not (
            self.street and self.from_street and self.to_street
        ):
            raise refuse("rule.half_a_stretch")
        if self.when and (self.frequency or self.shifts):
            raise refuse("rule.when_and_frequency")
        all_year = self.when or self.effort or self.shifts or self.service not in (None, "none")
        if self.season and all_year:
            raise refuse("rule.not_by_season")
        return self


class RowToCheck(Table):
    """A schedule's row that is on no kerb, or may be on the wrong ones, until a planner says."""

    row: int = Field(ge=1, le=10**7)
    place: str = Field(default="", max_length=400)
    problem: str = Field(default="", max_length=1000)
    placed: bool = False
    at: Place | None = None
    kerbs: tuple[Name, ...] = ()
    side: StreetSide | None = None
    times: tuple[When, ...] = ()
    frequency: HowOften | None = None
    route: Name | None = None


class OddSide(Table):
    """A place beside a street, on the side that has the odd house numbers."""

    street: Name
    at: Place


class Closure(Table):
    """Shuts to vehicles a named street, or the stretch between two corners nearest to `at`."""

    street: Name | None = None
    at: Place | None = None

    @model_validator(mode="after")
    def _names_a_street(self) -> Self:
        if self.street is None and self.at is None:
            raise refuse("rule.closure_needs_place")
        return self


class Opening(Closure):
    """Lets vehicles into a street, or a stretch of it, that the map's restrictions shut."""


class BannedTurn(Table):
    """A turn at the junction nearest to `at`, given by a point on the street at either end."""

    coming_from: Place
    at: Place
    going_to: Place
