"""The pile model: the fewest corners of one sweeper's walk such that the cart never overflows."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import pyomo.environ as pyo

from pipeline.solvers.models.driver import MipSolver


@dataclass(frozen=True)
class CartRound:
    """A closed walk, which leaves `corners[k]` and picks up `loads[k]`, at most a `cart`."""

    corners: Sequence[int]
    loads: Sequence[float]
    cart: float
    costs: Mapping[int, float]
    """Of a pile at each corner. With all at 1, the model counts piles."""
    ends: Collection[int]
    """The corners at which the day may end."""

    def overflows(self) -> list[tuple[int, ...]]:
        """From each kerb on, the corners that are passed before the cart overflows."""
        count, found = len(self.corners), set[tuple[int, ...]]()
        for first in (k for k in range(count) if self.loads[k]):
            load, passed = self.loads[first], set[int]()
            for step in range(first + 1, first + count):
                passed.add(self.corners[step % count])
                load += self.loads[step % count]
                if load > self.cart:
                    found.add(tuple(sorted(passed)))
                    break
        return sorted(found)


def pile_model(walk: CartRound, name: str = "piles") -> pyo.ConcreteModel:
    """y[c] is 1 where corner c has a pile. At first all have one, which is always enough."""
    overflows = walk.overflows()

    model = pyo.ConcreteModel(name)
    model.corners = pyo.Set(initialize=sorted(set(walk.corners)))
    model.stretches = pyo.Set(initialize=range(len(overflows)))
    model.y = pyo.Var(model.corners, within=pyo.Binary, initialize=1)

    model.piles = pyo.Objective(expr=sum(walk.costs[c] * model.y[c] for c in model.corners))
    model.emptied_in_time = pyo.Constraint(
        model.stretches, rule=lambda m, s: sum(m.y[c] for c in overflows[s]) >= 1
    )
    model.ends_empty = pyo.Constraint(expr=sum(model.y[c] for c in sorted(walk.ends)) >= 1)
    return model


def choose_corners(walk: CartRound, solver: MipSolver, name: str = "piles") -> set[int]:
    """The cheapest corners found at which to empty the cart."""
    model = pile_model(walk, name)
    solver.improve(model)
    return {corner for corner in model.corners if model.y[corner].value}
