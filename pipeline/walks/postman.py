"""The Chinese postman: the least walking that turns a set of kerbs into one closed walk."""

from collections import Counter
from collections.abc import Iterable, Sequence

from scipy.cluster.hierarchy import DisjointSet

from pipeline.solvers.pairing import cheapest_pairs
from pipeline.streets.moves import Move, metres_of, sweeping, walking
from pipeline.streets.town import Town
from pipeline.streets.walking import Search, WalkingGraph
from pipeline.walks.rings import find_rings


def augment(town: Town, kerbs: Iterable[int], joins: Sequence[Move] = ()) -> list[Move] | None:
    """The kerbs and the walking that makes them Eulerian; None if no walk can join them.

    It is optimal where the kerbs touch. Separate pieces are first joined by a spanning tree,
    which starts from `joins`, and from rings round boulevard crossings where those help.
    """
    sweeps = [sweeping(town.network, kerb) for kerb in kerbs]
    plain = _eulerian(town.walking, sweeps, joins)
    rings = find_rings(town.walking, _pieces([*sweeps, *joins]))
    if plain is None or not rings:
        return plain
    return min(plain, _eulerian(town.walking, sweeps, [*joins, *rings]) or plain, key=metres_of)


def _eulerian(
    graph: WalkingGraph, sweeps: Sequence[Move], joins: Sequence[Move]
) -> list[Move] | None:
    tree = connect(graph, [*sweeps, *joins])
    if tree is None:
        return None
    walks = [*joins, *tree]
    walks += _pair_odd_corners(graph, [*sweeps, *walks])
    return [*sweeps, *_without_needless_returns(sweeps, walks)]


def connect(graph: WalkingGraph, moves: Sequence[Move]) -> list[Move] | None:
    """Walking that joins the moves into one piece, always to the nearest piece next."""
    pieces = _pieces(moves)
    joined = set(pieces.subset(moves[0].tail))
    apart = set(pieces) - joined
    tree: list[Move] = []
    while apart:
        path = graph.path(sorted(joined), apart)
        if path is None:
            return None
        tree += walking(path)
        joined |= pieces.subset(path[-1].head) | {link.head for link in path}
        apart -= joined
    return tree


def _pieces(moves: Sequence[Move]) -> DisjointSet:
    pieces = DisjointSet(node for move in moves for node in (move.tail, move.head))
    for move in moves:
        pieces.merge(move.tail, move.head)
    return pieces


def _pair_odd_corners(graph: WalkingGraph, moves: Sequence[Move]) -> list[Move]:
    degrees = Counter(node for move in moves for node in (move.tail, move.head))
    odd = sorted(node for node, degree in degrees.items() if degree % 2)
    searches: dict[int, Search] = {}
    distances: dict[tuple[int, int], int] = {}
    for index, corner in enumerate(odd[:-1]):
        searches[corner] = graph.search([corner])
        wanted = set(odd[index + 1 :])
        for node, metres in searches[corner].within():
            if node in wanted:
                # Whole numbers keep the blossom algorithm exact.
                distances[corner, node] = round(metres * 100)
                wanted.remove(node)
                if not wanted:
                    break
    return [
        move
        for first, second in cheapest_pairs(odd, distances)
        for move in walking(searches[first].path_to(second))
    ]


def _without_needless_returns(sweeps: Sequence[Move], walks: Sequence[Move]) -> list[Move]:
    """Drop each there-and-back that the matching has made unnecessary."""
    times = Counter(min(move, move.reversed(), key=_order) for move in walks)
    for move in sorted(times, key=lambda move: -move.metres):
        while times[move] >= 2:
            times[move] -= 2
            if _pieces([*sweeps, *times.elements()]).n_subsets > 1:
                times[move] += 2
                break
    return list(times.elements())


def _order(move: Move) -> tuple[int, int]:
    return move.arc or 0, move.tail
