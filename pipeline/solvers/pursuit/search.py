"""The front door: exact for a few targets, and a beam search for more."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.search import Recorder, Searched
from pipeline.solvers.pursuit.beam import Beam, Order
from pipeline.solvers.pursuit.exact import best_in_order, best_order
from pipeline.solvers.pursuit.model import Goal, Pursuit, PursuitParams, Tour

_USUAL = PursuitParams()


def solve(pursuit: Pursuit, goal: Goal, params: PursuitParams = _USUAL) -> Searched[Tour]:
    """A start and the chances to take, for the most urgent targets that can be met."""
    recorder, starts = Recorder(), pursuit.starts[:, None]
    targets = [
        target
        for target, chances in enumerate(pursuit.targets)
        if np.isfinite(pursuit.in_time(starts, chances[None, :])).any()
    ]
    if len(targets) <= params.exact_up_to:
        orders = [Order(tuple(best_order(pursuit, targets, goal)), np.inf)]
    else:
        orders = _good_orders(pursuit, targets, goal, params)
    tours = []
    for order in orders:
        by = order.last_minute if goal == "finish" else np.inf
        tours.append(best_in_order(pursuit, order.targets, goal, by))
        recorder.record(pursuit.cost(tours[-1], goal)[0])
    return recorder.finish(min(tours, key=lambda tour: pursuit.cost(tour, goal)))


def _good_orders(
    pursuit: Pursuit, targets: Sequence[int], goal: Goal, params: PursuitParams
) -> list[Order]:
    quickest = Beam(pursuit, "finish", params.band_minutes)
    orders = quickest.orders(targets, params.width if goal == "finish" else params.trial_width)
    if not orders and goal != "finish":
        orders = quickest.orders(targets, params.width)
    if not orders:
        possible = _most_urgent(pursuit, quickest, targets, params)
        targets = possible.targets
        orders = [*quickest.orders(targets, params.width)[: params.orders], possible]
    if goal == "finish":
        return orders[: params.orders + 1]
    shortest = Beam(pursuit, goal, params.band_minutes).orders(targets, params.width)
    distinct = {order.targets: order for order in shortest}
    return [*list(distinct.values())[: params.orders], orders[0]]


def _most_urgent(
    pursuit: Pursuit, beam: Beam, targets: Sequence[int], params: PursuitParams
) -> Order:
    """Takes as many of the most urgent as fit, and then each other one that still does."""
    ranked = sorted(targets, key=lambda target: -pursuit.urgency[target])
    foremost = [t for t in ranked if pursuit.urgency[t] == pursuit.urgency[ranked[0]]]
    whole = beam.orders(foremost, params.width) if len(foremost) < len(ranked) else []
    kept = (whole or beam.orders(foremost, params.width, whole=False))[0]
    rest, batch = ranked[len(foremost) :], len(ranked) // 2 if whole else 1
    while rest:  # Many are tried at once for as long as they fit.
        found = beam.orders([*kept.targets, *rest[:batch]], params.trial_width)
        if found or batch == 1:
            kept, rest = found[0] if found else kept, rest[batch:]
        batch = max(1, batch // 2)
    return kept
