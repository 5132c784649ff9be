"""Segments of up to eight blocks, and the set-partition MIP that picks among them."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import highspy
import numpy as np

from pipeline.beats.problem import PartitionProblem
from pipeline.beats.shapes import joined
from pipeline.core.arcs import edge_of, opposite
from pipeline.core.arrays import Floats
from pipeline.districts.unit import Unit
from pipeline.solvers.mip import add_columns, new_model
from pipeline.streets.town import Town

MOST_BLOCKS = 8
LARGEST_HULL_OVER_AREA = 1.5

Segment = tuple[int, ...]


@dataclass(frozen=True)
class Partition:
    """`beats` is empty where the step failed; `outcome` says how it ended."""

    outcome: str
    beats: Sequence[Segment] = ()


def side_neighbours(
    town: Town, units: Sequence[Unit], territory: PartitionProblem
) -> list[set[int]]:
    """Blocks that face each other over a street or a median. A run neighbours all it touches."""
    facing: dict[int, set[int]] = defaultdict(set)
    for index, unit in enumerate(units):
        for kerb in unit.kerbs:
            face = town.face_of.get(opposite(kerb))
            over_median = face is not None and town.face_kinds[face] == "median"
            facing[index].add(~face if over_median and face is not None else edge_of(kerb))
    neighbours: list[set[int]] = [set() for _ in units]
    for index, links in enumerate(territory.links):
        near = {other for other in links if facing[index] & facing[other]}
        if not (near and units[index].closed):
            near |= {other for other in links if links[other] == min(links.values())}
        for other in near:
            neighbours[index].add(other)
            neighbours[other].add(index)
    return neighbours


def grow(
    neighbours: Sequence[set[int]], minutes: Sequence[float], longest: float
) -> Iterator[dict[Segment, float]]:
    """All connected sets that fit a shift, with their minutes: those of one block, then of two."""
    level: dict[Segment, float] = {(block,): own for block, own in enumerate(minutes)}
    for _ in range(MOST_BLOCKS - 1):
        yield level
        level = {
            tuple(sorted((*segment, block))): total + minutes[block]
            for segment, total in level.items()
            for block in set[int]().union(*(neighbours[member] for member in segment))
            if block not in segment and total + minutes[block] <= longest
        }
    yield level


def compact(
    territory: PartitionProblem, segments: Sequence[Segment]
) -> tuple[list[Segment], Floats]:
    """Those that pass the hull filter, with the town's score: hull area minus area."""
    members = np.array(segments)
    outline = territory.extremes[members[:, 0]]
    for column in members.T[1:]:
        outline = joined(outline, territory.extremes[column])
    outline = outline - outline[:, :1]
    hulls = (outline.conj() * np.roll(outline, -1, axis=1)).imag.sum(axis=1) / 2
    areas = territory.areas[members].sum(axis=1)
    kept = np.flatnonzero(hulls <= LARGEST_HULL_OVER_AREA * areas).tolist()
    return [segments[k] for k in kept], np.maximum(hulls - areas, 0)[kept] / 10_000


def partition(
    territory: PartitionProblem, neighbours: Sequence[set[int]], seconds: float
) -> Partition:
    """Adds one size of segment at a time, until the model is feasible."""
    deadline, sweepers, minutes = time.time() + seconds, territory.sweepers, territory.work(0)
    pool: list[Segment] = []
    scores: list[float] = []
    # The town's cap was its staff. This one is the most that the window allows, so it never binds.
    cap = math.floor(minutes.sum() / sweepers.min_minutes)
    for level in grow(neighbours, minutes.tolist(), sweepers.max_minutes):
        fitting = [segment for segment, total in level.items() if total >= sweepers.min_minutes]
        if not fitting:
            continue
        new, new_scores = compact(territory, fitting)
        pool, scores = pool + new, scores + new_scores.tolist()
        if len({block for segment in pool for block in segment}) == len(territory):
            found = _solve(pool, scores, len(territory), cap, deadline - time.time())
            if found is not None:
                return found
    homeless = len(territory) - len({block for segment in pool for block in segment})
    return Partition(f"infeasible: {homeless} blocks in no segment" if homeless else "infeasible")


def _solve(
    pool: Sequence[Segment], scores: Sequence[float], blocks: int, cap: int, seconds: float
) -> Partition | None:
    """None where these segments are proven not to be enough."""
    model = new_model([1] * blocks + [0], [1] * blocks + [cap])
    add_columns(model, scores, [(*segment, blocks) for segment in pool])
    columns = np.arange(len(pool), dtype=np.int32)
    model.changeColsIntegrality(len(pool), columns, np.ones(len(pool), np.uint8))
    model.setOptionValue("time_limit", max(seconds, 0.01))
    model.run()
    status = model.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return None
    if model.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return Partition("timed out")
    chosen = list(compress(pool, (value > 0.5 for value in model.getSolution().col_value)))
    is_optimal = status == highspy.HighsModelStatus.kOptimal
    return Partition("optimal" if is_optimal else "feasible at the time limit", chosen)
