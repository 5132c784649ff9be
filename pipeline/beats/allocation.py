"""From a district's units to its beats, their days and their sweepers."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from pipeline.beats.bundles import bundle
from pipeline.beats.frequencies import (
    Layer,
    even_out,
    fewest_sweepers,
    overtime_needed,
    promote,
    sweepers_of,
)
from pipeline.beats.partition import polish
from pipeline.beats.problem import PartitionProblem
from pipeline.beats.rostering import Allocation, Draft, Rota, Staff, free_staff
from pipeline.beats.splitting import Split, over_sides, split_layers, with_splits
from pipeline.beats.survey import Survey, take_survey
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.budget import Budget, budget_for

__all__ = ["Allocation", "Partitioner", "allocate", "allocations"]

Partitioner: TypeAlias = Callable[[Survey, Counter[int], Budget], list[Layer]]
"""From a survey and the people of each kind to final beats, whose units are the survey's."""


class _Packed(NamedTuple):
    """The fewest beats, before they are evened out."""

    survey: Survey
    territory: PartitionProblem
    bundles: Sequence[Sequence[int]]
    layers: Sequence[Layer]
    splits: Mapping[int, Split]
    spare: Counter[int]


def allocate(
    scope: DistrictContext,
    units: Sequence[Unit],
    budget: Budget,
    kept: Allocation,
    partitioner: Partitioner | None = None,
) -> Allocation:
    """Beats for `units`, added to those that are `kept` from an earlier plan."""
    return next(allocations(scope, units, budget, kept, partitioner))


def allocations(
    scope: DistrictContext,
    units: Sequence[Unit],
    budget: Budget,
    kept: Allocation,
    partitioner: Partitioner | None = None,
) -> Iterator[Allocation]:
    """What `allocate` gives, and then the same number of beats evened out in other ways."""
    settings = scope.settings
    fixed, at_work = settings.staff.fixed, len(kept.sweepers)
    if not units:
        yield replace(kept, needed=at_work, missing=max(0, at_work - (fixed or at_work)))
        return
    staff = free_staff(scope, kept)
    people = staff.counts()
    survey = take_survey(scope, units, staff.kinds)
    if partitioner:
        yield _staffed(scope, kept, staff, survey, partitioner(survey, people, budget))
        return
    territory, bundles = bundle(survey.territory, survey.turns)
    turns = [survey.turns[members[0]] for members in bundles]
    layers = fewest_sweepers(territory, turns, people, budget.share(0.5))
    sizes = [len(members) for members in bundles]
    layers = promote(territory, layers, sizes, settings.frequencies.promote_blocks, budget)
    needed, splits, saving = sweepers_of(layers), dict[int, Split](), 0
    if not fixed or needed - people:
        found = split_layers(scope, survey, territory, bundles, layers, budget.share(0.4))
        fewer = sweepers_of(with_splits(layers, found))
        saving = needed.total() - fewer.total()
        if settings.sweepers.split_blocks:
            needed, splits = fewer, found
    missing = (needed - people).total() if fixed or settings.roster else 0
    overtime = None
    if missing and people.total() and not at_work:
        overtime = overtime_needed(territory, layers, people, budget.share(0.5))
    apart = sum((layer.sweepers() for layer in layers), Counter[int]())
    spare = people - apart if fixed and apart <= people else Counter()

    packed = _Packed(survey, territory, bundles, layers, splits, spare)
    for number in range(budget.variants):
        share = replace(
            budget_for("normal"), seed=budget.branch(number).seed, deadline=budget.deadline
        )
        rota = _evened(
            Rota(scope, kept, free_staff(scope, kept)), packed, share if number else budget
        )
        count = len(rota.sweepers)
        if at_work:
            missing = max(0, count - (fixed or len(settings.roster) or count))
        needs = min(count, at_work + needed.total())
        yield Allocation(rota.beats, rota.sweepers, needs, missing, overtime, split_saving=saving)


def _evened(rota: Rota, packed: _Packed, budget: Budget) -> Rota:
    """The rota with the packed beats added, once they are even and compact."""
    survey, territory, bundles, layers, splits, spare = packed
    whole = [layer for number, layer in enumerate(layers) if number not in splits]
    evened = iter(even_out(territory, whole, spare, budget.share(len(whole) / len(layers))))
    for number, layer in enumerate(layers):
        if split := splits.get(number):
            own, hands = split.problem.territory, Counter[int]()
            share = over_sides(budget.share(1 / (len(layers) - number)))
            segments = polish(own, split.segments, share)
            members = [split.problem.units_of(segment) for segment in segments]
        else:
            final, hands = next(evened)
            own, segments = territory, final.segments
            members = [
                tuple(survey.units[u] for k in s.units for u in bundles[k]) for s in segments
            ]
        drafts = [
            Draft(held, segment.kind, complex(own.centres[list(segment.units)].mean()))
            for segment, held in zip(segments, members, strict=True)
        ]
        for kind in sorted({draft.kind for draft in drafts}):
            alike = [draft for draft in drafts if draft.kind == kind]
            rota.add(layer.turns, alike, hands[kind] if spare else 0)
    return rota


def _staffed(
    scope: DistrictContext, kept: Allocation, staff: Staff, survey: Survey, layers: Sequence[Layer]
) -> Allocation:
    """Days and sweepers for beats that stay exactly as they are."""
    settings, centres = scope.settings, survey.territory.centres
    lacking, rota = sweepers_of(layers) - staff.counts(), Rota(scope, kept, staff)
    for layer in layers:
        for kind in sorted({segment.kind for segment in layer.segments}):
            alike = (list(segment.units) for segment in layer.segments if segment.kind == kind)
            drafts = [
                Draft(tuple(survey.units[u] for u in own), kind, complex(centres[own].mean()))
                for own in alike
            ]
            rota.add(layer.turns, drafts, 0)
    count, employed = len(rota.sweepers), settings.staff.fixed or len(settings.roster)
    missing = max(0, count - employed) if kept.sweepers else lacking.total()
    return Allocation(rota.beats, rota.sweepers, count, missing if employed else 0)
