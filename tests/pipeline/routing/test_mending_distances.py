import numpy as np
from scipy.sparse.csgraph import dijkstra

from pipeline.routing.access import TruckAccess
from pipeline.routing.mending_distances import mending_matrix
from tests.support.maps import grid


def test_no_distance_is_too_short_and_those_that_a_mended_route_needs_are_exact():
    town = grid(8, 8).town()
    (yard,) = TruckAccess(town, town.settings, range(len(town.duties))).yards
    states = np.random.default_rng(0).permutation(yard.graph.circuits[0]).tolist()
    places = np.arange(len(states) - 1)
    found = mending_matrix(yard, states, states, {place: [place + 1] for place in places})
    true = dijkstra(yard.moves, indices=[yard.from_depot, yard.from_tip, *states])
    true = true[:, [yard.to_depot, yard.to_tip, *states]]
    is_exact = np.isclose(found, true)
    assert (is_exact | (found > true)).all()
    assert np.isfinite(found).all()
    assert is_exact[:2].all() and is_exact[:, :2].all()
    assert is_exact[places + 2, places + 3].all()
    assert is_exact[true < 300].all()
    assert not is_exact.all()
