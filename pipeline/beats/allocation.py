"""From a district's units to its beats, their days and their sweepers."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pipeline.beats.bundles import bundle
from pipeline.beats.frequencies import (
    even_out,
    fewest_sweepers,
    overtime_needed,
    promote,
    sweepers_of,
)
from pipeline.beats.problem import Kind, Segment
from pipeline.beats.rota import nearby_groups, sweepers_for
from pipeline.beats.survey import survey
from pipeline.core.arcs import edge_of
from pipeline.core.ids import fresh_ids
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.budget import Budget
from pipeline.model.calendar import Days, Frequency
from pipeline.model.plan import Sweeper
from pipeline.model.settings import Person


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


def allocate(
    scope: DistrictContext, units: Sequence[Unit], budget: Budget, kept: Allocation
) -> Allocation:
    """Beats for `units`, added to those that are `kept` from an earlier plan."""
    settings = scope.settings
    fixed, at_work = settings.staff.fixed, len(kept.sweepers)
    if not units:
        return replace(kept, needed=at_work, missing=max(0, at_work - (fixed or at_work)))
    staff = _free_staff(scope, kept)
    people = staff.counts()
    whole = survey(scope, units, staff.kinds)
    territory, bundles = bundle(whole, [unit.frequency for unit in units])
    frequencies = [units[members[0]].frequency for members in bundles]
    layers = fewest_sweepers(territory, frequencies, people, budget.share(0.6))
    sizes = [len(members) for members in bundles]
    layers = promote(territory, layers, sizes, settings.frequencies.promote_blocks, budget)
    needed = sweepers_of(layers)
    missing = (needed - people).total() if fixed or settings.roster else 0
    overtime = None
    if missing and people.total() and not at_work:
        overtime = overtime_needed(territory, layers, people, budget.share(0.5))
    spare = people - needed if fixed and not missing else Counter()

    rota = _Rota(scope, kept)
    for layer, hands in even_out(territory, layers, spare, budget):
        own = {s: tuple(units[u] for k in s.units for u in bundles[k]) for s in layer.segments}
        centres = {s: complex(territory.centres[list(s.units)].mean()) for s in layer.segments}
        for beat, days in rota.vacancies(layer.frequency):
            if standard := [segment for segment in centres if segment.kind == 0]:
                place = complex(*scope.town.network.middles[edge_of(beat.kerbs[0])])
                _, nearest = min((abs(centres[segment] - place), segment) for segment in standard)
                rota.add_beat(replace(beat, units=own[nearest], days=days, base=None, locked=False))
                del centres[nearest]
        for group in _rounds(layer.frequency, hands if spare else Counter(), centres):
            rota.add_sweeper(staff.take(group[0].kind), layer.frequency, [own[s] for s in group])
    count = len(rota.sweepers)
    if at_work:
        missing = max(0, count - (fixed or len(settings.roster) or count))
    return Allocation(
        rota.beats, rota.sweepers, min(count, at_work + needed.total()), missing, overtime
    )


class _Rota:
    def __init__(self, scope: DistrictContext, kept: Allocation) -> None:
        self.beats, self.sweepers, self._zone = list(kept.beats), list(kept.sweepers), scope.zone
        self._calendar = scope.settings.cycle
        in_use = {beat.id for beat in self.beats}
        self._former = {u: b for u, b in kept.former.items() if b not in in_use}
        self._former_sizes = Counter(self._former.values())
        self._beat_ids = fresh_ids(scope.prefix, "B", in_use | self._former_sizes.keys())
        self._sweeper_ids = fresh_ids(scope.prefix, "S", {s.id for s in self.sweepers})

    def vacancies(self, frequency: Frequency) -> list[tuple[Assignment, Days]]:
        """The free days of sweepers who can take any beat, each with a beat that they have."""
        taken = {(beat.sweeper, beat.days) for beat in self.beats}
        able = {b.sweeper: b for b in self.beats if b.frequency == frequency and b.pace >= 1}
        turns = self._calendar.patterns(frequency)
        return [
            (b, days) for b in able.values() for days in turns if (b.sweeper, days) not in taken
        ]

    def add_beat(self, beat: Assignment) -> None:
        shares = Counter(self._former[unit] for unit in beat.units if unit in self._former)
        inherited = (old for old, n in shares.most_common() if 2 * n > self._former_sizes[old])
        self.beats.append(replace(beat, id=next(inherited, None) or next(self._beat_ids)))

    def add_sweeper(
        self, person: Person | None, frequency: Frequency, beats: Sequence[tuple[Unit, ...]]
    ) -> None:
        name, pace, base = (person.name, person.pace, person.base) if person else (None, 1, None)
        sweeper = Sweeper(next(self._sweeper_ids), self._zone, (), name, pace)
        self.sweepers.append(sweeper)
        turns = self._calendar.patterns(frequency)
        # Those with days to spare start on different ones, so that the trucks' days stay even.
        for turn, units in enumerate(beats, len(self.sweepers) * (len(beats) < len(turns))):
            days = turns[turn % len(turns)]
            self.add_beat(Assignment("", units, frequency, days, sweeper.id, pace, base))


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


def _rounds(
    frequency: Frequency, hands: Counter[int], centres: dict[Segment, complex]
) -> Iterator[list[Segment]]:
    """The beats that each sweeper does in turn, in an order that numbers neighbours together."""
    for kind in sorted({segment.kind for segment in centres}):
        own = [segment for segment in centres if segment.kind == kind]
        points = np.array([(centres[segment].real, centres[segment].imag) for segment in own])
        count = max(hands[kind], sweepers_for(len(own), frequency))
        for group in nearby_groups(points, count):
            yield sorted((own[k] for k in group), key=lambda segment: centres[segment].real)
