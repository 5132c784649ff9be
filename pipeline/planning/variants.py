"""Chooses among equally few beats by the piles and the driving that they lead to.

The search for beats cannot see piles, and its good answers differ by several in a hundred.
"""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.beats.allocation import Allocation, allocations
from pipeline.core.progress import Progress
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.budget import Budget, budget_for
from pipeline.piles.joint import PileParams
from pipeline.piles.sites import STRANDED
from pipeline.planning.fieldwork import Fieldwork, KeptFromPlan, work_out


def best_variant(
    scope: DistrictContext,
    units: Sequence[Unit],
    kept: Allocation,
    precedent: KeptFromPlan,
    budget: Budget,
    progress: Progress,
) -> tuple[Allocation, Fieldwork]:
    """Each of the budget's variants is worked out briefly, and the best of them in full."""
    trying = budget.share(0.6)
    variants = allocations(scope, units, budget.share(0.4), kept)
    best, tried = next(variants), dict[frozenset[frozenset[Unit]], tuple[Allocation, Fieldwork]]()
    brief = replace(budget_for("normal", budget.seed), deadline=trying.deadline)
    for number in range(budget.variants if budget.variants > 1 else 0):
        progress("beats", 0.2 + 0.2 * number / budget.variants)
        if trying.is_spent() or (found := next(variants, None) if number else best) is None:
            break
        if (key := frozenset(frozenset(beat.units) for beat in found.beats)) not in tried:
            tried[key] = found, work_out(scope, found.beats, precedent, brief)
    best = min(tried.values(), key=cost_of)[0] if tried else best
    final = best, work_out(scope, best.beats, precedent, budget.share(0.75), progress)
    return min([final, *tried.values()], key=cost_of)


def cost_of(variant: tuple[Allocation, Fieldwork]) -> tuple[int, int, float]:
    """Sweepers, then trucks, then piles, with metres priced as the pile search prices them."""
    (allocation, work), prices = variant, PileParams()
    days = len({day for beat in work.beats for day in beat.days}) or 1
    driven = sum(route.metres * len(route.days) for route in work.routes) / days
    walked = sum(step.metres for beat in work.beats for step in beat.steps if not step.kerbs)
    piles = sum(1 + STRANDED * pile.stranded for pile in work.piles)
    return (
        len(allocation.sweepers),
        len({route.crew for route in work.routes}),
        piles + driven / prices.driving_metres_per_pile + walked / prices.walking_metres_per_pile,
    )
