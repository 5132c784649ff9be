"""What a planner can set. The same tables are the TOML file and the JSON of the REST API."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from pipeline.core.errors import InputError
from pipeline.core.units import MINUTES_PER_DAY, Units, travel_minutes
from pipeline.model import timing_words
from pipeline.model import when as notation
from pipeline.model.calendar import Calendar
from pipeline.model.calendar_settings import CalendarTable, SeasonDates, Shift
from pipeline.model.cycle import Asked, fit_cycle
from pipeline.model.setting_types import (
    ClockTime,
    Day,
    HowOften,
    Name,
    Place,
    Price,
    Service,
    Side,
    StreetClass,
    StreetSide,
    Table,
    When,
    minute_of_day,
    refuse,
)
from pipeline.model.street_settings import BannedTurn, Closure, OddSide, Opening, RowToCheck, Rule
from pipeline.model.vehicle_settings import Machine, Trucks

__all__ = [
    "BannedTurn", "Base", "CalendarTable", "ClockTime", "Closure", "Costs", "Day", "Display",
    "Effort", "Frequencies", "HowOften", "Machine", "Name", "OddSide", "Opening", "Person",
    "Piles", "Place", "Price", "RowToCheck", "Rule", "SeasonDates", "Service", "Settings",
    "ShapeScore", "Shift", "Side", "Solver", "Staff", "StreetClass", "StreetSide", "Streets",
    "Sweepers", "Table", "Trucks", "TspBackend", "When", "ZoneTable", "Zoning", "minute_of_day",
]  # fmt: skip

Effort: TypeAlias = Literal["quick", "normal", "thorough"]
ShapeScore: TypeAlias = Literal["hull_minus_area", "hull_over_area", "centre_distance"]
TspBackend: TypeAlias = Literal["highs", "lkh", "concorde"]


class Sweepers(Table):
    minutes_per_100m: float = Field(default=11, ge=0.5, le=120)
    walking_kmh: float = Field(default=4, ge=1, le=30)
    min_minutes: float = Field(default=240, ge=0, le=1440)
    max_minutes: float = Field(default=360, ge=30, le=1440)
    cart_metres: float = Field(default=500, ge=50, le=100_000)
    start_time: ClockTime = "06:00"
    shape: ShapeScore = "hull_minus_area"
    split_blocks: bool = False
    """Whether neighbours may share a block by whole sides, where that saves a sweeper."""

    @model_validator(mode="before")
    @classmethod
    def _shorten_default_minimum(cls, given: Any) -> Any:
        # Someone who sets only a short shift should not be told off for the default minimum.
        if isinstance(given, dict) and "min_minutes" not in given:
            longest = given.get("max_minutes")
            if isinstance(longest, int | float) and 0 < longest < 360:
                return given | {"min_minutes": min(240, round(longest * 2 / 3))}
        return given

    @model_validator(mode="after")
    def _minimum_fits(self) -> Self:
        if self.min_minutes > self.max_minutes:
            raise refuse("rule.min_above_max")
        return self

    def sweeping_minutes(self, metres: float) -> float:
        return metres * self.minutes_per_100m / 100

    def walking_minutes(self, metres: float) -> float:
        return travel_minutes(metres, self.walking_kmh)


class Piles(Table):
    reach_metres: float = Field(default=30, ge=0, le=100)
    carry_metres: float | None = Field(default=None, ge=0, le=2000)
    litres_per_100m: float = Field(default=24, gt=0, le=10_000)


class Streets(Table):
    """Which OSM `highway` classes are swept. A class in none of the lists is not."""

    always: tuple[StreetClass, ...] = ("residential", "living_street")
    built_up: tuple[StreetClass, ...] = (
        "unclassified", "road", "tertiary", "tertiary_link", "secondary", "secondary_link",
        "primary", "primary_link",
    )  # fmt: skip
    on_foot: tuple[StreetClass, ...] = ("pedestrian",)
    by_machine: tuple[StreetClass, ...] = ("trunk", "trunk_link")
    sweep_unpaved: bool = False
    as_of: Day | None = None
    """The map's dated closures count for a year from this day. Unset, from today."""
    only_listed: bool = False
    """Whether a kerb that no rule or row of a schedule names is left unswept."""
    service: Literal["manual", "machine"] = "manual"
    """What an ordinary swept street gets."""

    @model_validator(mode="before")
    @classmethod
    def _no_brooms_unless_asked(cls, given: Any) -> Any:
        # A town of machines should not get a sweeper and a truck for one pedestrian street.
        if isinstance(given, dict) and given.get("service") == "machine":
            return {"on_foot": ()} | given
        return given


class Frequencies(Table):
    default: HowOften = "daily"
    promote_blocks: int = Field(default=4, ge=0, le=50)


class Base(Table):
    name: Name
    at: Place


class Person(Table):
    name: Name
    pace: float = Field(default=1, ge=0.3, le=2)
    base: Name | None = None
    zone: Name | None = None


class Staff(Table):
    today: int | None = Field(default=None, ge=0, le=100_000)
    fixed: int | None = Field(default=None, ge=1, le=100_000)
    absence: float = Field(default=0.2, ge=0, le=0.9)


class Costs(Table):
    currency: str = Field(default="", max_length=10)
    sweeper_per_day: Price = 0
    vehicle_per_hour: Price = 0
    fuel_per_litre: Price = 0
    litres_per_100km: float = Field(default=30, ge=0, le=500)
    working_days: int = Field(default=260, ge=1, le=366)


class Solver(Table):
    method: Literal["joint", "published"] = "joint"
    mip: str = Field(default="highs", min_length=1, max_length=40)
    """Pyomo's name for the solver of the published method's models."""
    tsp: TspBackend = "highs"
    time_limit_seconds: float | None = Field(default=None, gt=0, le=86_400)


class Display(Table):
    """How figures are shown to people. Settings, plan files and the API stay metric."""

    units: Units = "metric"


class Zoning(Table):
    propose: int | None = Field(default=None, ge=1, le=200)


ZoneTable: TypeAlias = Literal["sweepers", "piles", "trucks", "machine", "frequencies", "staff"]


class Settings(Table):
    """Everything that a planner can set. Each table has defaults, so none need be given."""

    sweepers: Sweepers = Sweepers()
    piles: Piles = Piles()
    trucks: Trucks = Trucks()
    machine: Machine = Machine()
    streets: Streets = Streets()
    frequencies: Frequencies = Frequencies()
    staff: Staff = Staff()
    costs: Costs = Costs()
    solver: Solver = Solver()
    zoning: Zoning = Zoning()
    display: Display = Display()
    calendar: CalendarTable = CalendarTable()
    rules: tuple[Rule, ...] = ()
    closures: tuple[Closure, ...] = ()
    openings: tuple[Opening, ...] = ()
    banned_turns: tuple[BannedTurn, ...] = ()
    odd_sides: tuple[OddSide, ...] = ()
    rows_to_check: tuple[RowToCheck, ...] = ()
    bases: tuple[Base, ...] = ()
    roster: tuple[Person, ...] = ()
    zones: dict[Name, dict[ZoneTable, dict[str, Any]]] = {}

    @cached_property
    def cycle(self) -> Calendar:
        """The working days that a plan with these settings repeats.

        Raises InputError where the rules and the calendar cannot be squared.
        """
        table, counted = self.calendar, {rule.frequency for rule in self.rules}
        for rule in self.rules:
            if rule.season and all(rule.season != season.name for season in table.seasons):
                raise InputError("calendar.unknown_season", name=rule.season)
            for shift in rule.shifts or ():
                table.shift_number(shift)
        if not self.streets.only_listed or not all(rule.when for rule in self.rules):
            counted.add(self.frequencies.default)
            counted.update(
                timing_words.frequency_in(own.get("frequencies", {}).get("default"))
                for own in self.zones.values()
            )
        asked = Asked(
            weekdays=notation.weekdays_in(table.working_days),
            weeks=table.weeks,
            seasons=tuple((season.name, season.dates, season.sweep) for season in table.seasons),
            dates=tuple(map(date.fromisoformat, table.dates)),
            whens=tuple(sorted({rule.when for rule in self.rules if rule.when})),
            frequencies=frozenset(filter(None, counted)),
        )
        return fit_cycle(asked)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        copy.__dict__.pop("cycle", None)  # It was worked out from what may now have changed.
        return copy

    @property
    def machine_as_truck(self) -> Trucks:
        """The machine's size, turn rule, hours and places, in the form that road rules take."""
        names = (
            "no_cross_turn_at_signals", "height_metres", "width_metres", "weight_tonnes",
            "start_time", "shift_minutes", "depot",
        )  # fmt: skip
        own = {name: value for name in names if (value := getattr(self.machine, name)) is not None}
        if self.machine.weight_tonnes:
            own |= {"length_metres": None, "axle_load_tonnes": None}
        if self.calendar.shifts or any(rule.when for rule in self.rules):
            own |= {"start_time": "00:00", "shift_minutes": MINUTES_PER_DAY}
        return self.trucks.model_copy(update=own | {"tip": self.machine.tip})

    def for_zone(self, name: str) -> "Settings":
        """These settings with the overrides under `[zones.NAME]` applied."""
        changed: dict[str, Table] = {}
        for table, overrides in self.zones.get(name, {}).items():
            shared: Table = getattr(self, table)
            changed[table] = shared.model_validate(
                shared.model_dump(exclude_defaults=True) | overrides
            )
        own = self.model_copy(update=changed)
        if "cycle" in self.__dict__:
            own.__dict__["cycle"] = self.cycle  # All zones share one.
        return own
