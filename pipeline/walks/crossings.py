"""How many streets a sweeper crosses between one move and the next."""

from pydantic import Field

from pipeline.core.arcs import opposite
from pipeline.core.search import Params
from pipeline.streets.moves import Move
from pipeline.streets.network import Network


class TidyParams(Params):
    """What makes a walk awkward, counted in streets crossed."""

    leaving_the_kerb: float = Field(0.6, ge=0, description="To stop or start sweeping.")
    turning_back: float = Field(0.3, ge=0, description="On to the same street's other side.")


class Crossings:
    def __init__(self, network: Network, params: TidyParams | None = None) -> None:
        self._network, self.params = network, params or TidyParams()
        self._fans: dict[int, list[int]] = {}

    def between(self, arrival: Move, departure: Move) -> float:
        """Nothing where the kerb simply goes on round its block."""
        if arrival.kerb is None or departure.kerb is None:
            return self.params.leaving_the_kerb * (arrival.kerb != departure.kerb)
        streets = self.streets_at(departure.tail)
        apart = (self.corner(arrival.reversed()) - self.corner(departure)) % streets
        turns_back = streets > 1 and arrival.kerb == opposite(departure.kerb)
        return min(apart, streets - apart) + self.params.turning_back * turns_back

    def streets_at(self, node: int) -> int:
        return len(self._network.leaving[node])

    def corner(self, move: Move) -> int:
        """Corner `k` of a junction lies between its streets `k` and `k + 1`, anticlockwise."""
        return self._fan(move.tail).index(move.arc or 0) - (move.kerb != move.arc)

    def _fan(self, node: int) -> list[int]:
        if node not in self._fans:
            self._fans[node] = sorted(self._network.leaving[node], key=self._network.first_heading)
        return self._fans[node]
