"""The units to share out, reduced to the numbers that the partition needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats, Ints
from pipeline.model.settings import Sweepers

Points: TypeAlias = NDArray[np.complex64]

COMMUTE_WEIGHT = 0.03
"""In a segment's `idle`. At full weight, every beat would stretch a thin arm towards its base."""

SHARING_IDLE = 1.0
"""Added to a segment's `idle` for each block that it has only part of, so that few are shared."""


class Kind(NamedTuple):
    """Sweepers who are alike. Kind 0 has the standard pace and clocks in at the nearest base."""

    pace: float = 1
    base: str | None = None


class Segment(NamedTuple):
    """A possible beat. The postman's walk round it takes no more than `minutes`."""

    units: tuple[int, ...]
    kind: int
    minutes: float
    idle: float
    shape: float


class Sides(NamedTuple):
    """Where units are the sides of blocks. Those of one block are numbered in a row."""

    blocks: Ints
    returns: Floats
    """The walk from one end of the side back to the other."""


@dataclass(frozen=True)
class PartitionProblem:
    """Times are in minutes, and places are complex numbers in metres."""

    sweepers: Sweepers
    sweeping: Floats
    walking: Floats
    """What each unit needs to close its own walk, and to wheel its leaves out to the trucks."""
    links: Sequence[dict[int, float]]
    """The walk to each neighbour and back."""
    areas: Floats
    centres: Points
    extremes: Points
    """Each unit's outermost point in each of `shapes.DIRECTIONS`."""
    paces: Sequence[float]
    commutes: Floats
    """By kind of sweeper, then by unit."""
    sides: Sides | None = None

    def __len__(self) -> int:
        return len(self.sweeping)

    def part(self, units: Sequence[int]) -> "PartitionProblem":
        """Only these units, numbered from 0 in the order given."""
        kept, number = list(units), {unit: index for index, unit in enumerate(units)}
        return replace(
            self,
            sweeping=self.sweeping[kept],
            walking=self.walking[kept],
            links=[{number[n]: m for n, m in self.links[u].items() if n in number} for u in kept],
            areas=self.areas[kept],
            centres=self.centres[kept],
            extremes=self.extremes[kept],
            commutes=self.commutes[:, kept],
            sides=self.sides and Sides(self.sides.blocks[kept], self.sides.returns[kept]),
        )

    def work(self, kind: int) -> Floats:
        return self.sweeping / self.paces[kind] + self.walking

    def joining_minutes(self, units: Sequence[int]) -> float:
        """Twice a minimum spanning tree of the units; infinite if they are not connected."""
        apart, frontier, total = set(units), {units[0]: 0.0}, 0.0
        while frontier:
            nearest = min(frontier, key=frontier.__getitem__)
            total += frontier.pop(nearest)
            apart.remove(nearest)
            for other, minutes in self.links[nearest].items():
                if other in apart and (other not in frontier or minutes < frontier[other]):
                    frontier[other] = minutes
        return np.inf if apart else total

    def returns_for(self, units: Sequence[int]) -> list[float]:
        """For each block that these units hold only part of, the walk that closes that part.

        The sweeper either walks back past their own sides, or on past the neighbour's.
        """
        if self.sides is None:
            return []
        blocks, returns = self.sides
        own = np.isin(np.arange(len(self)), units)
        shared = np.intersect1d(blocks[own], blocks[~own])
        return [min(returns[(blocks == b) & half].sum() for half in (own, ~own)) for b in shared]


def renumber(segments: Sequence[Segment], numbers: Sequence[int] | dict[int, int]) -> list[Segment]:
    return [s._replace(units=tuple(sorted(numbers[u] for u in s.units))) for s in segments]
