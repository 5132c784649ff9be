"""A finished plan. It stands alone: every export and crew page is made from it without the map.

Coordinates are longitude and latitude. Clock times are minutes after midnight.
"""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from pipeline.core.messages import Notice
from pipeline.model.calendar import Calendar, Days, Frequency, Visit
from pipeline.model.settings import Effort, Service, Settings, Side
from pipeline.model.summary import Summary

Point: TypeAlias = tuple[float, float]
Line: TypeAlias = tuple[Point, ...]
Shape: TypeAlias = tuple[tuple[Line, ...], ...]
"""The coordinates of a GeoJSON MultiPolygon."""

SAME_TIP_METRES = 60
"""Routes that unload this near each other share the bays of one tip."""

Terminus: TypeAlias = Literal["depot", "tip", "water"]


@dataclass(frozen=True)
class Zone:
    name: str
    shape: Shape


@dataclass(frozen=True, slots=True)
class Kerb:
    """One side of a stretch of street. `reason` is a key of the `reason` catalogue.

    A kerb has a reason when nobody sweeps it. One that was meant for the machine, which cannot
    reach it or has no time for it, keeps "machine" as its service.
    """

    id: str
    line: Line
    metres: float
    side: Side
    street: str | None
    highway: str
    service: Service
    reason: str | None = None
    zone: str | None = None
    block: str | None = None
    frequency: Frequency | None = None
    effort: float = 1
    visits: tuple[Visit, ...] = ()
    """The sweeps that the plan makes, where a rule, a season or a shift gives their times."""
    missed_visits: tuple[Visit, ...] = ()
    """Those that are due and could not be fitted."""
    missed_reason: str | None = None
    """Why, where some visits are made and so the kerb has no `reason`."""
    segment: str | None = None
    """The street's id in the city's own centreline file, where the map is one."""


@dataclass(frozen=True, slots=True)
class Block:
    """What is given to a sweeper whole: a closed block, or a run of kerb that has none."""

    id: str
    shape: Shape
    closed: bool
    zone: str
    beat: str
    minutes: float
    kerbs: tuple[str, ...] = ()
    """Only in a shift after the first, since a `Kerb` names just its earliest block."""


@dataclass(frozen=True, slots=True)
class Step:
    """Travel along one street. `drop` is the pile where the cart is emptied at its end."""

    action: Literal["sweep", "walk"]
    line: Line
    metres: float
    street: str | None
    side: Side | None = None
    drop: str | None = None
    kerbs: tuple[str, ...] = ()
    from_street: str | None = None
    to_street: str | None = None


@dataclass(frozen=True, slots=True)
class Beat:
    """One sweeper's work for one day: a closed walk, from the base if there is one."""

    id: str
    shape: Shape
    zone: str
    minutes: float
    days: Days
    frequency: Frequency
    sweeper: str
    steps: tuple[Step, ...]
    base: str | None = None
    locked: bool = False
    shift: str | None = None
    """Its name, where the calendar has shifts."""


@dataclass(frozen=True, slots=True)
class Sweeper:
    """`rota` holds the beat for each day of the cycle, or None on a free day."""

    id: str
    zone: str
    rota: tuple[str | None, ...]
    name: str | None = None
    pace: float = 1


@dataclass(frozen=True, slots=True)
class Pile:
    """`litres` is its volume on its fullest day; `streets` are those that meet there."""

    id: str
    point: Point
    name: str
    streets: tuple[str, ...]
    zone: str
    litres: float
    stranded: bool = False
    pinned: bool = False
    corner: Point | None = None
    """Its place on the centreline, where kerb-side pickup puts `point` on one kerb."""


@dataclass(frozen=True, slots=True)
class Stop:
    """A pile collected at index `vertex` of the route's line."""

    pile: str
    vertex: int
    minute: float
    litres: float


@dataclass(frozen=True, slots=True)
class Leg:
    """Driving from index `vertex` of the route's line to the next leg, with no turn off the street.

    `kerbs` are those that the machine sweeps on the way, from the leg's start to its end.
    """

    vertex: int
    street: str | None
    metres: float
    roundabout: bool = False
    kerbs: tuple[str, ...] = ()
    minute: float | None = None
    """When a machine sets off on it."""
    break_minutes: float = 0
    """The driver's break, taken at the leg's start and over by `minute`."""
    wait_minutes: float = 0
    """Spent at the leg's start, after any break, until its kerbs may be swept."""
    yield_minutes: float = 0
    """Spent there after that, until a narrow stretch ahead is free. A truck then has a `minute`."""


@dataclass(frozen=True, slots=True)
class Route:
    """One trip of the truck or machine named by `crew`; `trip` counts from 1 within its day."""

    id: str
    line: Line
    metres: float
    vehicle: Literal["truck", "machine"]
    crew: str
    zone: str
    trip: int
    days: Days
    starts_at: Terminus
    ends_at: Terminus
    start_minute: float
    end_minute: float
    legs: tuple[Leg, ...]
    stops: tuple[Stop, ...] = ()
    apart: bool = False
    """No road in the map leads to its start, so the driver finds the way there."""
    empties: bool = False
    """A machine's hopper is emptied at its end, after `end_minute`."""
    refills: bool = False
    """A machine's tank is filled at its end, after any emptying."""
    debris_m3: float = 0
    water_litres: float = 0
    """With `debris_m3`: what a machine picks up and sprays on this trip."""
    cross_turns: int = 0
    u_turns: int = 0
    streets_left: int = 0
    """With the two above: how often a machine's driver makes the moves that settings price."""
    delay_minutes: float = 0
    """How much later it starts for the timetable's sake. All its times include this."""
    queue_minutes: float = 0
    """Spent at its end, before `end_minute`, until a bay is free."""

    @property
    def piles(self) -> tuple[str, ...]:
        return tuple(stop.pile for stop in self.stops)


@dataclass(frozen=True)
class Plan:
    settings: Settings
    effort: Effort
    seed: int
    zones: tuple[Zone, ...]
    """As given or proposed; empty where the whole built-up area is planned as one zone."""
    kerbs: tuple[Kerb, ...]
    blocks: tuple[Block, ...]
    beats: tuple[Beat, ...]
    sweepers: tuple[Sweeper, ...]
    piles: tuple[Pile, ...]
    routes: tuple[Route, ...]
    summary: Summary
    notices: tuple[Notice, ...] = ()
    latin_names: dict[str, str] = field(default_factory=dict)
    """For streets named in another script: the Latin name that the map gives, for print."""

    @property
    def calendar(self) -> Calendar:
        """The cycle that every `days` in the plan counts in."""
        return self.settings.cycle
