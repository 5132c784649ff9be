"""The problem. A *chance* is a place and a minute at which one target can be met."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from pydantic import Field

from pipeline.core.arrays import Floats, Ints
from pipeline.core.search import Params

Goal: TypeAlias = Literal["finish", "distance"]
"""What is made least. The other breaks ties."""
Tour: TypeAlias = tuple[int, ...]
"""One of the starts, and then the chances taken."""

MOST_TARGETS = 60
"""A set of targets is the bits of one integer."""
_ROUNDING_MINUTES = 1e-9


class PursuitParams(Params):
    """Tuning of the search for the order."""

    exact_up_to: int = Field(default=6, ge=0, le=12)
    """With this many targets or fewer, the answer is the best there is."""
    width: int = Field(default=2400, ge=1)
    """Partial tours kept after each meeting."""
    trial_width: int = Field(default=240, ge=1)
    """The same, while asking only whether some targets can all be met."""
    orders: int = Field(default=4, ge=1)
    """How many of the best orders have their chances chosen exactly."""
    band_minutes: float = Field(default=15, gt=0)
    """For the least distance, partial tours compete only with those in their band of time."""


@dataclass(frozen=True)
class Pursuit:
    """Chances and starts are numbered together, and `minutes` has an entry for each."""

    minutes: Floats
    starts: Ints
    targets: Sequence[Ints]
    """Each target's chances, earliest first."""
    urgency: Sequence[float]
    """A target is met in preference to any number of less urgent ones."""
    metres: Callable[[Ints, Ints], Floats]
    """The shortest way between arrays of chances, which broadcast. Infinite where there is none."""
    metres_a_minute: float
    visit_minutes: float

    def __post_init__(self) -> None:
        if len(self.targets) > MOST_TARGETS:
            raise ValueError(f"at most {MOST_TARGETS} targets")

    @cached_property
    def ready(self) -> Floats:
        """When the pursuer can leave each chance or start."""
        ready = self.minutes + self.visit_minutes
        ready[self.starts] = self.minutes[self.starts]
        return ready

    def in_time(self, origins: Ints, chances: Ints) -> Floats:
        """As `metres`, but infinite too where the pursuer would come late."""
        metres = self.metres(origins, chances)
        spare = self.minutes[chances] - self.ready[origins] + _ROUNDING_MINUTES
        return np.where(metres <= spare * self.metres_a_minute, metres, np.inf)

    def cost(self, tour: Tour, goal: Goal) -> tuple[float, float]:
        """Lower is better."""
        stops = np.array(tour)
        metres, finish = float(self.metres(stops[:-1], stops[1:]).sum()), self.ready[tour[-1]]
        return (finish, metres) if goal == "finish" else (round(metres, 3), finish)

    def worth(self, targets: Sequence[int]) -> list[float]:
        """Of two sets of targets, the one with the greater worth is the better to meet."""
        return sorted((self.urgency[target] for target in targets), reverse=True)
