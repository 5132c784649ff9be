"""Colours for beats and for machines, such that neighbours differ."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import shapely

from pipeline.model.plan import Beat, Line

# Okabe and Ito's colour-blind-safe set without its black and yellow, and two of Paul Tol's.
PALETTE = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933",
)  # fmt: skip
_MACHINE_OVER_BEATS = "#882255"
_ACROSS_A_BOULEVARD_DEGREES = 0.0006


def colour_numbers(beats: Sequence[Beat]) -> dict[str, int]:
    """An index into PALETTE for each beat: one that its neighbours lack, and the least used."""
    areas = [shapely.MultiPolygon([(rings[0], rings[1:]) for rings in b.shape]) for b in beats]
    return dict(zip((beat.id for beat in beats), _apart(areas), strict=True))


def machine_numbers(swept: Mapping[str, Sequence[Line]]) -> dict[str, int]:
    """The same for machines, given the lines that each sweeps."""
    areas = [shapely.MultiLineString(own).convex_hull for own in swept.values()]
    return dict(zip(swept, _apart(areas), strict=True))


def _apart(areas: Sequence[Any]) -> list[int]:
    neighbours: dict[int, list[int]] = defaultdict(list)
    if areas:
        near = shapely.STRtree(areas).query(areas, "dwithin", distance=_ACROSS_A_BOULEVARD_DEGREES)
        for one, other in near.T.tolist():
            neighbours[one].append(other)
    numbers: dict[int, int] = {}
    used: Counter[int] = Counter()
    for index in sorted(range(len(areas)), key=lambda index: -len(neighbours[index])):
        around = Counter(numbers.get(other) for other in neighbours[index])
        numbers[index] = min((around[n], used[n], n) for n in range(len(PALETTE)))[-1]
        used[numbers[index]] += 1
    return [numbers[index] for index in range(len(areas))]


def beat_colours(beats: Sequence[Beat]) -> dict[str, str]:
    return {beat: PALETTE[number] for beat, number in colour_numbers(beats).items()}


def machine_colours(swept: Mapping[str, Sequence[Line]], *, over_beats: bool) -> dict[str, str]:
    """Over beats, whose colours they would be lost in, all machines share a dark one."""
    if over_beats:
        return dict.fromkeys(swept, _MACHINE_OVER_BEATS)
    return {crew: PALETTE[number] for crew, number in machine_numbers(swept).items()}
