"""Divided streets, whose two sides are the outer kerbs of two lines on the map."""

from functools import cached_property

import numpy as np
import shapely

from pipeline.core.arcs import edge_of
from pipeline.osm.driving import oneway
from pipeline.streets.sides import island_kerbs
from pipeline.streets.town import Town

_WIDEST_MEDIAN_METRES = 70


class Carriageways:
    """Tells the kerbs that face a street's other carriageway, across a median or a wide mall."""

    def __init__(self, town: Town) -> None:
        self._town = town
        self._twins: dict[int, list[int]] = {}

    def is_inner(self, arc: int) -> bool:
        return arc in self._islands or bool(self.twins(arc))

    def twins(self, arc: int) -> list[int]:
        """The edges of the same street that lie straight across from this kerb."""
        if arc not in self._twins:
            self._twins[arc] = self._across(arc) if self._is_one_way(edge_of(arc)) else []
        return self._twins[arc]

    def _across(self, arc: int) -> list[int]:
        network, edge = self._town.network, edge_of(arc)
        middle, street = network.middles[edge], network.edges[edge].street
        outward = network.kerb_points[arc] - middle
        outward /= max(float(np.hypot(*outward)), 1e-9)
        ray = shapely.LineString([middle + outward, middle + outward * _WIDEST_MEDIAN_METRES])
        return [
            other
            for other in network.edge_tree.query(ray, "intersects").tolist()
            if other != edge and street and network.edges[other].street == street
            if self._is_one_way(other)
        ]

    def _is_one_way(self, edge: int) -> bool:
        return bool(oneway(self._town.network.edges[edge].tags))

    @cached_property
    def _islands(self) -> set[int]:
        return island_kerbs(self._town.faces, self._town.face_kinds)
