"""The part of an OSM file that planning needs, the same whatever form the file had."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from pipeline.core.messages import Notice
from pipeline.osm.hours import WorkingHours

Tags: TypeAlias = Mapping[str, str]
Addresses: TypeAlias = Mapping[str, tuple[tuple[float, float, int], ...]]
"""By street name: each house's longitude and latitude, and its number."""


@dataclass(frozen=True, slots=True)
class Way:
    """A road with two or more nodes, all located, and no node twice in a row.

    A way with missing nodes comes as several parts; `offset` is where this one starts in it.
    Stretches of footpath that link streets come as roads too, with `classes.FOOTPATH_TAGS`.
    """

    id: int
    nodes: tuple[int, ...]
    tags: Tags
    offset: int = 0

    def __reduce__(self) -> tuple[type["Way"], tuple[object, ...]]:
        return Way, (self.id, self.nodes, self.tags, self.offset)  # The default is much slower.


@dataclass(frozen=True, slots=True)
class TurnRule:
    """A turn restriction as a path of nodes: the one before, the via nodes, the one after.

    A `no_` rule bans the path. An `only_` rule bans leaving it once its first hop is driven.
    A rule that holds only at times is not `certain`: it is obeyed, but it permits nothing.
    """

    relation: int
    path: tuple[int, ...]
    only: bool
    certain: bool = True
    when: tuple[str, ...] = ()
    """The conditions that must all hold for it to bind, such as `Mo-Fr 07:00-09:00`."""


@dataclass(frozen=True)
class OsmMap:
    """Ways are sorted by id and offset, and rules by relation, so file order never matters."""

    points: Mapping[int, tuple[float, float]]
    """Longitude and latitude of the ways' nodes, to 7 decimals."""
    node_tags: Mapping[int, Tags]
    ways: tuple[Way, ...]
    turn_rules: tuple[TurnRule, ...] = ()
    problems: tuple[Notice, ...] = ()
    """One entry per gap or broken restriction, each with its location and OSM id."""
    cut_ends: frozenset[int] = frozenset()
    """Nodes where a way ends only because the extract does."""
    hydrants: tuple[tuple[float, float], ...] = ()
    """Longitude and latitude of each fire hydrant, on a way or not."""
    addresses: Addresses = field(default_factory=dict)


@dataclass(frozen=True)
class TruckSize:
    """What the map's restrictions are held against. With no `hours`, any time may be worked.

    A length or an axle load of 0 is estimated from the weight, as for a rigid lorry.
    """

    height_metres: float
    width_metres: float
    weight_tonnes: float
    length_metres: float = 0
    axle_load_tonnes: float = 0
    hours: WorkingHours | None = None

    def __post_init__(self) -> None:
        if not self.length_metres:
            object.__setattr__(self, "length_metres", min(12, 5 + self.weight_tonnes / 4))
        if not self.axle_load_tonnes:
            object.__setattr__(self, "axle_load_tonnes", min(11.5, self.weight_tonnes * 2 / 3))

    @property
    def bogie_tonnes(self) -> float:
        """The load on the rear axles together."""
        return max(self.axle_load_tonnes, self.weight_tonnes * 2 / 3)
