"""Finds the units of a zone: its closed blocks, and runs for the kerb that is left."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pipeline.beats.loops import find_loops
from pipeline.beats.turns import Turns, kerb_turns, shared_turns
from pipeline.core.arcs import edge_of, opposite
from pipeline.districts.bases import Bases
from pipeline.districts.unit import Unit
from pipeline.model.calendar import FREQUENCIES
from pipeline.model.settings import Settings
from pipeline.streets.faces import Face
from pipeline.streets.moves import minutes_of
from pipeline.streets.town import Town
from pipeline.walks.postman import augment

_RUNS_PER_SHIFT = 7
_LOOP_SHARE = 0.75
_LOOP_SHARE_WITH_BASES = 0.49
"""Of a shift. The walk from a base and back may take the other half."""


def as_block(town: Town, face: Face, settings: Settings, bases: Bases) -> Unit | None:
    """The face's kerbs, if most are swept by hand and one sweeper can do them in a shift.

    Kerbs whose days cannot be squared, such as two with different fixed days, make no block.
    """
    kerbs = tuple(arc for arc in face.arcs if town.duties[arc].service == "manual")
    if town.network.length(kerbs) < face.perimeter / 2:
        return None
    if (turns := shared_turns(town, kerbs, settings)) is None:
        return None
    block, sweepers = Unit(kerbs, True, turns.frequency), settings.sweepers
    shift = sweepers.max_minutes - bases.nearest(block.nodes(town))[0]
    if sweepers.sweeping_minutes(block.load(town)) > shift:
        return None
    if len(kerbs) == len(face.arcs):
        return block
    moves = augment(town, kerbs)
    return block if moves and minutes_of(town, moves, sweepers) <= shift else None


def group_runs(town: Town, kerbs: Iterable[int], settings: Settings) -> list[Unit]:
    """Both sides of a street stay together, which saves walking back. Small pieces merge first."""
    sides: dict[tuple[int, Turns], list[int]] = defaultdict(list)
    turns = {kerb: kerb_turns(town, kerb, settings) for kerb in sorted(kerbs)}
    lone: dict[Turns, list[int]] = defaultdict(list)
    for kerb in turns:
        sides[edge_of(kerb), turns[kerb]].append(kerb)
    for (_, days), own in sides.items():
        lone[days] += own if len(own) == 1 else ()
    longest_loop = settings.sweepers.max_minutes * (
        _LOOP_SHARE_WITH_BASES if settings.bases else _LOOP_SHARE
    )
    loops = [
        Unit(tuple(loop), False, days.frequency)
        for days in sorted(lone, key=lambda days: FREQUENCIES.index(days.frequency))
        for loop in find_loops(town, lone[days], settings.sweepers, longest_loop)
    ]
    looped = {kerb for loop in loops for kerb in loop.kerbs}
    pairs = [
        Unit(tuple(own), False, key[1].frequency)
        for key, own in sides.items()
        if own[0] not in looped
    ]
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
            if k != key
            and turns[runs[k].kerbs[0]] == turns[run.kerbs[0]]
            and size + minutes[k] <= largest
        ]
        if choices:
            other = min(choices)[-1]
            for node in run.nodes(town):
                at_node[node] = at_node[node] - {key} | {other}
            runs[other] = Unit(runs[other].kerbs + runs.pop(key).kerbs, False, run.frequency)
            minutes[other] += size
            heapq.heappush(queue, (minutes[other], other))
    return list(runs.values())


def _most_minutes(town: Town, kerbs: Sequence[int], settings: Settings) -> float:
    lone = town.network.length(kerb for kerb in kerbs if opposite(kerb) not in kerbs)
    sweepers = settings.sweepers
    return sweepers.sweeping_minutes(sum(map(town.load, kerbs))) + sweepers.walking_minutes(lone)


def _differs(town: Town, one: Unit, other: Unit) -> bool:
    edges = town.network.edges
    return {edges[edge_of(k)].street for k in one.kerbs}.isdisjoint(
        edges[edge_of(k)].street for k in other.kerbs
    )
