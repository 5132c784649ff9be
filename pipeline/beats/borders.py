"""The border search one sweep at a time, for programs that bring their own cooling schedule."""

from collections.abc import Sequence

import numpy as np

from pipeline.beats.border_search import BorderSearch
from pipeline.beats.flat import weights_of
from pipeline.beats.goal import Goal
from pipeline.beats.params import BorderParams
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.model.budget import budget_for


class Borders:
    """Moves units between `segments`, which may run over their shifts at a rising price."""

    def __init__(
        self,
        territory: PartitionProblem,
        segments: Sequence[Segment],
        goal: Goal,
        lowest_price: float,
        seed: int,
    ) -> None:
        self._shift, self._params = goal.shift, BorderParams()
        self._lowest_price = lowest_price
        self._search = BorderSearch(
            territory, segments, weights_of(goal), budget_for("quick", seed)
        )

    def best(self) -> list[Segment] | None:
        """The cheapest partition seen in which every beat fits its shift."""
        return self._search.best()

    @property
    def has_fitted(self) -> bool:
        return self._search.has_fitted

    @property
    def overrun(self) -> float:
        """Of all beats together, in shifts."""
        return float((self._search.minutes / self._shift - 1).clip(0).sum())

    def sweep(self, temperature: float, urgency: float = 1) -> None:
        """Try about one move per unit, then put prices up for the beats that run over."""
        prices = {"lowest_price": self._lowest_price, "rise": self._params.rise**urgency}
        self._search.anneal(self._params.model_copy(update=prices), np.array([temperature], float))
