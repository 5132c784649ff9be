"""Mends the straight cuts between districts, which strand streets on the wrong side."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from scipy.cluster.hierarchy import DisjointSet

from pipeline.districts.district import District
from pipeline.streets.town import Town

_FURTHEST_METRES = 2000
_LARGEST_SHARE = 0.2
"""Of a district's kerb. More than this stays, so that districts remain about equal."""


def mend_seams(town: Town, districts: Sequence[District]) -> list[District]:
    """Streets that touch no others of their district join the one that is nearest on foot."""
    if len(districts) < 2:
        return list(districts)
    units = [unit for district in districts for unit in district.units]
    homes = [number for number, district in enumerate(districts) for _ in district.units]
    metres = [town.network.length(unit.kerbs) for unit in units]
    nodes = [unit.nodes(town) for unit in units]
    at_node: dict[int, list[int]] = defaultdict(list)
    groups = DisjointSet(range(len(units)))
    for unit, own in enumerate(nodes):
        for node in own:
            for other in at_node[node]:
                if homes[other] == homes[unit]:
                    groups.merge(unit, other)
            at_node[node].append(unit)

    def size(group: set[int]) -> tuple[float, int]:
        return sum(metres[unit] for unit in sorted(group)), min(group)

    largest = _LARGEST_SHARE * sum(metres) / len(districts)
    for _, first in sorted(map(size, groups.subsets())):
        group = groups.subset(first)
        if size(group)[0] > largest or len(group) == homes.count(homes[first]):
            continue
        search = town.walking.search(node for unit in group for node in nodes[unit])
        met = (u for node, _ in search.within(_FURTHEST_METRES) for u in at_node.get(node, ()))
        if (host := next((unit for unit in met if unit not in group), None)) is not None:
            for unit in group:
                homes[unit] = homes[host]
            groups.merge(first, host)
    return [
        replace(district, units=tuple(u for u, h in zip(units, homes, strict=True) if h == number))
        for number, district in enumerate(districts)
    ]
