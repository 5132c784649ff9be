"""The fewest piles that could serve some walks, in whatever order their streets are taken.

A walk passes through any set of its nodes half as often as it has moves across the set's border.
Each pass, and each drop inside, makes room for one cartload of the kerbs that touch the set.
That gives a linear programme with a row for each set tried.
"""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from pipeline.core.arrays import Floats, Ints
from pipeline.districts.context import DistrictContext
from pipeline.model.plan import Beat
from pipeline.piles.cover import Round
from pipeline.piles.retracing import round_of_beat
from pipeline.solvers.mip import new_model

_CENTRES_PER_WALK = 40
_ROUNDING = 1e-6


def piles_bound(scope: DistrictContext, beats: Sequence[Beat]) -> int:
    """No plan in which these beats sweep and walk the same streets has fewer piles."""
    rounds = [walk for beat in beats if (walk := round_of_beat(scope.town, beat))]
    return fewest_piles(rounds, scope.access.within_reach, scope.settings.sweepers.cart_metres)


def fewest_piles(
    rounds: Sequence[Round], reach: Callable[[int], Iterable[int]], cart: float
) -> int:
    """`reach` gives the places from which a pile serves a node. The rounds' starts are ignored."""
    places: dict[int, int] = {}
    model = new_model([], [])
    for walk in (walk for walk in rounds if sum(walk.loads) > _ROUNDING * cart):
        nodes, tails = np.unique(walk.nodes, return_inverse=True)
        near = [[places.setdefault(p, len(places)) for p in reach(n)] for n in nodes.tolist()]
        columns = np.unique(np.concatenate(near))
        serves = np.zeros((len(nodes), len(columns)), bool)
        for node, own in enumerate(near):
            serves[node, np.searchsorted(columns, own)] = True
        loads = np.array(walk.loads) / cart
        drops, needed = _rows(_crowded_sets(tails, loads), tails, loads, serves)
        rows, new = sparse.csr_array(drops), len(places) - model.getNumCol()
        nothing, no_limit = np.array([], np.int32), np.full(len(needed), np.inf)
        model.addCols(
            new, np.ones(new), np.zeros(new), np.ones(new), 0, nothing, nothing, np.ones(0)
        )
        model.addRows(
            len(needed), needed, no_limit, rows.nnz, rows.indptr, columns[rows.indices], rows.data
        )
    model.run()
    return max(0, math.ceil(model.getObjectiveValue() - 1e-4))


def _excess(sets: NDArray[np.bool_], tails: Ints, loads: Floats) -> Floats:
    """The cartloads that touch each set, less the passes through it."""
    leaves, enters = sets[..., tails], sets[..., np.roll(tails, -1)]
    return np.asarray((leaves | enters) @ loads - (enters & ~leaves).sum(axis=-1) - _ROUNDING)


def _crowded_sets(tails: Ints, loads: Floats) -> NDArray[np.bool_]:
    """All nodes, and round some centres the fewest that need one drop, and that need two."""
    count, heads = int(tails.max()) + 1, np.roll(tails, -1)
    graph = sparse.csr_array((loads + _ROUNDING, (tails, heads)), shape=(count, count))
    centres = np.unique(tails[:: math.ceil(len(tails) / _CENTRES_PER_WALK)])
    away = dijkstra(graph, directed=False, indices=centres)
    ranks = np.argsort(np.argsort(away, kind="stable"))
    cells = ranks + count * np.arange(len(centres))[:, None]
    first, last = (
        end(cells[:, tails], cells[:, heads]).ravel() for end in (np.minimum, np.maximum)
    )
    gained = np.bincount(first, np.tile(loads - 0.5, len(centres)), cells.size)
    excess = (gained + np.bincount(last, None, cells.size) / 2).reshape(cells.shape).cumsum(axis=1)
    over = excess[:, None] > np.array([[0.01], [1.01]])
    sets = [np.ones(count, bool), *(ranks[:, None] <= over.argmax(axis=2)[..., None])[over.any(2)]]
    return np.array(list({own.tobytes(): own for own in sets}.values()))


def _rows(
    sets: NDArray[np.bool_], tails: Ints, loads: Floats, serves: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """The drops that a pile at each place gives each set, and the drops that each set needs."""
    heads, excess = np.roll(tails, -1), _excess(sets, tails, loads)[:, None]
    # Drops at both ends of a move within one junction only make room for that move's own load.
    inside = (sets[:, tails] & sets[:, heads]) * (1 - loads)
    room = sets[:, tails] @ serves[tails].astype(float) - inside @ (serves[tails] & serves[heads])
    # Mixed-integer rounding, since piles are whole.
    needed = np.ceil(excess)
    drops = np.floor(room) + np.minimum(1, room % 1 / (excess - needed + 1))
    return np.clip(drops, 0, needed), needed.ravel()
