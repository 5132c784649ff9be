"""Small territories, and their partitions by brute force."""

import math
from functools import cache
from itertools import combinations
from random import Random

import numpy as np

from pipeline.beats.problem import PartitionProblem
from pipeline.beats.shapes import measure, outermost
from pipeline.model.settings import Sweepers

_SQUARE = np.array([0, 100, 100 + 100j, 100j], np.complex64)


def squares(cells, minutes, walks=None, **sweepers):
    """Blocks of 100 m at these columns and rows. `walks` maps a pair to the walk between them."""
    links = [{} for _ in cells]
    for (a, one), (b, other) in combinations(enumerate(cells), 2):
        if math.dist(one, other) == 1:
            links[a][b] = links[b][a] = (walks or {}).get((a, b), 0.0)
    corners = [_SQUARE + 100 * complex(*cell) for cell in cells]
    return PartitionProblem(
        sweepers=Sweepers(**sweepers),
        sweeping=np.array(minutes, float),
        walking=np.zeros(len(cells)),
        links=links,
        areas=np.full(len(cells), 10_000.0),
        centres=np.array([own.mean() for own in corners], np.complex64),
        extremes=np.array([outermost(own) for own in corners], np.complex64),
        paces=[1],
        commutes=np.zeros((1, len(cells))),
    )


def random_territory(seed, **sweepers):
    """Nine of a 4 by 3 grid's blocks, which need not all be connected."""
    chance = Random(seed)
    cells = sorted(chance.sample([(x, y) for x in range(4) for y in range(3)], 9))
    walks = {pair: chance.choice([0.0, 0.0, 4.0]) for pair in combinations(range(9), 2)}
    return squares(cells, [chance.uniform(40, 220) for _ in cells], walks, **sweepers)


def all_segments(territory):
    sets = (
        c for size in range(len(territory)) for c in combinations(range(len(territory)), size + 1)
    )
    shift = territory.sweepers.max_minutes
    fitting = (measure(territory, c) for c in sets if territory.sweeping[list(c)].sum() <= shift)
    return [segment for segment in fitting if segment.minutes <= shift]


def all_partitions(territory):
    segments = all_segments(territory)

    @cache
    def of(units):
        if not units:
            return [()]
        firsts = [s for s in segments if min(units) in s.units and units.issuperset(s.units)]
        return [(first, *rest) for first in firsts for rest in of(units.difference(first.units))]

    return of(frozenset(range(len(territory))))
