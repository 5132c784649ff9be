"""Partitions the units of each frequency, and counts the sweepers that they take together."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeline.beats.diary import Diary
from pipeline.beats.diving import solve
from pipeline.beats.goal import fewest
from pipeline.beats.params import USUAL
from pipeline.beats.partition import fewest_beats, polish, spread
from pipeline.beats.problem import PartitionProblem, Segment, renumber
from pipeline.beats.turns import Turns, as_turns
from pipeline.beats.windows import neighbouring, units_of, window_problem
from pipeline.core.units import MINUTES_PER_DAY
from pipeline.model.budget import Budget, budget_for
from pipeline.model.calendar import Frequency


@dataclass(frozen=True)
class Layer:
    """The beats of one frequency."""

    frequency: Frequency
    segments: list[Segment]
    days: Turns | None = None
    """Unset, those of the frequency on the usual fortnight."""

    @property
    def turns(self) -> Turns:
        return self.days or as_turns(self.frequency)

    @property
    def daily_minutes(self) -> float:
        return sum(segment.minutes for segment in self.segments) / len(self.turns.patterns)

    def sweepers(self) -> Counter[int]:
        """By kind, if they had no other beats."""
        return sweepers_of([self])


def sweepers_of(layers: Sequence[Layer]) -> Counter[int]:
    """By kind. Rarer beats fill the free days of those who have more frequent ones."""
    diary = Diary()
    for layer in layers:
        for kind, beats in sorted(Counter(segment.kind for segment in layer.segments).items()):
            diary.book(layer.turns, kind, beats)
    return diary.sweepers()


def fewest_sweepers(
    territory: PartitionProblem,
    frequencies: Sequence[Frequency | Turns],
    people: Counter[int],
    budget: Budget,
) -> list[Layer]:
    """A layer for each of the units' frequencies, the highest first."""
    layers, asked = list[Layer](), list(map(as_turns, frequencies))
    present = sorted(dict.fromkeys(asked), key=Turns.rank)
    for turns in present:
        units = [unit for unit, own in enumerate(asked) if own == turns]
        free = people - sweepers_of(layers)
        quotas = [free[kind] * len(turns.patterns) for kind in range(len(territory.paces))]
        share = budget.share(1 / (len(present) - len(layers)))
        segments = renumber(fewest_beats(territory.part(units), quotas, share), units)
        layers.append(Layer(turns.frequency, segments, turns))
    return layers


def promote(
    territory: PartitionProblem,
    layers: Sequence[Layer],
    sizes: Sequence[int],
    most: int,
    budget: Budget,
) -> list[Layer]:
    """Sweep up to `most` blocks more often than asked, where that frees a sweeper.

    `sizes` says how many blocks each unit holds.
    """
    layers = list(layers)
    for low in reversed(range(1, len(layers))):
        ranked = sorted(layers[low].segments, key=lambda s: sum(sizes[u] for u in s.units))
        odd = (len(ranked) - 1) % len(layers[low].turns.patterns) + 1
        blocks = sum(sizes[unit] for unit in units_of(ranked[:odd]))
        for high in reversed(range(low)) if blocks <= most else ():
            if not layers[high].turns.covers(layers[low].turns):
                continue
            trial = list(layers)
            trial[low] = replace(layers[low], segments=ranked[odd:])
            for segment in ranked[:odd]:
                trial[high] = _absorb(territory, trial[high], segment, budget)
            before, after = sweepers_of(layers), sweepers_of(trial)
            if after < before:
                layers, most = trial, most - blocks
                break
    return [layer for layer in layers if layer.segments]


def _absorb(territory: PartitionProblem, layer: Layer, segment: Segment, budget: Budget) -> Layer:
    segments = [segment, *layer.segments]
    touching = neighbouring(territory, segments)
    chosen = [0]
    for member in chosen:  # grows breadth first
        chosen += sorted(touching[member].difference(chosen))
    window = [segments[k] for k in chosen[: USUAL.promotion_beats]]
    goal = fewest(territory.sweepers, [0] * len(territory.paces))
    solved = renumber(solve(window_problem(territory, window, goal, budget)), units_of(window))
    return replace(layer, segments=[s for s in segments if s not in window] + solved)


def even_out(
    territory: PartitionProblem, layers: Sequence[Layer], spare: Counter[int], budget: Budget
) -> list[tuple[Layer, Counter[int]]]:
    """Each layer in its final form, and its sweepers. Spare ones go where days are longest."""
    staff = [layer.sweepers() for layer in layers]
    work = [layer.daily_minutes for layer in layers]
    for kind in sorted(spare.elements()):
        room = [
            k for k in range(len(layers)) if staff[k].total() < len(units_of(layers[k].segments))
        ]
        if room:
            staff[max(room, key=lambda k: work[k] / staff[k].total())][kind] += 1
    final: list[tuple[Layer, Counter[int]]] = []
    for layer, people in zip(layers, staff, strict=True):
        units, share = units_of(layer.segments), budget.share(1 / (len(layers) - len(final)))
        part = territory.part(units)
        segments = renumber(layer.segments, {unit: number for number, unit in enumerate(units)})
        if people == layer.sweepers():
            segments = polish(part, segments, share)
        else:
            turns = min(len(layer.turns.patterns), math.ceil(len(units) / people.total()))
            quotas = [people[kind] * turns for kind in range(len(territory.paces))]
            segments = spread(part, segments, quotas, share)
        final.append((replace(layer, segments=renumber(segments, units)), people))
    return final


def overtime_needed(
    territory: PartitionProblem, layers: Sequence[Layer], people: Counter[int], budget: Budget
) -> int | None:
    """Minutes to add to the shift for `people` to do it all, proved by a partition that fits."""
    shift = territory.sweepers.max_minutes
    hasty = replace(budget_for("quick", budget.seed), deadline=budget.deadline)
    given = {unit: layer.turns for layer in layers for unit in units_of(layer.segments)}
    frequencies = [given[unit] for unit in range(len(territory))]

    def is_enough(extra: int) -> bool:
        longer = territory.sweepers.model_copy(update={"max_minutes": shift + extra})
        found = fewest_sweepers(replace(territory, sweepers=longer), frequencies, people, hasty)
        return sweepers_of(found) <= people

    even_day = sum(layer.daily_minutes for layer in layers) / people.total()
    extra, step = 5 * max(1, math.ceil((even_day - shift) / 5)), 5
    while shift + extra <= MINUTES_PER_DAY:
        if is_enough(extra):
            return extra
        extra, step = extra + step, max(step, 5 * round(extra / 40)) + 5
    return None
