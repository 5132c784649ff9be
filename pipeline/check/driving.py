"""Holds a drive against the traffic rules."""

from collections.abc import Sequence

from pipeline.streets.turns import TrafficRules


def illegal_arc(rules: TrafficRules, arcs: Sequence[int]) -> int | None:
    """The first arc at which a drive breaks a rule."""
    lengths = {len(path) for path in rules.banned}
    for index, arc in enumerate(arcs):
        if not rules.open[arc] or (index and arc not in rules.exits(arcs[index - 1])):
            return arc
        if any(tuple(arcs[index : index + length]) in rules.banned for length in lengths):
            return arc
    return None
