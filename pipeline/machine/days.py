"""Chooses the days for kerbs that are due so many times, so that each day has as much work."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from pipeline.core.arcs import edge_of, is_backward, opposite
from pipeline.core.arrays import Floats, Ints
from pipeline.machine.jobs import Window, window_of
from pipeline.model.calendar import Days, Visit
from pipeline.model.needs import Need
from pipeline.streets.town import Town

Visits: TypeAlias = tuple[Visit, ...]

_LEAST_MINUTES = 30
"""Less work than this is not worth a day of its own."""
_LEVELLING_STEPS = 400
_DIRECTIONS = np.exp(1j * np.linspace(0, 2 * np.pi, 16, endpoint=False))


def choose_visits(
    town: Town, needs: Mapping[int, Need], minutes: Mapping[int, float], *, sides_apart: bool
) -> dict[int, Visits]:
    """Each set of days gets a compact part of the town. `minutes` is each kerb's work."""
    groups: dict[int, list[int]] = defaultdict(list)
    for kerb, need in needs.items():
        groups[id(need)].append(kerb)
    chosen: dict[int, Visits] = {}
    load = np.zeros(len(town.settings.cycle.days) + 1)
    for kerbs in sorted(groups.values(), key=lambda own: len(needs[own[0]].choices)):
        choices, weights = needs[kerbs[0]].choices, np.array([minutes[kerb] for kerb in kerbs])
        days = np.array([np.bincount([v.day for v in own], minlength=len(load)) for own in choices])
        shares = _shares(load, days, float(weights.sum()))
        used = np.flatnonzero(shares)
        points = town.network.middles[edge_of(np.array(kerbs))] @ np.array([1, 1j])
        parts = _cut(points, weights, np.arange(len(kerbs)), shares[used])
        for choice, part in zip(used.tolist(), parts, strict=True):
            chosen |= dict.fromkeys((kerbs[k] for k in part), choices[choice])
            load += days[choice] * weights[part].sum()
    if sides_apart:
        _part_sides(town, needs, chosen)
    return chosen


def programmes_of(chosen: Mapping[int, Visits]) -> dict[Days, dict[Window, list[int]]]:
    """The kerbs that are due in each window, for each set of days that are alike."""
    groups: dict[int, list[int]] = defaultdict(list)
    for kerb, visits in chosen.items():
        groups[id(visits)].append(kerb)
    due: dict[int, set[tuple[Window, int]]] = defaultdict(set)
    for group, kerbs in enumerate(members := list(groups.values())):
        for visit in chosen[kerbs[0]]:
            due[visit.day].add((window_of(visit), group))
    alike: dict[tuple[tuple[Window, int], ...], list[int]] = defaultdict(list)
    for day in sorted(due):
        alike[tuple(sorted(due[day]))].append(day)
    programmes: dict[Days, dict[Window, list[int]]] = {}
    for parts, days in alike.items():
        windows = programmes[tuple(days)] = defaultdict(list)
        for window, group in parts:
            windows[window] += members[group]
    return programmes


def _shares(load: Floats, days: Ints, work: float) -> Floats:
    """Of the work, for each choice of days. It is poured in steps onto the lightest."""
    shares, level = np.zeros(len(days)), load.copy()
    most = max(1, int(work // _LEAST_MINUTES))
    for _ in range(_LEVELLING_STEPS if len(days) > 1 else 1):
        heights = days @ level / np.maximum(days.sum(axis=1), 1)
        if np.count_nonzero(shares) >= most:
            heights[shares == 0] = np.inf
        shares[choice := int(heights.argmin())] += 1
        level += days[choice] * work / _LEVELLING_STEPS
    return np.asarray(shares / shares.sum())


def _cut(
    points: np.typing.NDArray[np.complex128], weights: Floats, members: Ints, shares: Floats
) -> list[Ints]:
    """Compact parts with these shares of the weight, by straight cuts."""
    if len(shares) == 1 or not len(members):
        return [members] * len(shares)
    half, cuts = len(shares) // 2, []
    for direction in _DIRECTIONS:
        order = members[np.argsort((points[members] / direction).real, kind="stable")]
        filled = np.cumsum(weights[order])
        size = int(np.searchsorted(filled, filled[-1] * shares[:half].sum() / shares.sum()))
        cuts.append((order[:size], order[size:]))
    near, far = min(cuts, key=lambda cut: sum(points[s].var() * len(s) for s in cut if len(s)))
    return _cut(points, weights, near, shares[:half]) + _cut(points, weights, far, shares[half:])


def _part_sides(town: Town, needs: Mapping[int, Need], chosen: dict[int, Visits]) -> None:
    """Moves one side to its next free days. Whole blocks move, so that machines can circle them."""
    colours = _chessboard(town, chosen)

    def moves_first(kerb: int) -> tuple[bool, bool]:
        return not colours.get(town.face_of.get(kerb, -1)), is_backward(kerb)

    for kerb in sorted(chosen, key=moves_first):
        taken = {visit.day for visit in chosen.get(opposite(kerb), ())}
        choices = needs[kerb].choices
        present = choices.index(chosen[kerb])
        free = (c for c in choices[present:] + choices[:present] if not _falls_on(c, taken))
        chosen[kerb] = next(free, chosen[kerb])


def _falls_on(visits: Sequence[Visit], days: set[int]) -> bool:
    return any(visit.day in days for visit in visits)


def _chessboard(town: Town, kerbs: Iterable[int]) -> dict[int, bool]:
    """Two colours for the faces beside these kerbs, with neighbours unlike where they can be."""
    colours: dict[int, bool] = {}
    for first in (town.face_of[kerb] for kerb in kerbs if kerb in town.face_of):
        faces = [] if first in colours else [first]
        colours.setdefault(first, False)
        for face in faces:  # grows breadth first
            for arc in town.faces[face].arcs:
                other = town.face_of.get(opposite(arc), face)
                if other not in colours and town.face_kinds[other] == "block":
                    colours[other] = not colours[face]
                    faces.append(other)
    return colours
