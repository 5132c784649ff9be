"""What a plan saves on today's routes, and what changing a few signs would save on top."""

from dataclasses import replace

from pipeline.model.budget import budget_for
from pipeline.model.plan import Plan
from pipeline.model.savings import Savings
from pipeline.schedule.machine_kerbs import machine_kerbs
from pipeline.schedule.sign_changes import changed_rules, find_sign_changes
from pipeline.schedule.today import compare_with_today
from pipeline.streets.town import Town

_SEARCH_SECONDS = 120
_ITERATIONS_A_TRY = 100


def find_savings(town: Town, plan: Plan) -> Savings:
    """Today's routes get the plan's own effort. The search for changes ends after two minutes."""
    town = town.under(plan.settings)
    kerbs = machine_kerbs(town, plan)
    comparison = compare_with_today(town, plan, kerbs, budget_for(plan.effort, plan.seed))
    budget = budget_for(plan.effort, plan.seed, _SEARCH_SECONDS)
    changes = find_sign_changes(
        town, plan, kerbs, replace(budget, fleet_iterations=_ITERATIONS_A_TRY)
    )
    return Savings(
        currency=plan.settings.costs.currency,
        comparison=comparison,
        sign_changes=changes,
        rules=changed_rules(town, changes) if changes else [],
    )
