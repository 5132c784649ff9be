"""What a planner can set. The same tables are the TOML file and the JSON of the REST API."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import cached_property
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError

from pipeline.core.errors import InputError
from pipeline.core.messages import say
from pipeline.core.units import MINUTES_PER_DAY, Units, travel_minutes
from pipeline.model import timing_words
from pipeline.model import when as notation
from pipeline.model.calendar import Calendar, Frequency
from pipeline.model.cycle import MOST_DATES, Asked, fit_cycle
from pipeline.model.working_dates import HolidayRule, public_holidays

Effort: TypeAlias = Literal["quick", "normal", "thorough"]
Service: TypeAlias = Literal["manual", "machine", "none"]
Side: TypeAlias = Literal["left", "right"]
ShapeScore: TypeAlias = Literal["hull_minus_area", "hull_over_area", "centre_distance"]
TspBackend: TypeAlias = Literal["highs", "lkh", "concorde"]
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


def _refuse(code: str) -> PydanticCustomError:
    """A validation error whose type is a catalogue code."""
    return PydanticCustomError(code, say(code))


def _readable(code: str, read: Callable[[str], object]) -> AfterValidator:
    def check(text: str) -> str:
        if not read(text := text.strip()):
            raise _refuse(code)
        return text

    return AfterValidator(check)


When: TypeAlias = Annotated[
    str, Field(min_length=1, max_length=10_000), _readable("rule.bad_when", notation.is_when)
]
HowOften: TypeAlias = Annotated[Frequency, BeforeValidator(timing_words.frequency_in)]
"""A frequency, by its name or in words such as "twice a week"."""


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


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
            raise _refuse("rule.min_above_max")
        return self

    def sweeping_minutes(self, metres: float) -> float:
        return metres * self.minutes_per_100m / 100

    def walking_minutes(self, metres: float) -> float:
        return travel_minutes(metres, self.walking_kmh)


class Piles(Table):
    reach_metres: float = Field(default=30, ge=0, le=100)
    carry_metres: float | None = Field(default=None, ge=0, le=2000)
    litres_per_100m: float = Field(default=24, gt=0, le=10_000)


class Trucks(Table):
    count: int = Field(default=2, ge=1, le=500)
    driving_side: Side = "right"
    no_cross_turn_at_signals: bool = True
    height_metres: float = Field(default=3.0, gt=0, le=6)
    width_metres: float = Field(default=2.2, gt=0, le=4)
    weight_tonnes: float = Field(default=7.5, gt=0, le=60)
    depot: Place | None = None
    tip: Place | None = None
    capacity_m3: float | None = Field(default=None, ge=0.1, le=1000)
    speed_kmh: float = Field(default=20, ge=1, le=100)
    minutes_per_stop: float = Field(default=2, ge=0, le=120)
    minutes_at_tip: float = Field(default=15, ge=0, le=240)
    shift_minutes: float = Field(default=480, ge=30, le=1440)
    start_time: ClockTime | None = None
    kerbside_pickup: bool = False
    tip_bays: int | None = Field(default=None, ge=1, le=100)
    """How many vehicles, machines too, can tip at once."""
    length_metres: float | None = Field(default=None, gt=0, le=30)
    axle_load_tonnes: float | None = Field(default=None, gt=0, le=30)


class Machine(Table):
    """The sweeping machines. A size, turn rule or depot that is unset is the trucks'."""

    sweeping_kmh: float = Field(default=8, ge=1, le=50)
    driving_kmh: float = Field(default=25, ge=1, le=100)
    shift_minutes: float = Field(default=420, ge=30, le=1440)
    start_time: ClockTime = "06:00"
    depot: Place | None = None
    count: int | None = Field(default=None, ge=1, le=1000)
    no_cross_turn_at_signals: bool | None = None
    height_metres: float | None = Field(default=None, gt=0, le=6)
    width_metres: float | None = Field(default=None, gt=0, le=4)
    weight_tonnes: float | None = Field(default=None, gt=0, le=60)
    off_side_broom: bool = True
    """Without one, the off side of a one-way street cannot be swept."""
    hopper_m3: float | None = Field(default=None, ge=0.05, le=100)
    hopper_tonnes: float | None = Field(default=None, ge=0.05, le=100)
    debris_m3_per_km: float = Field(default=0.15, gt=0, le=100)
    debris_tonnes_per_m3: float = Field(default=1, gt=0, le=3)
    tip: Place | None = None
    minutes_at_tip: float = Field(default=15, ge=0, le=240)
    water_litres: float | None = Field(default=None, ge=10, le=100_000)
    water_litres_per_km: float = Field(default=40, gt=0, le=10_000)
    water_points: tuple[Place, ...] = Field(default=(), max_length=10_000)
    hydrants: bool = False
    """Whether the map's fire hydrants are water points too."""
    water_bays: int | None = Field(default=None, ge=1, le=100)
    """How many machines can fill at once at each water point."""
    minutes_at_water: float = Field(default=10, ge=0, le=240)
    break_minutes: float = Field(default=0, ge=0, le=240)
    """Taken near the middle of the shift, and counted in it."""
    cross_turn_seconds: float = Field(default=2, ge=0, le=600)
    u_turn_seconds: float = Field(default=6, ge=0, le=600)
    leave_street_seconds: float = Field(default=1, ge=0, le=600)
    """With the two above: the driving that is worth adding to spare a driver one such move."""
    territory_seconds: float = Field(default=20, ge=0, le=600)
    """The driving that is worth adding to have a km of kerb a km nearer its territory's middle."""
    scraps_to_beats: bool = False
    """Whether kerbs that are a long way from the machine's other work go to hand sweepers."""
    sides_on_different_days: bool = False

    @model_validator(mode="after")
    def _break_fits(self) -> Self:
        if self.break_minutes > self.shift_minutes / 2:
            raise _refuse("rule.break_too_long")
        return self

    @property
    def hopper_limit_m3(self) -> float | None:
        """The debris that fills the hopper, by volume or by weight, whichever comes first."""
        by_weight = self.hopper_tonnes and self.hopper_tonnes / self.debris_tonnes_per_m3
        return min(filter(None, (self.hopper_m3, by_weight)), default=None)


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
    dates: Annotated[Name, _readable("rule.bad_season", notation.part_of_year)]
    sweep: bool = True


class CalendarTable(Table):
    """The working days as the planner sets them. `Settings.cycle` is what the plan then repeats."""

    working_days: Annotated[Name, _readable("rule.bad_weekdays", notation.weekdays_in)] = "Mo-Fr"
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
                raise _refuse("rule.name_twice")
        try:
            public_holidays(self.country, self.region)
        except NotImplementedError:
            raise _refuse("rule.unknown_country") from None
        if self.region and not self.country:
            raise _refuse("rule.unknown_country")
        if self.holidays == "next_day" and len(notation.weekdays_in(self.working_days)) == 7:
            raise _refuse("rule.no_free_day")
        return self

    def shift_number(self, name: str) -> int:
        """Counted from 0, for a shift's name or its place in the list from 1."""
        for names in ([shift.name for shift in self.shifts], list("123456"[: len(self.shifts)])):
            if name in names:
                return names.index(name)
        raise InputError("calendar.unknown_shift", name=name)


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
            raise _refuse("rule.selects_nothing")
        sets = self.service or self.frequency or self.effort or self.when or self.shifts
        if not sets and self.narrow is None:
            raise _refuse("rule.sets_nothing")
        if (self.from_street or self.to_street) and not (
            self.street and self.from_street and self.to_street
        ):
            raise _refuse("rule.half_a_stretch")
        if self.when and (self.frequency or self.shifts):
            raise _refuse("rule.when_and_frequency")
        all_year = self.when or self.effort or self.shifts or self.service not in (None, "none")
        if self.season and all_year:
            raise _refuse("rule.not_by_season")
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
            raise _refuse("rule.closure_needs_place")
        return self


class Opening(Closure):
    """Lets vehicles into a street, or a stretch of it, that the map's restrictions shut."""


class BannedTurn(Table):
    """A turn at the junction nearest to `at`, given by a point on the street at either end."""

    coming_from: Place
    at: Place
    going_to: Place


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
