"""What a schedule says, before and after it is placed on a map."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import shapely

from pipeline.core.messages import Notice, Value
from pipeline.model.calendar import Frequency
from pipeline.model.plan import Point
from pipeline.model.settings import Rule, Service

Status: TypeAlias = Literal["placed", "doubtful", "unplaced"]


class Unplaceable(Exception):
    """Leaves one row out, with its reason. The other rows are still read."""

    def __init__(self, code: str, near: Point | None = None, **values: Value) -> None:
        super().__init__(code)
        self.notice = Notice(code, values, near)


@dataclass(frozen=True)
class Place:
    """Where a row applies, in the table's own words. `geometry` is in degrees.

    `side` is a compass point, `odd`, `even`, `left`, `right`, `median` or `both`; None where the
    row does not say; and the cell's own text where that is none of these.
    """

    street: str | None = None
    ends: tuple[str, ...] = ()
    side: str | None = None
    line_side: str | None = None
    """`left` or `right` along the geometry, from a column of its own."""
    geometry: shapely.Geometry | None = None
    district: str | None = None
    numbers: str | None = None
    """A range of house numbers."""
    metres: float | None = None
    way: int | None = None
    """The OSM way whose tags gave the row."""

    @property
    def label(self) -> str:
        ends = " – ".join(filter(None, self.ends)) or self.numbers
        return ", ".join(filter(None, (self.street or self.district, ends)))


@dataclass(frozen=True)
class Entry:
    """What one row asks of one side. With a `fault`, its times could not be read."""

    row: int
    place: Place
    whens: tuple[str, ...] = ()
    frequency: Frequency | None = None
    service: Service | None = None
    effort: float | None = None
    route: str | None = None
    is_seasonal: bool = False
    """The row says that it does not hold all year, but not when it does."""
    doubts: tuple[Notice, ...] = ()
    fault: Notice | None = None


@dataclass(frozen=True)
class Match:
    """The kerbs of a place, as arcs. With a `parity`, only those on that side are meant."""

    arcs: tuple[int, ...]
    parity: Literal["odd", "even"] | None = None
    doubts: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Placement:
    """An entry on a map. `notes` say why it has no rules, or why they may be wrong."""

    entry: Entry
    rules: tuple[Rule, ...]
    notes: tuple[Notice, ...]
    at: Point | None
    """On its kerbs, or as near to them as can be told."""
    kerbs: tuple[str, ...] = ()
    """Also where the row has no rules, because only its times could not be read."""
    parity: Literal["odd", "even"] | None = None

    @property
    def status(self) -> Status:
        return "unplaced" if not self.rules else "doubtful" if self.notes else "placed"
