"""Which blocks a segment may join."""

from collections.abc import Sequence

from scipy.cluster.hierarchy import DisjointSet

from pipeline.beats.problem import PartitionProblem
from pipeline.core.arcs import edge_of, opposite
from pipeline.districts.unit import Unit
from pipeline.streets.town import Town


def side_neighbours(
    town: Town, blocks: Sequence[Sequence[Unit]], territory: PartitionProblem
) -> list[set[int]]:
    """Blocks that face each other over a street or a median. Each is given with its scraps.

    The paper's town had only such blocks. Here a run of kerb also neighbours the nearest units,
    and the shortest walks join up whatever is still apart.
    """
    facing = [{_faced(town, kerb) for unit in own for kerb in unit.kerbs} for own in blocks]
    neighbours, groups = [set[int]() for _ in blocks], DisjointSet(range(len(blocks)))

    def join(one: int, other: int) -> None:
        neighbours[one].add(other)
        neighbours[other].add(one)
        groups.merge(one, other)

    for block, links in enumerate(territory.links):
        is_run, nearest = not any(u.closed for u in blocks[block]), min(links.values(), default=0)
        for other, walk in links.items():
            if facing[block] & facing[other] or (is_run and walk == nearest):
                join(block, other)
    walks = ((m, a, b) for a, links in enumerate(territory.links) for b, m in links.items())
    for _, block, other in sorted(walks):
        if not groups.connected(block, other):
            join(block, other)
    return neighbours


def _faced(town: Town, kerb: int) -> tuple[str, int]:
    face = town.face_of.get(opposite(kerb))
    if face is not None and town.face_kinds[face] == "median":
        return "median", face
    return "street", edge_of(kerb)
