"""Holds a drive against the traffic rules."""

from collections.abc import Sequence

from pipeline.streets.turns import TrafficRules


def illegal_arc(rules: TrafficRules, arcs: Sequence[int]) -> int | None:
    """The first arc at which a drive breaks a rule."""
    lengths, drive = set(map(len, rules.banned)), tuple(arcs)
    for index, arc in enumerate(drive):
        if not rules.open[arc] or (index and arc not in rules.exits(drive[index - 1])):
            return arc
        for length in lengths:
            if drive[index : index + length] in rules.banned:
                return arc
    return None
