"""A closed tour, and the types and clock that the back ends share."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Tour:
    """`order` starts at stop 0. No tour is shorter than `lower_bound`, where one is known."""

    order: tuple[int, ...]
    length: int
    lower_bound: int | None

    @property
    def gap(self) -> float | None:
        """The share of the length that a better tour could save at most; 0 proves it optimal."""
        if self.lower_bound is None:
            return None
        return (self.length - self.lower_bound) / self.length if self.length else 0.0


def tour_length(distances: Ints, order: Sequence[int]) -> int:
    # Summed as Python integers, which cannot overflow.
    return sum(distances[list(order), np.roll(order, -1)].tolist())


def is_past(deadline: float | None) -> bool:
    return deadline is not None and time.time() >= deadline
