"""What every search takes and gives: checked parameters, and statistics beside its result."""

import time
from dataclasses import dataclass
from typing import Generic, TypeVar

from pydantic import BaseModel, ConfigDict

Result = TypeVar("Result")


class Params(BaseModel):
    """A search's tuning. A value out of range raises ValueError when the object is made."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


@dataclass(frozen=True)
class Statistics:
    iterations: int = 0
    seconds: float = 0
    best: tuple[tuple[float, float], ...] = ()
    """Seconds from the start and the objective, each time that it improved. Lower is better."""


@dataclass(frozen=True)
class Searched(Generic[Result]):
    result: Result
    statistics: Statistics


class Recorder:
    """Gathers a search's statistics from the moment that it is made."""

    def __init__(self) -> None:
        self._began = time.perf_counter()
        self._iterations = 0
        self._best: list[tuple[float, float]] = []

    def record(self, value: float, iterations: int = 1) -> None:
        """Counts `iterations` more, after which the objective stood at `value`."""
        self._iterations += iterations
        if not self._best or value < self._best[-1][1]:
            self._best.append((time.perf_counter() - self._began, float(value)))

    def statistics(self) -> Statistics:
        return Statistics(self._iterations, time.perf_counter() - self._began, tuple(self._best))

    def finish(self, result: Result) -> Searched[Result]:
        return Searched(result, self.statistics())
