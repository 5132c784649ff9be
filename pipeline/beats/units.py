"""What is given to a sweeper whole: a closed block, or a run of kerb that has none."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import shapely

from pipeline.beats.loops import find_loops
from pipeline.settings import Frequency, Settings
from pipeline.streets.faces import Face
from pipeline.streets.town import Town
from pipeline.walks.bases import Bases
from pipeline.walks.moves import minutes_of
from pipeline.walks.postman import augment

FREQUENCIES: tuple[Frequency, ...] = ("daily", "alternate", "weekly")
"""Highest first."""

_RUNS_PER_SHIFT = 7
_STRIP_METRES = 16
_LOOP_SHARE = 0.75
_LOOP_SHARE_WITH_BASES = 0.49
"""Of a shift. The walk from a base and back may take the other half."""


@dataclass(frozen=True, slots=True)
class Unit:
    kerbs: tuple[int, ...]
    closed: bool
    frequency: Frequency

    def id(self, town: Town) -> str:
        return f"K{town.network.kerb_id(min(self.kerbs))}"

    def load(self, town: Town) -> float:
        return sum(map(town.load, self.kerbs))

    def nodes(self, town: Town) -> list[int]:
        return sorted({town.network.tail(kerb ^ end) for kerb in self.kerbs for end in (0, 1)})

    def area(self, town: Town) -> shapely.Geometry:
        """The block itself, or a strip of the frontage along a run."""
        if self.closed:
            return town.faces[town.face_of[self.kerbs[0]]].polygon()
        lines = [shapely.LineString(town.network.plane_line(kerb)) for kerb in self.kerbs]
        strips = shapely.buffer(
            shapely.simplify(lines, 1), _STRIP_METRES, quad_segs=2, single_sided=True
        )
        area = shapely.union_all(shapely.make_valid(strips, method="structure"), grid_size=0.01)
        return area if area.area else shapely.buffer(lines[0], 1, quad_segs=1)


def as_block(town: Town, face: Face, settings: Settings, bases: Bases) -> Unit | None:
    """The face's kerbs, if most are swept by hand and one sweeper can do them in a shift."""
    kerbs = tuple(arc for arc in face.arcs if town.duties[arc].service == "manual")
    if town.network.length(kerbs) < face.perimeter / 2:
        return None
    frequency = min((_frequency(town, kerb, settings) for kerb in kerbs), key=FREQUENCIES.index)
    block, sweepers = Unit(kerbs, True, frequency), settings.sweepers
    shift = sweepers.max_minutes - bases.nearest(block.nodes(town))[0]
    if sweepers.sweeping_minutes(block.load(town)) > shift:
        return None
    if len(kerbs) == len(face.arcs):
        return block
    moves = augment(town, kerbs)
    return block if moves and minutes_of(town, moves, sweepers) <= shift else None


def group_runs(town: Town, kerbs: Iterable[int], settings: Settings) -> list[Unit]:
    """Both sides of a street stay together, which saves walking back. Small pieces merge first."""
    sides: dict[tuple[int, Frequency], list[int]] = defaultdict(list)
    for kerb in sorted(kerbs):
        sides[kerb >> 1, _frequency(town, kerb, settings)].append(kerb)
    longest_loop = settings.sweepers.max_minutes * (
        _LOOP_SHARE_WITH_BASES if settings.bases else _LOOP_SHARE
    )
    loops = [
        Unit(tuple(loop), False, frequency)
        for frequency in FREQUENCIES
        for lone in [
            [own[0] for key, own in sides.items() if len(own) == 1 and key[1] == frequency]
        ]
        for loop in find_loops(town, lone, settings.sweepers, longest_loop)
    ]
    looped = {kerb for loop in loops for kerb in loop.kerbs}
    pairs = [Unit(tuple(own), False, key[1]) for key, own in sides.items() if own[0] not in looped]
    runs = dict(enumerate([*loops, *pairs]))
    minutes = {key: _most_minutes(town, run.kerbs, settings) for key, run in runs.items()}
    at_node: dict[int, set[int]] = defaultdict(set)
    for key, run in runs.items():
        for node in run.nodes(town):
            at_node[node].add(key)
    largest = settings.sweepers.max_minutes / _RUNS_PER_SHIFT
    queue = sorted((size, key) for key, size in minutes.items())
    while queue:
        size, key = heapq.heappop(queue)
        if key not in runs or size != minutes[key]:
            continue
        run = runs[key]
        choices = [
            # A run that ends at a corner is easier to explain than one that ends mid-street.
            (town.network.street_degree(node) > 2, _differs(town, run, runs[k]), minutes[k], k)
            for node in run.nodes(town)
            for k in at_node[node]
            if k != key and runs[k].frequency == run.frequency and size + minutes[k] <= largest
        ]
        if choices:
            other = min(choices)[-1]
            for node in run.nodes(town):
                at_node[node] = at_node[node] - {key} | {other}
            runs[other] = Unit(runs[other].kerbs + runs.pop(key).kerbs, False, run.frequency)
            minutes[other] += size
            heapq.heappush(queue, (minutes[other], other))
    return list(runs.values())


def _frequency(town: Town, kerb: int, settings: Settings) -> Frequency:
    return town.duties[kerb].frequency or settings.frequencies.default


def _most_minutes(town: Town, kerbs: Sequence[int], settings: Settings) -> float:
    lone = town.network.length(kerb for kerb in kerbs if kerb ^ 1 not in kerbs)
    sweepers = settings.sweepers
    return sweepers.sweeping_minutes(sum(map(town.load, kerbs))) + sweepers.walking_minutes(lone)


def _differs(town: Town, one: Unit, other: Unit) -> bool:
    edges = town.network.edges
    return {edges[k >> 1].street for k in one.kerbs}.isdisjoint(
        edges[k >> 1].street for k in other.kerbs
    )
