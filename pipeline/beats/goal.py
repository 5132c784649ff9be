"""What makes one partition better than another."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from pipeline.beats.problem import Segment
from pipeline.core.arrays import Floats
from pipeline.model.settings import Sweepers

Amount = TypeVar("Amount", float, Floats)


@dataclass(frozen=True)
class Goal:
    """Costs and their weights. Minutes count as shares of the shift."""

    shift: float
    quotas: tuple[int, ...]
    """Beats for each kind of sweeper. Only kind 0 may go over, at `per_extra_beat`."""
    per_extra_beat: float
    per_missing_beat: float = 0
    per_beat: float = 0
    shape: float = 0
    idle: float = 0
    short: float = 0
    shortest: float = 0
    uneven: float = 0
    usual_minutes: float = 0

    def cost(self, minutes: Amount, idle: Amount, shape: Amount) -> Amount:
        lacking = (self.shortest - minutes) / self.shift
        return (
            self.per_beat
            + self.shape * shape
            + self.idle * idle / self.shift
            + self.short * (lacking > 0) * (0.3 + lacking)
            + self.uneven * ((minutes - self.usual_minutes) / self.shift) ** 2
        )

    def costs_of(self, segments: Sequence[Segment]) -> Floats:
        minutes, idle, shape = np.array([s[2:] for s in segments], float).reshape(-1, 3).T
        return np.asarray(self.cost(minutes, idle, shape))

    def deviations(self, segments: Sequence[Segment]) -> list[int]:
        """Beats over kind 0's quota, then beats under each kind's."""
        used = Counter(segment.kind for segment in segments)
        under = [max(0, quota - used[kind]) for kind, quota in enumerate(self.quotas)]
        return [max(0, used[0] - self.quotas[0]), *under]

    def total(self, segments: Sequence[Segment]) -> float:
        over, *under = self.deviations(segments)
        penalty = self.per_extra_beat * over + self.per_missing_beat * sum(under)
        return float(self.costs_of(segments).sum()) + penalty

    def within(self, segments: Sequence[Segment]) -> "Goal":
        """The same goal for a window that holds just these beats' sweepers."""
        used = Counter(segment.kind for segment in segments)
        return replace(self, quotas=tuple(used[kind] for kind in range(len(self.quotas))))


def fewest(sweepers: Sweepers, quotas: Sequence[int]) -> Goal:
    """As few beats as possible, and as few as possible for sweepers yet to be hired."""
    return Goal(
        shift=sweepers.max_minutes,
        quotas=tuple(quotas),
        per_beat=1,
        per_extra_beat=2 if any(quotas[1:]) else 0,
        shape=0.1,
        idle=1,
    )


def evenest(sweepers: Sweepers, quotas: Sequence[int], usual_minutes: float, uneven: float) -> Goal:
    """Exactly these beats: none short, then alike in length, compact and with little walking."""
    return Goal(
        shift=sweepers.max_minutes,
        quotas=tuple(quotas),
        per_extra_beat=100,
        per_missing_beat=100,
        shape=1,
        idle=150,
        short=3 if usual_minutes > sweepers.min_minutes else 0,
        shortest=sweepers.min_minutes,
        uneven=uneven,
        usual_minutes=usual_minutes,
    )
