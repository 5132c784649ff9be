from itertools import combinations

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.solvers.tsp import three_opt
from pipeline.solvers.tsp.tour import tour_length


def plainly_moved(order, a, i, j, pattern):
    order = order[order.index(a) :] + order[: order.index(a)]
    first = order[1:i][:: -1 if pattern & three_opt.A_REVERSED else 1]
    second = order[i:j][:: -1 if pattern & three_opt.B_REVERSED else 1]
    return [a, *(second + first if pattern & three_opt.SWAPPED else first + second), *order[j:]]


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.integers(3, 10))
def test_each_move_gains_what_it_says_and_no_exchange_of_stretches_is_missed(seed, size):
    chance = np.random.default_rng(seed)
    points = chance.integers(0, 1000, (size, 2))
    costs = abs(points[:, None] - points).sum(axis=2) + chance.integers(1, 150, (size, size))
    np.fill_diagonal(costs, 0)
    cycle = three_opt.new_cycle(costs, np.argsort(costs)[:, 1:].copy())
    order = chance.permutation(size).tolist()
    length = three_opt.take(cycle, np.array(order))
    while (move := max((*three_opt.best_move(cycle, a), a) for a in range(size)))[0]:
        gain, i, j, pattern, a = move
        three_opt.make_move(cycle, a, i, j, pattern)
        order, length = plainly_moved(order, a, i, j, pattern), length - gain
        assert cycle.order[:size].tolist() == order
        assert tour_length(costs, order) == length
    for a in order:
        for i, j in combinations(range(2, size + 1), 2):
            assert tour_length(costs, plainly_moved(order, a, i, j, three_opt.SWAPPED)) >= length
