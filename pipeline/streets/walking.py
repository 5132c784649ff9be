"""Where a sweeper with a cart may walk."""

import heapq
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from pipeline.core.arcs import opposite
from pipeline.osm.classes import is_bridge
from pipeline.streets.faces import Face
from pipeline.streets.kerbs import Duty
from pipeline.streets.network import Network

_LONGEST_CROSSING_METRES = 30


@dataclass(frozen=True, slots=True)
class Link:
    """A way on foot from one node to the next: an arc, or None straight across a median."""

    tail: int
    head: int
    metres: float
    arc: int | None

    def __reduce__(self) -> tuple[type["Link"], tuple[object, ...]]:
        return Link, (self.tail, self.head, self.metres, self.arc)  # The default is much slower.

    def reversed(self) -> "Link":
        return Link(
            self.head, self.tail, self.metres, None if self.arc is None else opposite(self.arc)
        )


class Search:
    """Dijkstra's search from some nodes, which goes only as far as it is read."""

    def __init__(self, links: Sequence[Sequence[Link]], sources: Iterable[int]) -> None:
        self._links = links
        self.metres = dict.fromkeys(sources, 0.0)
        self._via: dict[int, Link] = {}

    def within(self, limit: float = math.inf) -> Iterator[tuple[int, float]]:
        """Nodes and their distances, nearest first."""
        best, heap = self.metres, sorted((0.0, node) for node in self.metres)
        while heap:
            metres, node = heapq.heappop(heap)
            if metres > best[node]:
                continue
            yield node, metres
            for link in self._links[node]:
                further = metres + link.metres
                if further <= limit and further < best.get(link.head, math.inf):
                    best[link.head] = further
                    self._via[link.head] = link
                    heapq.heappush(heap, (further, link.head))

    def path_to(self, node: int) -> list[Link]:
        path = []
        while node in self._via:
            path.append(self._via[node])
            node = path[-1].tail
        return path[::-1]


class WalkingGraph:
    """Of the edges that are duplicates, only the `passable` ones are walked."""

    def __init__(
        self,
        network: Network,
        duties: Sequence[Duty],
        medians: Iterable[Face],
        passable: Collection[int] = (),
    ) -> None:
        self._links: list[list[Link]] = [[] for _ in network.points]
        links, is_safe = self._links, network.safe_on_foot
        for index, edge in enumerate(network.edges):
            left, right = duties[2 * index], duties[2 * index + 1]
            is_copy = left.reason == right.reason == "duplicate" and index not in passable
            if (is_safe[index] and not is_copy) or "manual" in (left.service, right.service):
                links[edge.tail].append(Link(edge.tail, edge.head, edge.metres, 2 * index))
                links[edge.head].append(Link(edge.head, edge.tail, edge.metres, 2 * index + 1))
        for median in medians:
            self._add_crossings(network, duties, median)

    def search(self, sources: Iterable[int]) -> Search:
        return Search(self._links, sources)

    def links_from(self, node: int) -> Sequence[Link]:
        return self._links[node]

    def near(self, node: int, limit: float) -> dict[int, float]:
        return dict(self.search([node]).within(limit))

    def path(
        self, sources: Iterable[int], targets: Collection[int], limit: float = math.inf
    ) -> list[Link] | None:
        search = self.search(sources)
        found = next((node for node, _ in search.within(limit) if node in targets), None)
        return None if found is None else search.path_to(found)

    def _add(self, link: Link) -> None:
        self._links[link.tail].append(link)
        self._links[link.head].append(link.reversed())

    def _add_crossings(self, network: Network, duties: Sequence[Duty], median: Face) -> None:
        """Join corners that face each other over a median where no street goes across."""
        nodes = sorted(
            {
                node
                for arc in median.arcs
                if duties[opposite(arc)].service == "manual"
                and not is_bridge(network.edge(arc).tags)
                for node in (network.tail(arc), network.head(arc))
            }
        )
        places = dict(zip(nodes, network.xy[nodes].tolist(), strict=True))
        for node in nodes:
            if network.street_degree(node) < 3:
                continue
            gaps = sorted((math.dist(places[node], places[n]), n) for n in nodes if n != node)
            facing = [gap for gap in gaps if gap[0] <= _LONGEST_CROSSING_METRES]
            unreached = {other for _, other in facing}
            for reached, _ in self.search([node]).within(3 * _LONGEST_CROSSING_METRES):
                unreached.discard(reached)
                if not unreached:
                    break
            across = [gap for gap in facing if gap[1] in unreached]
            if across and across[0][0] > 1:
                metres, other = across[0]
                self._add(Link(node, other, metres, None))
