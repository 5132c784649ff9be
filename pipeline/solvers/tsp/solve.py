"""Chooses the back end, and gives each the same clean problem."""

import numpy as np

from pipeline.core.errors import SolverError
from pipeline.core.search import Recorder, Searched
from pipeline.model.settings import Effort, TspBackend
from pipeline.solvers.tsp import external
from pipeline.solvers.tsp.branch_and_cut import BranchAndCut
from pipeline.solvers.tsp.construct import cheapest_successors, patch
from pipeline.solvers.tsp.params import TspParams
from pipeline.solvers.tsp.tour import Ints, Tour, tour_length
from pipeline.solvers.tsp.transform import from_symmetric, to_symmetric

# Concorde passes tiny problems to a routine that refuses long edges, and LKH needs three nodes.
_FEWEST_STOPS_FOR_EXTERNAL = 8


def require_backend(backend: TspBackend) -> None:
    """Raise SolverError unless the back end is installed, so that a plan can fail at once."""
    if backend != "highs":
        external.find_command(backend)


def solve_atsp(
    distances: Ints,
    *,
    backend: TspBackend = "highs",
    effort: Effort = "normal",
    seed: int = 0,
    deadline: float | None = None,
) -> Tour:
    """The tour of `search_atsp`."""
    found = search_atsp(distances, backend=backend, effort=effort, seed=seed, deadline=deadline)
    return found.result


def search_atsp(
    distances: Ints,
    *,
    backend: TspBackend = "highs",
    effort: Effort = "normal",
    seed: int = 0,
    deadline: float | None = None,
    params: TspParams | None = None,
) -> Searched[Tour]:
    """The shortest closed tour found through all stops. The diagonal is ignored.

    The same arguments give the same tour, unless `deadline`, a `time.time()` value, cuts the
    search short. The best tour so far is then returned. Iterations are descents of 3-opt.
    """
    require_backend(backend)
    distances, recorder = _checked(distances), Recorder()
    if len(distances) < 3:
        length = sum(distances.ravel().tolist())
        recorder.record(length, 0)
        return recorder.finish(Tour(tuple(range(len(distances))), length, length))

    costs = distances.astype(float)
    order = patch(costs, cheapest_successors(costs))
    # An arc longer than a whole tour is never driven. Capping it keeps the solvers' numbers small.
    known_length = tour_length(distances, order)
    capped = np.minimum(distances, min(known_length + 1, int(distances.max())))

    bound: int | None = None
    if backend == "highs" or len(distances) < _FEWEST_STOPS_FOR_EXTERNAL:
        solver = BranchAndCut(capped, effort, seed, deadline, params)
        solver.run()
        order, bound, recorder = solver.search.best, solver.bound, solver.search.recorder
    else:
        problem = to_symmetric(capped, known_length)
        nodes = external.solve_symmetric(backend, problem.weights, effort, seed, deadline)
        if nodes is not None:
            found = from_symmetric(nodes, len(distances))
            if found is None:
                raise SolverError("solver.invalid_tour", solver=external.NAMES[backend])
            order = min(found, order, key=lambda stops: tour_length(distances, stops))
            if backend == "concorde" and problem.exact:
                bound = tour_length(distances, order)

    start, length = order.index(0), tour_length(distances, order)
    recorder.record(length, 0)
    return recorder.finish(Tour((*order[start:], *order[:start]), length, bound))


def _checked(distances: Ints) -> Ints:
    """A copy with a zero diagonal."""
    if distances.ndim != 2 or distances.shape[0] != distances.shape[1]:
        raise ValueError("Distances must be a square matrix.")
    distances = distances.astype(np.int64, casting="safe")
    np.fill_diagonal(distances, 0)
    if (distances < 0).any():
        raise ValueError("Distances must not be negative.")
    return distances
