"""The settings under `[calendar]`."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pipeline.core.errors import InputError
from pipeline.core.units import MINUTES_PER_DAY
from pipeline.model import timing_words
from pipeline.model import when as notation
from pipeline.model.cycle import MOST_DATES
from pipeline.model.setting_types import (
    ClockTime,
    Day,
    Name,
    Table,
    minute_of_day,
    readable,
    refuse,
)
from pipeline.model.working_dates import HolidayRule, public_holidays


class Shift(Table):
    """One that ends at or before its start runs past midnight."""

    name: Name
    start_time: ClockTime
    end_time: ClockTime

    @property
    def hours(self) -> tuple[int, int]:
        start, end = minute_of_day(self.start_time), minute_of_day(self.end_time)
        return start, end if end > start else end + MINUTES_PER_DAY


class SeasonDates(Table):
    name: Name
    dates: Annotated[Name, readable("rule.bad_season", notation.part_of_year)]
    sweep: bool = True


class CalendarTable(Table):
    """The working days as the planner sets them. `Settings.cycle` is what the plan then repeats."""

    working_days: Annotated[Name, readable("rule.bad_weekdays", notation.weekdays_in)] = "Mo-Fr"
    weeks: Annotated[
        Literal[1, 2, 3, 4, 5, 6, 7, 8, "month"], BeforeValidator(timing_words.weeks_in)
    ] = 2
    dates: tuple[Day, ...] = Field(default=(), max_length=MOST_DATES)
    seasons: tuple[SeasonDates, ...] = Field(default=(), max_length=12)
    shifts: tuple[Shift, ...] = Field(default=(), max_length=6)
    country: Annotated[str, Field(max_length=3), AfterValidator(str.upper)] | None = None
    region: Annotated[str, Field(max_length=60)] | None = None
    holidays: HolidayRule = "skip"

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        for named in (self.seasons, self.shifts):
            if len({each.name for each in named}) < len(named):
                raise refuse("rule.name_twice")
        try:
            public_holidays(self.country, self.region)
        except NotImplementedError:
            raise refuse("rule.unknown_country") from None
        if self.region and not self.country:
            raise refuse("rule.unknown_country")
        if self.holidays == "next_day" and len(notation.weekdays_in(self.working_days)) == 7:
            raise refuse("rule.no_free_day")
        return self

    def shift_number(self, name: str) -> int:
        """Counted from 0, for a shift's name or its place in the list from 1."""
        for names in ([shift.name for shift in self.shifts], list("123456"[: len(self.shifts)])):
            if name in names:
                return names.index(name)
        raise InputError("calendar.unknown_shift", name=name)
