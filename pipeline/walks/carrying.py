"""Orders a walk so that its cart fills up as near as can be to where trucks come."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from random import Random

from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget
from pipeline.streets.moves import Move, backwards, load_of

_STRANDED_METRES = 5000
_HOTTEST_METRES = 40


def least_carrying(
    scope: DistrictContext, moves: Sequence[Move], metres: Mapping[int, float], budget: Budget
) -> tuple[list[Move], list[int]]:
    """The walk from the same start, and the moves before which the cart is wheeled out.

    `metres` says how far that is from each node, and lacks those from which it is too far.
    """
    cart, random = scope.settings.sweepers.cart_metres, Random(budget.seed)
    load = {move.kerb: load_of(scope.town, move) for move in moves}

    def rate(walk: list[Move]) -> tuple[float, list[int]]:
        spurs = [metres.get(move.tail, _STRANDED_METRES) for move in walk]
        return _cheapest_drops([load[move.kerb] for move in walk], spurs, cart)

    best = walk = list(moves)
    least, drops = cost, _ = rate(walk)
    tries = budget.pile_moves
    for step in range(tries):
        if least < 1 or budget.is_spent():
            break
        loop = _random_loop(walk, random)
        other = [*walk[: loop.start], *backwards(walk[loop]), *walk[loop.stop :]]
        other_cost, other_drops = rate(other)
        if other_cost <= cost - _HOTTEST_METRES * (1 - step / tries) * math.log(
            1 - random.random()
        ):
            walk, cost = other, other_cost
            if cost < least:
                best, least, drops = walk, cost, other_drops
    return best, [index for index in drops if best[index].tail in metres]


def _random_loop(walk: Sequence[Move], random: Random) -> slice:
    """Turning such loops round, one after another, leads to every order of a closed walk."""
    visits: dict[int, list[int]] = defaultdict(list)
    for index, move in enumerate(walk):
        visits[move.tail].append(index)
    visits[walk[0].tail].append(len(walk))
    repeated = [own for own in visits.values() if len(own) > 1]
    junctions = [own for own in repeated if len(own) > 2]
    chosen = random.choice(junctions if junctions and random.random() < 0.7 else repeated)
    return slice(*sorted(random.sample(chosen, 2)))


def _cheapest_drops(
    loads: Sequence[float], spurs: Sequence[float], cart: float
) -> tuple[float, list[int]]:
    """The least metres of spurs, and where they start. The first move always has a drop."""
    costs, previous = [0.0], [0]
    for end in range(1, len(loads) + 1):
        costs[-1] += spurs[end - 1] + 1e-3
        start = chosen = end - 1
        load = loads[start]
        while start and (load := load + loads[start - 1]) <= cart:
            start -= 1
            if costs[start] < costs[chosen]:
                chosen = start
        costs.append(costs[chosen])
        previous.append(chosen)
    drops = [previous[-1]]
    while drops[-1]:
        drops.append(previous[drops[-1]])
    return costs[-1], drops
