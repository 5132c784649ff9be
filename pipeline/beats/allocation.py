"""From a district's units to its beats, their days and their sweepers."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from pipeline.beats.bundles import bundle
from pipeline.beats.diary import Diary
from pipeline.beats.frequencies import (
    Layer,
    even_out,
    fewest_sweepers,
    overtime_needed,
    promote,
    sweepers_of,
)
from pipeline.beats.partition import polish
from pipeline.beats.problem import Kind
from pipeline.beats.rota import nearby_groups
from pipeline.beats.splitting import Split, over_sides, split_layers, with_splits
from pipeline.beats.survey import Survey, take_survey
from pipeline.beats.turns import Turns
from pipeline.core.arcs import edge_of
from pipeline.core.ids import fresh_ids
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.budget import Budget
from pipeline.model.plan import Sweeper
from pipeline.model.settings import Person

_UNNAMED = None, 1, None
"""The name, pace and base of a sweeper who is not on the roster."""

Partitioner: TypeAlias = Callable[[Survey, Counter[int], Budget], list[Layer]]
"""From a survey and the people of each kind to final beats, whose units are the survey's."""


@dataclass(frozen=True)
class Allocation:
    beats: Sequence[Assignment] = ()
    sweepers: Sequence[Sweeper] = ()
    """Their rotas are left empty."""
    needed: int = 0
    missing: int = 0
    overtime_minutes: int | None = None
    former: Mapping[Unit, str] = field(default_factory=dict)
    """In a re-plan, the beat that each unit had. Its id goes only to the heir of most of them."""
    split_saving: int = 0
    """Sweepers saved by sharing blocks, or who would be if `split_blocks` were on."""


@dataclass
class _Staff:
    """The people who have no beat yet, by kind. None is one who is counted but not named."""

    kinds: list[Kind] = field(default_factory=lambda: [Kind()])
    waiting: list[list[Person | None]] = field(default_factory=lambda: [[]])

    def add(self, person: Person | None, bases: int) -> None:
        kind = Kind()
        if person:
            # No beat is too long for the standard pace, so anyone can stand in for a fast sweeper.
            pace = min(1, math.floor(person.pace * 20 + 1e-9) / 20)
            kind = Kind(pace, person.base if bases > 1 else None)
        if kind not in self.kinds:
            self.kinds.append(kind)
            self.waiting.append([])
        self.waiting[self.kinds.index(kind)].append(person)

    def counts(self) -> Counter[int]:
        return Counter({kind: len(people) for kind, people in enumerate(self.waiting)})

    def take(self, kind: int) -> Person | None:
        return self.waiting[kind].pop(0) if self.waiting[kind] else None


class _Draft(NamedTuple):
    """A beat that has no days and no sweeper yet."""

    units: tuple[Unit, ...]
    kind: int
    centre: complex


def allocate(
    scope: DistrictContext,
    units: Sequence[Unit],
    budget: Budget,
    kept: Allocation,
    partitioner: Partitioner | None = None,
) -> Allocation:
    """Beats for `units`, added to those that are `kept` from an earlier plan."""
    settings = scope.settings
    fixed, at_work = settings.staff.fixed, len(kept.sweepers)
    if not units:
        return replace(kept, needed=at_work, missing=max(0, at_work - (fixed or at_work)))
    staff = _free_staff(scope, kept)
    people = staff.counts()
    survey = take_survey(scope, units, staff.kinds)
    if partitioner:
        return _staffed(scope, kept, staff, survey, partitioner(survey, people, budget))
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

    rota = _Rota(scope, kept, staff)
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
            members = [tuple(units[u] for k in s.units for u in bundles[k]) for s in segments]
        drafts = [
            _Draft(held, segment.kind, complex(own.centres[list(segment.units)].mean()))
            for segment, held in zip(segments, members, strict=True)
        ]
        for kind in sorted({draft.kind for draft in drafts}):
            alike = [draft for draft in drafts if draft.kind == kind]
            rota.add(layer.turns, alike, hands[kind] if spare else 0)
    count = len(rota.sweepers)
    if at_work:
        missing = max(0, count - (fixed or len(settings.roster) or count))
    needs = min(count, at_work + needed.total())
    return Allocation(rota.beats, rota.sweepers, needs, missing, overtime, split_saving=saving)


def _staffed(
    scope: DistrictContext, kept: Allocation, staff: _Staff, survey: Survey, layers: Sequence[Layer]
) -> Allocation:
    """Days and sweepers for beats that stay exactly as they are."""
    settings, centres = scope.settings, survey.territory.centres
    lacking, rota = sweepers_of(layers) - staff.counts(), _Rota(scope, kept, staff)
    for layer in layers:
        for kind in sorted({segment.kind for segment in layer.segments}):
            alike = (list(segment.units) for segment in layer.segments if segment.kind == kind)
            drafts = [
                _Draft(tuple(survey.units[u] for u in own), kind, complex(centres[own].mean()))
                for own in alike
            ]
            rota.add(layer.turns, drafts, 0)
    count, employed = len(rota.sweepers), settings.staff.fixed or len(settings.roster)
    missing = max(0, count - employed) if kept.sweepers else lacking.total()
    return Allocation(rota.beats, rota.sweepers, count, missing if employed else 0)


class _Rota:
    def __init__(self, scope: DistrictContext, kept: Allocation, staff: _Staff) -> None:
        self.beats, self.sweepers = list(kept.beats), list(kept.sweepers)
        self._scope, self._staff = scope, staff
        in_use = {beat.id for beat in self.beats}
        self._former = {u: b for u, b in kept.former.items() if b not in in_use}
        self._former_sizes = Counter(self._former.values())
        self._beat_ids = fresh_ids(scope.prefix, "B", in_use | self._former_sizes.keys())
        self._sweeper_ids = fresh_ids(scope.prefix, "S", {s.id for s in self.sweepers})
        self._diary = Diary(rotation=sum(map(ord, scope.prefix)))
        for sweeper in self.sweepers:
            own = [beat for beat in self.beats if beat.sweeper == sweeper.id]
            is_able = own and sweeper.pace >= 1
            self._diary.add_sweeper(0 if is_able else None, [beat.days for beat in own])

    def add(self, turns: Turns, drafts: Sequence[_Draft], hands: int) -> None:
        """Beats for one kind of sweeper. Each sweeper's lie near each other."""
        left, kind = list(drafts), drafts[0].kind
        vacancies, newcomers = self._diary.book(turns, kind, len(left), hands)
        for number, days in vacancies:
            held = next(beat for beat in self.beats if beat.sweeper == self.sweepers[number].id)
            place = complex(*self._scope.town.network.middles[edge_of(held.kerbs[0])])
            units = left.pop(int(np.argmin([abs(draft.centre - place) for draft in left]))).units
            base = held.base if kind else None
            self._add_beat(
                Assignment("", units, turns.frequency, days, held.sweeper, held.pace, base)
            )
        points = np.array([(draft.centre.real, draft.centre.imag) for draft in left])
        groups = nearby_groups(points, len(newcomers)) if left else []
        # The diary has its sweepers in order of their number of beats.
        for group, rota in zip(sorted(groups, key=len), newcomers, strict=True):
            person = self._staff.take(kind)
            name, pace, base = (person.name, person.pace, person.base) if person else _UNNAMED
            sweeper = Sweeper(next(self._sweeper_ids), self._scope.zone, (), name, pace)
            self.sweepers.append(sweeper)
            eastwards = sorted((left[k] for k in group), key=lambda draft: draft.centre.real)
            for draft, days in zip(eastwards, rota, strict=True):
                self._add_beat(
                    Assignment("", draft.units, turns.frequency, days, sweeper.id, pace, base)
                )

    def _add_beat(self, beat: Assignment) -> None:
        shares = Counter(self._former[unit] for unit in beat.units if unit in self._former)
        inherited = (old for old, n in shares.most_common() if 2 * n > self._former_sizes[old])
        self.beats.append(replace(beat, id=next(inherited, None) or next(self._beat_ids)))


def _free_staff(scope: DistrictContext, kept: Allocation) -> _Staff:
    settings, staff = scope.settings, _Staff()
    busy = {sweeper.name for sweeper in kept.sweepers}
    people: list[Person | None] = [person for person in settings.roster if person.name not in busy]
    if settings.staff.fixed:
        free = max(0, settings.staff.fixed - len(kept.sweepers))
        people = (people + [None] * free)[:free]
    for person in people:
        staff.add(person, len(settings.bases))
    return staff
