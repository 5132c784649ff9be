"""How many streets a sweeper crosses between one move and the next."""

from pipeline.core.arcs import opposite
from pipeline.streets.moves import Move
from pipeline.streets.network import Network

_LEAVING_THE_KERB = 0.6
_TURNING_BACK = 0.3


class Crossings:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._fans: dict[int, list[int]] = {}

    def between(self, arrival: Move, departure: Move) -> float:
        """Nothing where the kerb simply goes on round its block."""
        if arrival.kerb is None or departure.kerb is None:
            return _LEAVING_THE_KERB * (arrival.kerb != departure.kerb)
        streets = len(self._fan(departure.tail))
        apart = (self._corner(arrival.reversed()) - self._corner(departure)) % streets
        turns_back = streets > 1 and arrival.kerb == opposite(departure.kerb)
        return min(apart, streets - apart) + _TURNING_BACK * turns_back

    def _corner(self, move: Move) -> int:
        """Corner `k` of a junction lies between its streets `k` and `k + 1`, anticlockwise."""
        return self._fan(move.tail).index(move.arc or 0) - (move.kerb != move.arc)

    def _fan(self, node: int) -> list[int]:
        if node not in self._fans:
            self._fans[node] = sorted(self._network.leaving[node], key=self._network.first_heading)
        return self._fans[node]
