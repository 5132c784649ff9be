"""The machines' part of a zone's overview: who sweeps which streets."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from pipeline.export.book import labels
from pipeline.export.book.base_map import BaseMap
from pipeline.export.colours import machine_numbers
from pipeline.model.plan import Line

_PENS = ((0, 2.2, 0), (150, 3.4, 0), (0, 1.6, 2), (90, 1, 0), (195, 5, 0), (110, 3, 3.5))
"""Ink, width and dash: a copier keeps these apart."""
_TAGS_EACH = 3


def draw_territories(base: BaseMap, swept: Mapping[str, Sequence[Line]]) -> None:
    """Each machine's streets in a line of their own, named at a few places along the work."""
    numbers = machine_numbers(swept)
    pens = {crew: _PENS[number % len(_PENS)] for crew, number in numbers.items()}
    lines = {crew: [base.frame.line(line) for line in own] for crew, own in swept.items() if own}
    # Widest first, so that a street with two machines shows both.
    for crew in sorted(lines, key=lambda crew: -pens[crew][1]):
        ink, width, dash = pens[crew]
        base.paper.pen(ink, width, dash=dash)
        base.stroke(lines[crew])
    for crew, own in lines.items():
        shares = (np.arange(_TAGS_EACH) + 0.5) / _TAGS_EACH
        spots = shapely.line_interpolate_point(
            shapely.multilinestrings(own), shares, normalized=True
        )
        for spot in shapely.get_coordinates(spots):
            labels.tag(base, spot, crew)
