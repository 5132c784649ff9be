"""Moves units across the borders between beats, by simulated annealing.

A beat may run over its shift for a while. Its price for doing so rises until it fits again, which
lets blocks pass through a row of full beats to one that has room.
"""

from collections.abc import Sequence
from math import floor, inf, log
from random import Random

from pipeline.beats.evaluator import BeatEvaluator
from pipeline.beats.goal import Goal
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.shapes import measure

_HIGHEST_PRICE = 500.0
_RISE, _FALL = 1.08, 0.985
_OVERRUN_STEP = 0.01
"""Added to any overrun, as a share of the shift, so that the last seconds are worth removing."""


class Borders:
    def __init__(
        self,
        territory: PartitionProblem,
        segments: Sequence[Segment],
        goal: Goal,
        lowest_price: float,
        seed: int,
    ) -> None:
        self._territory, self._goal, self._random = territory, goal, Random(seed)
        self._gauges = [
            BeatEvaluator(territory, kind, goal) for kind in range(len(territory.paces))
        ]
        self._kinds = [segment.kind for segment in segments]
        self._members = [list(segment.units) for segment in segments]
        self._masks = [sum(1 << unit for unit in segment.units) for segment in segments]
        self._owner = {u: beat for beat, units in enumerate(self._members) for u in units}
        self._units = sorted(self._owner)
        self._neighbours = [[n for n in links if n in self._owner] for links in territory.links]
        self._lowest_price = lowest_price
        self._prices = [lowest_price] * len(segments)
        readings = [
            self._gauges[kind].read(mask, units)
            for kind, mask, units in zip(self._kinds, self._masks, self._members, strict=True)
        ]
        self._costs = [cost for cost, _ in readings]
        self._overruns = [overrun for _, overrun in readings]
        self._shares = [self._gauges[kind].shares for kind in self._kinds]
        self._least_overruns = [self._least_overrun(beat) for beat in range(len(segments))]
        self._charges = self._all_charges()
        self._best_cost = inf
        self._best: list[list[int]] = []
        self._note_if_best()

    def best(self) -> list[Segment] | None:
        """The cheapest partition seen in which every beat fits its shift."""
        pairs = zip(self._best, self._kinds, strict=False)
        return [measure(self._territory, units, kind) for units, kind in pairs] or None

    @property
    def has_fitted(self) -> bool:
        return bool(self._best)

    @property
    def overrun(self) -> float:
        """Of all beats together, in shifts."""
        return sum(self._overruns)

    def sweep(self, temperature: float, urgency: float = 1) -> None:
        """Try about one move per unit, then put prices up for the beats that run over."""
        draw, owner, units, members = self._random.random, self._owner, self._units, self._members
        neighbours, masks, touching = self._neighbours, self._masks, self._gauges[0].touching
        overfull = [beat for beat, overrun in enumerate(self._overruns) if overrun]
        for _ in range(2 * len(units)):
            own = units
            if overfull and draw() < 0.25:
                own = members[overfull[floor(draw() * len(overfull))]]
            unit = own[floor(draw() * len(own))]
            if not (near := neighbours[unit]):
                continue
            giver, taker = owner[unit], owner[near[floor(draw() * len(near))]]
            if taker == giver:
                continue
            allowance = -temperature * log(1 - draw())
            if draw() < 0.6:
                back = members[taker][floor(draw() * len(members[taker]))]
                if touching[back] & masks[giver]:
                    self._try(unit, back, giver, taker, allowance)
            elif len(members[giver]) > 1:
                self._try(unit, None, giver, taker, allowance)
        self._prices = [
            min(_HIGHEST_PRICE, price * _RISE**urgency)
            if overrun
            else max(self._lowest_price, price * _FALL)
            for price, overrun in zip(self._prices, self._overruns, strict=True)
        ]
        self._charges = self._all_charges()

    def _try(self, unit: int, back: int | None, giver: int, taker: int, allowance: float) -> None:
        """Hands `unit` over, in exchange for `back`, if that costs no more than the allowance."""
        allowance += self._charges[giver] + self._charges[taker]
        # Work alone rules out most moves and time most others, before any shape is measured.
        taken = self._least_overruns[taker] + self._shares[taker][unit]
        given = self._least_overruns[giver] - self._shares[giver][unit]
        if back is not None:
            taken -= self._shares[taker][back]
            given += self._shares[giver][back]
        givers_due = self._prices[giver] * given if given > 0 else 0
        if givers_due + (self._prices[taker] * taken if taken > 0 else 0) > allowance:
            return
        moved = 1 << unit if back is None else 1 << unit | 1 << back
        changes = []
        for beat, leaving, coming, due in ((taker, back, unit, givers_due), (giver, unit, back, 0)):
            members = self._members[beat][:]
            if leaving is not None:
                members.remove(leaving)
            if coming is not None:
                members.append(coming)
            mask, gauge = self._masks[beat] ^ moved, self._gauges[self._kinds[beat]]
            allowance -= self._penalised(beat, *gauge.read_time(mask, members))
            if allowance < due:
                return
            changes.append((beat, gauge, mask, members))
        for _, gauge, mask, members in changes:
            if (allowance := allowance - gauge.read_shape(mask, members)) < 0:
                return
        for beat, gauge, mask, members in changes:
            cost, overrun = gauge.read(mask, members)
            self._members[beat], self._masks[beat] = members, mask
            self._costs[beat], self._overruns[beat] = cost, overrun
            self._charges[beat] = self._penalised(beat, cost, overrun)
            self._least_overruns[beat] = self._least_overrun(beat)
        self._owner[unit] = taker
        if back is not None:
            self._owner[back] = giver
        self._note_if_best()

    def _all_charges(self) -> list[float]:
        return list(map(self._penalised, range(len(self._costs)), self._costs, self._overruns))

    def _least_overrun(self, beat: int) -> float:
        return sum(map(self._shares[beat].__getitem__, self._members[beat])) - 1

    def _penalised(self, beat: int, cost: float, overrun: float) -> float:
        return cost + self._prices[beat] * (overrun + _OVERRUN_STEP) if overrun else cost

    def _note_if_best(self) -> None:
        if not any(self._overruns) and (cost := sum(self._costs)) < self._best_cost:
            self._best_cost, self._best = cost, self._members[:]
