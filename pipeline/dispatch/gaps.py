"""Estimates, made once for many blocks, of what sweeping each takes and how far apart they lie."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.core.arcs import opposite
from pipeline.core.arrays import Floats
from pipeline.model.plan import Plan
from pipeline.model.settings import Sweepers
from pipeline.model.shifts import kerbs_by_block
from pipeline.streets.town import Town

_LONGEST_WALK_METRES = 1200


def arcs_of_blocks(town: Town, plan: Plan) -> dict[str, list[int]]:
    kerbs = kerbs_by_block(plan)
    return {block: [town.arc_of_kerb[kerb.id] for kerb in own] for block, own in kerbs.items()}


def work_minutes(town: Town, arcs: Sequence[int], sweepers: Sweepers, *, closed: bool) -> float:
    """A run includes the walk back along each street of which it has only one side."""
    lone = [] if closed else [arc for arc in arcs if opposite(arc) not in arcs]
    sweeping = sweepers.sweeping_minutes(sum(map(town.load, arcs)))
    return sweeping + sweepers.walking_minutes(town.network.length(lone))


def gap_minutes(
    town: Town, blocks: Sequence[str], arcs: Mapping[str, Sequence[int]], sweepers: Sweepers
) -> Floats:
    """The walk from each block to each other and back: 0 where they touch, infinite if far."""
    nodes = [{town.network.tail(a ^ end) for a in arcs[b] for end in (0, 1)} for b in blocks]
    blocks_at: dict[int, list[int]] = defaultdict(list)
    for index, own in enumerate(nodes):
        for node in own:
            blocks_at[node].append(index)
    metres = np.full((len(blocks), len(blocks)), np.inf)
    for index, own in enumerate(nodes):
        nearest: dict[int, float] = {}
        for node, distance in town.walking.search(own).within(_LONGEST_WALK_METRES):
            for other in blocks_at.get(node, ()):
                nearest.setdefault(other, distance)
        metres[index, list(nearest)] = list(nearest.values())
    return np.asarray(metres * sweepers.walking_minutes(2))
