"""Finds the subtour constraints that a fractional solution breaks.

As much flows into a set of stops as out of it, so directions can be ignored: a set is violated
when the flow across its border, in and out together, is below 2.
"""

from pipeline.solvers.tsp.tour import Floats, Ints

_VIOLATED_BELOW = 2 - 1e-4
_WHOLE = 1 - 1e-7


class _ShrunkGraph:
    """An undirected graph whose nodes stand for sets of stops; it notes violated ones."""

    def __init__(self, size: int, tails: Ints, heads: Ints, flow: Floats) -> None:
        self.links: dict[int, dict[int, float]] = {stop: {} for stop in range(size)}
        self.members = {stop: [stop] for stop in range(size)}
        self.violated: list[list[int]] = []
        for a, b, amount in zip(tails.tolist(), heads.tolist(), flow.tolist(), strict=True):
            self.links[a][b] = self.links[b][a] = self.links[a].get(b, 0) + amount

    def merge(self, kept: int, gone: int) -> None:
        links = self.links
        for other, amount in links.pop(gone).items():
            del links[other][gone]
            if other != kept:
                links[kept][other] = links[other][kept] = links[kept].get(other, 0) + amount
        self.members[kept] = self.members[kept] + self.members.pop(gone)
        if len(links) > 1 and sum(links[kept].values()) < _VIOLATED_BELOW:
            self.violated.append(self.members[kept])

    def shrink_whole_links(self) -> None:
        """Padberg and Rinaldi's rule: merging across a link of 1 never hides every violation."""
        for node in list(self.links):
            while links := self.links.get(node):
                heaviest = max(links, key=links.__getitem__)
                if links[heaviest] < _WHOLE:
                    break
                self.merge(node, heaviest)

    def merge_last_of_adjacency_order(self) -> None:
        """One phase of Stoer and Wagner's minimum cut."""
        pull = dict.fromkeys(self.links, 0.0)
        before = last = -1
        while pull:
            before, last = last, max(pull, key=pull.__getitem__)
            del pull[last]
            for other, amount in self.links[last].items():
                if other in pull:
                    pull[other] += amount
        self.merge(before, last)


def violated_subtours(size: int, tails: Ints, heads: Ints, flow: Floats) -> list[list[int]]:
    """Sets of stops that the flow leaves less than once. Empty only if there is none."""
    graph = _ShrunkGraph(size, tails, heads, flow)
    graph.shrink_whole_links()
    if not graph.violated:
        while len(graph.links) > 2:
            graph.merge_last_of_adjacency_order()
    return graph.violated
