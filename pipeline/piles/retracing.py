"""Reads a finished beat back as its cart sees it."""

from pipeline.core.arcs import opposite
from pipeline.model.plan import Beat, Line, Step
from pipeline.piles.cover import Round
from pipeline.streets.town import Town


def round_of_beat(town: Town, beat: Beat) -> Round | None:
    """None if its steps do not follow this town's streets."""
    first = next((k for k, step in enumerate(beat.steps) if step.kerbs), None)
    if first is None:
        return None
    steps = (*beat.steps[first:], *beat.steps[:first])
    nodes, loads = [town.network.tail(_swept_arcs(town, steps[0])[0])], list[float]()
    for step in steps:
        if step.kerbs:
            nodes += map(town.network.head, _swept_arcs(town, step))
            loads += (town.load(town.arc_of_kerb[kerb]) for kerb in step.kerbs)
        elif (walked := _nodes_along(town, nodes[-1], step.line)) is None:
            return None
        else:
            nodes += walked
            loads += [0] * len(walked)
    return Round(nodes[:-1], loads, frozenset(nodes)) if nodes[0] == nodes[-1] else None


def _swept_arcs(town: Town, step: Step) -> list[int]:
    kerbs = [town.arc_of_kerb[kerb] for kerb in step.kerbs]
    return kerbs if step.side == "left" else list(map(opposite, kerbs))


def _nodes_along(town: Town, node: int, line: Line) -> list[int] | None:
    network, nodes = town.network, []
    while len(line) > 1:
        for link in town.walking.links_from(node):
            across = (network.points[node], network.points[link.head])
            own = across if link.arc is None else network.line(link.arc)
            if line[: len(own)] == own:
                node, line = link.head, line[len(own) - 1 :]
                nodes.append(node)
                break
        else:
            return None
    return nodes
