"""Orders a walk so that its cart fills up as near as can be to where trucks come."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from pipeline.core.arcs import opposite
from pipeline.core.arrays import Floats, Ints
from pipeline.core.search import Params, Recorder, Searched
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget
from pipeline.solvers.in_place import draw, in_place_kernel, random_state
from pipeline.streets.moves import Move, load_of
from pipeline.walks.numbered import both_ways, first_order


class CarryingParams(Params):
    """Costs are metres of spurs, one way."""

    stranded_metres: float = Field(5000, gt=0, description="For a drop that no spur can save.")
    hottest_metres: float = Field(40, ge=0, description="The temperature, which falls to 0.")
    tries_per_move: int = Field(6, ge=1, description="For each of `Budget.pile_moves`.")


class Carts(NamedTuple):
    """The first three are for each move, both ways round."""

    tail: Ints
    load: Floats
    spur: Floats
    cart: float
    costs: Floats
    previous: Ints
    """For each place of the order last rated, the drop before one there."""


def least_carrying(
    scope: DistrictContext, moves: Sequence[Move], metres: Mapping[int, float], budget: Budget
) -> tuple[list[Move], list[int]]:
    """The result of `search_carrying`."""
    return search_carrying(scope, moves, metres, budget).result


def search_carrying(
    scope: DistrictContext,
    moves: Sequence[Move],
    metres: Mapping[int, float],
    budget: Budget,
    params: CarryingParams | None = None,
) -> Searched[tuple[list[Move], list[int]]]:
    """The walk from the same start, and the moves before which the cart is wheeled out.

    `metres` says how far that is from each node, and lacks those from which it is too far.
    """
    params, recorder, numbered = params or CarryingParams(), Recorder(), both_ways(moves)
    carts = Carts(
        np.array([move.tail for move in numbered], np.int64),
        np.array([load_of(scope.town, move) for move in numbered], float),
        np.array([metres.get(move.tail, params.stranded_metres) for move in numbered], float),
        float(scope.settings.sweepers.cart_metres),
        np.zeros(len(moves) + 1),
        np.zeros(len(moves) + 1, np.int64),
    )
    best, state = first_order(moves), random_state(budget.seed)
    recorder.record(cheapest_drops(carts, best), 0)
    tries = 0 if budget.is_spent() else budget.pile_moves * params.tries_per_move
    tried = _anneal(carts, best.copy(), best, float(params.hottest_metres), tries, state)
    recorder.record(cheapest_drops(carts, best), tried)
    walk, drops = [numbered[k] for k in best], [int(carts.previous[-1])]
    while drops[-1]:
        drops.append(int(carts.previous[drops[-1]]))
    return recorder.finish((walk, [index for index in drops if walk[index].tail in metres]))


@in_place_kernel
def cheapest_drops(carts: Carts, order: Ints) -> float:
    """The least metres of spurs, by dynamic programming. The first move always has a drop."""
    costs = carts.costs
    costs[0] = 0.0
    for end in range(1, len(order) + 1):
        costs[end - 1] += carts.spur[order[end - 1]] + 1e-3
        chosen, load = end - 1, carts.load[order[end - 1]]
        for start in range(end - 2, -1, -1):
            load += carts.load[order[start]]
            if load > carts.cart:
                break
            if costs[start] < costs[chosen]:
                chosen = start
        costs[end], carts.previous[end] = costs[chosen], chosen
    return float(costs[-1])


@in_place_kernel
def _turn(order: Ints, i: int, j: int) -> None:
    for step in range((j - i + 1) // 2):
        low, high = i + step, j - 1 - step
        order[low], order[high] = opposite(order[high]), opposite(order[low])


@in_place_kernel
def _anneal(
    carts: Carts, order: Ints, best: Ints, hottest: float, tries: int, state: NDArray[np.uint64]
) -> int:
    """Turning loops round, one after another, leads to every order. Returns the tries made."""
    size = len(order)
    least = cost = cheapest_drops(carts, order)
    for step in range(tries):
        if least < 1:
            return step
        i = j = int((size + 1) * draw(state))
        node, visits = carts.tail[order[i % size]], 0
        for place in range(size + 1):
            if place != i and carts.tail[order[place if place < size else 0]] == node:
                visits += 1
                j = place if draw(state) * visits < 1 else j
        if not visits:
            continue
        _turn(order, min(i, j), max(i, j))
        other = cheapest_drops(carts, order)
        if other > cost - hottest * (1 - step / tries) * math.log(draw(state)):
            _turn(order, min(i, j), max(i, j))
        elif (cost := other) < least:
            least = cost
            for place in range(size):
                best[place] = order[place]
    return tries
