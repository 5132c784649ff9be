"""Finds where the file shows that its own edge, and no real dead end, stops a street."""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from pipeline.osm.elements import Elements, Point
from pipeline.osm.footpaths import flat_nodes
from pipeline.osm.model import Way

_ON_THE_EDGE_DEGREES = 1e-6


def find_cut_ends(
    ways: Sequence[Way], elements: Elements, points: Mapping[int, Point]
) -> frozenset[int]:
    """Ends of ways that go on to missing nodes, and dead ends on or beyond the stated bounds."""
    cut = set()
    for way in ways:
        whole = elements.highways[way.id]
        if len(way.nodes) < len(whole.nodes) and way.tags is whole.tags:
            if way.offset:
                cut.add(way.nodes[0])
            if way.nodes[-1] != whole.nodes[-1]:
                cut.add(way.nodes[-1])
    if elements.boxes:
        ids = flat_nodes([way.nodes for way in ways])[0]
        nodes, uses = np.unique(ids, return_counts=True)
        ends = np.array([way.nodes[end] for way in ways for end in (0, -1)])
        is_end = np.isin(nodes, ends)
        ends, uses = nodes[is_end], uses[is_end]
        places = chain.from_iterable(map(points.__getitem__, ends.tolist()))
        lon, lat = np.fromiter(places, float).reshape(-1, 2).T
        inside = np.zeros(len(ends), bool)
        for west, south, east, north in elements.boxes:
            margins = np.minimum.reduce([lon - west, east - lon, lat - south, north - lat])
            inside |= margins > _ON_THE_EDGE_DEGREES
        # Bounds that miss most of the streets are left over from some other download.
        if inside.mean() >= 0.5:
            cut.update(ends[~inside & (uses == 1)].tolist())
    return frozenset(cut)
