"""The three stages in which the published method differs from the joint one."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.beats.bundles import bundle
from pipeline.beats.frequencies import Layer, sweepers_of
from pipeline.beats.survey import Survey
from pipeline.beats.turns import Turns
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget
from pipeline.model.settings import TspBackend
from pipeline.piles.sites import FREE
from pipeline.published.neighbours import side_neighbours
from pipeline.published.params import PARAMS
from pipeline.published.partition import partition
from pipeline.published.piles import cart_round, merge
from pipeline.published.trucks import drive_in_bands
from pipeline.routing.itineraries import Itineraries, RoutingTask
from pipeline.solvers.models.corners import choose_corners
from pipeline.solvers.models.driver import MipSolver
from pipeline.walks.tours import Tour


@dataclass(frozen=True)
class PublishedStages:
    """For one district. `models` is a folder that gets each integer model as an LP file."""

    scope: DistrictContext
    models: Path | None = None

    def beats(self, survey: Survey, people: Counter[int], budget: Budget) -> list[Layer]:
        """A partition of the survey's units for each frequency, the highest first."""
        territory, bundles = bundle(survey.territory, survey.turns)
        asked = [survey.turns[members[0]] for members in bundles]
        present = sorted(dict.fromkeys(asked), key=Turns.rank)
        held = {turns: [k for k, own in enumerate(asked) if own == turns] for turns in present}
        layers: list[Layer] = []
        for number, turns in enumerate(present, 1):
            part, own = territory.part(held[turns]), [bundles[k] for k in held[turns]]
            blocks = [[survey.units[unit] for unit in members] for members in own]
            # The rarer beats, still to come, need some of the staff too.
            later = sum(territory.work(0)[held[t]].sum() * t.share for t in present[number:])
            free = people - sweepers_of(layers)
            free -= Counter({0: math.ceil(later / territory.sweepers.max_minutes)})
            caps = [free[kind] * len(turns.patterns) for kind in range(len(territory.paces))]
            share = budget.share(1 / (len(present) - len(layers)))
            segments = partition(
                part,
                side_neighbours(self.scope.town, blocks, part),
                caps if people.total() else None,
                share,
                PARAMS[budget.effort],
                self._solver(share, PARAMS[budget.effort].nodes),
                f"partition-{self.scope.prefix}{number}-{turns.frequency}",
            )
            whole = [s._replace(units=tuple(u for k in s.units for u in own[k])) for s in segments]
            layers.append(Layer(turns.frequency, whole, turns))
        return layers

    def piles(
        self,
        tours: Mapping[str, Tour],
        budget: Budget,
        known: Mapping[int, float],
        barred: Collection[int],
    ) -> dict[str, dict[int, int]]:
        """For each beat, the pile's node at each corner where its cart may be emptied."""
        # No deadline: each model takes a blink, and unsolved it has a pile at every corner.
        solver = self._solver(replace(budget, deadline=None), MipSolver.nodes)
        standing = [node for node, cost in known.items() if cost == FREE]
        corners = {
            beat: choose_corners(
                cart_round(self.scope, tour, known, barred), solver, f"piles-{beat}"
            )
            | {move.tail for move in tour.moves}.intersection(standing)
            for beat, tour in tours.items()
        }
        metres = PARAMS[budget.effort].merged_within_metres
        merged = merge(self.scope, set[int]().union(*corners.values()), standing, metres)
        return {beat: {corner: merged[corner] for corner in own} for beat, own in corners.items()}

    def trucks(
        self, tasks: Sequence[RoutingTask], backend: TspBackend, budget: Budget
    ) -> list[Itineraries]:
        """Stands in for `itineraries.drive`."""
        return drive_in_bands(self.scope.town.network, tasks, backend, budget)

    def _solver(self, budget: Budget, nodes: int) -> MipSolver:
        name, seconds = self.scope.settings.solver.mip, PARAMS[budget.effort].seconds
        return MipSolver(name, nodes, seconds, budget.deadline, self.models)
