"""Colours for beats, such that neighbours differ."""

from collections import defaultdict
from collections.abc import Sequence

import shapely

from pipeline.plan import Beat

# Okabe and Ito's colour-blind-safe set without its black and yellow, and two of Paul Tol's.
PALETTE = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933",
)  # fmt: skip


def colour_numbers(beats: Sequence[Beat]) -> dict[str, int]:
    """The lowest number for each beat that no beat with a touching bounding box has."""
    boxes = []
    for beat in beats:
        xs, ys = zip(*(point for polygon in beat.shape for point in polygon[0]), strict=True)
        boxes.append(shapely.box(min(xs), min(ys), max(xs), max(ys)))
    neighbours: dict[int, list[int]] = defaultdict(list)
    if boxes:
        for one, other in shapely.STRtree(boxes).query(boxes).T.tolist():
            neighbours[one].append(other)
    numbers: dict[int, int] = {}
    for index in range(len(beats)):
        taken = {numbers.get(other) for other in neighbours[index]}
        numbers[index] = next(n for n in range(len(taken) + 1) if n not in taken)
    return {beats[index].id: number for index, number in numbers.items()}


def beat_colours(beats: Sequence[Beat]) -> dict[str, str]:
    return {beat: PALETTE[n % len(PALETTE)] for beat, n in colour_numbers(beats).items()}
