"""How long each search goes on. Budgets count iterations, so a seed always gives one result."""

import time
from dataclasses import dataclass, replace

from pipeline.model.settings import Effort


@dataclass(frozen=True)
class Budget:
    effort: Effort
    runs: int
    """Independent searches, made side by side, of which the best is kept."""
    beam: int
    """Segments grown from each block at each size."""
    pricing_rounds: int
    border_sweeps: int
    squeezes: int
    """Tries at doing without one more beat."""
    window_rounds: int
    pile_moves: int
    """For each place where a pile could stand."""
    fleet_iterations: int
    seed: int = 0
    deadline: float | None = None
    """A `time.time()` value after which every search returns the best it has."""
    variants: int = 1
    """Sets of beats whose piles and routes are compared."""

    def is_spent(self) -> bool:
        return self.deadline is not None and time.time() >= self.deadline

    def share(self, part: float) -> "Budget":
        """This budget, ending once `part` of its remaining time has passed."""
        if self.deadline is None:
            return self
        now = time.time()
        return replace(self, deadline=min(self.deadline, now + (self.deadline - now) * part))

    def branch(self, number: int) -> "Budget":
        """This budget with a seed of its own."""
        return replace(self, seed=(self.seed * 1_000_003 + number + 1) % 2**31)


_BUDGETS = (
    Budget("quick", 1, 2, 3, 170, 1, 0, 110, 400),
    Budget("normal", 2, 4, 4, 500, 2, 0, 400, 1800),
    Budget("thorough", 4, 10, 12, 2500, 4, 3, 2000, 20_000, variants=10),
)


def budget_for(effort: Effort, seed: int = 0, seconds: float | None = None) -> Budget:
    budget = next(budget for budget in _BUDGETS if budget.effort == effort)
    deadline = None if seconds is None else time.time() + seconds
    return replace(budget, seed=seed % 2**31, deadline=deadline)
