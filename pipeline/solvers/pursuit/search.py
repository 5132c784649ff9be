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
    first, *rest = sorted({pursuit.urgency[target] for target in targets}, reverse=True)
    foremost = [target for target in targets if pursuit.urgency[target] == first]
    kept, *_ = beam.orders(foremost, params.width) or beam.orders(
        foremost, params.width, whole=False
    )
    for urgency in rest:
        for target in (target for target in targets if pursuit.urgency[target] == urgency):
            kept = next(iter(beam.orders([*kept.targets, target], params.trial_width)), kept)
    return kept
