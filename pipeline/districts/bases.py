"""The walk between the bases where sweepers clock in and the streets."""

import math
from collections.abc import Iterable

from pipeline.core.errors import InputError
from pipeline.model.settings import Settings
from pipeline.streets.moves import Move, walking
from pipeline.streets.town import Town

_FURTHEST_FROM_A_STREET_METRES = 1000
_LARGEST_SHARE_OF_SHIFT = 0.5


class Bases:
    """Times are minutes there and back. A base of None means whichever is nearest."""

    def __init__(self, town: Town, settings: Settings) -> None:
        self._sweepers = settings.sweepers
        self.longest = settings.sweepers.max_minutes * _LARGEST_SHARE_OF_SHIFT
        self._searches = {}
        limit = self.longest / 2 / settings.sweepers.walking_minutes(1)
        duties = town.duties if settings.bases else ()
        swept = [arc for arc, duty in enumerate(duties) if duty.service == "manual"]
        nodes = sorted({town.network.tail(arc) for arc in swept})
        for base in settings.bases if nodes else ():
            if not (own_side := town.this_side_of_walls(base.at, nodes)):
                raise InputError("streets.base_walled_off", base=base.name)
            node, metres = town.network.nearest_node(base.at, own_side)
            if not metres <= _FURTHEST_FROM_A_STREET_METRES:
                raise InputError("planning.base_off_map", base=base.name)
            search = town.walking.search([node])
            for _ in search.within(limit):
                pass
            self._searches[base.name] = search

    def minutes(self, node: int, base: str) -> float:
        return 2 * self._sweepers.walking_minutes(self._searches[base].metres.get(node, math.inf))

    def nearest(self, nodes: Iterable[int], base: str | None = None) -> tuple[float, str | None]:
        """The shortest commute to any of the nodes, and its base; None if all are too far."""
        names = [base] if base else list(self._searches)
        best = min(((self.minutes(n, name), name) for n in nodes for name in names), default=None)
        if best is None:
            return 0, None
        return best if best[0] < math.inf else (self.longest, None)

    def path(self, base: str, node: int) -> list[Move]:
        return walking(self._searches[base].path_to(node))
