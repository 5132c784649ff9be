"""The way on foot from each node to the nearest place where trucks come."""

from collections.abc import Sequence

from pipeline.routing.access import TruckAccess
from pipeline.streets.moves import Move, metres_of, walking
from pipeline.streets.town import Town

_USUAL_METRES, _FURTHEST_METRES = 250, 1000
_RARE_SHARE = 0.02


class Exits:
    def __init__(
        self, town: Town, access: TruckAccess, kerbs: Sequence[int], limit: float | None
    ) -> None:
        """With no `limit`, carts go far only where much would be stranded, as in an old town."""
        self._town, self._access = town, access
        self._paths: dict[int, list[Move] | None] = {}
        self._furthest = _FURTHEST_METRES if limit is None else limit
        self._limit = _USUAL_METRES if limit is None else limit
        network = town.network
        beyond = (
            kerb
            for kerb in kerbs
            if self.path(network.tail(kerb)) is None and self.path(network.head(kerb)) is None
        )
        if network.length(beyond) > _RARE_SHARE * network.length(kerbs):
            self._limit = self._furthest

    def path(self, node: int) -> list[Move] | None:
        """Empty where trucks come to the node itself, and None where they are too far away."""
        if node not in self._paths:
            search = self._town.walking.search([node])
            served = (n for n, _ in search.within(self._furthest) if self._access.yard_of(n))
            found = next(served, None)
            self._paths[node] = None if found is None else walking(search.path_to(found))
        path = self._paths[node]
        return None if path is None or metres_of(path) > self._limit else path
