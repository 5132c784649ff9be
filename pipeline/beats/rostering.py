"""Gives finished beats their ids, their days and their sweepers."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pipeline.beats.diary import Diary
from pipeline.beats.problem import Kind
from pipeline.beats.rota import nearby_groups
from pipeline.beats.turns import Turns
from pipeline.core.arcs import edge_of
from pipeline.core.ids import fresh_ids
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.plan import Sweeper
from pipeline.model.settings import Person

_UNNAMED = None, 1, None
"""The name, pace and base of a sweeper who is not on the roster."""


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
class Staff:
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


class Draft(NamedTuple):
    """A beat that has no days and no sweeper yet."""

    units: tuple[Unit, ...]
    kind: int
    centre: complex


class Rota:
    def __init__(self, scope: DistrictContext, kept: Allocation, staff: Staff) -> None:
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

    def add(self, turns: Turns, drafts: Sequence[Draft], hands: int) -> None:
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


def free_staff(scope: DistrictContext, kept: Allocation) -> Staff:
    settings, staff = scope.settings, Staff()
    busy = {sweeper.name for sweeper in kept.sweepers}
    people: list[Person | None] = [person for person in settings.roster if person.name not in busy]
    if settings.staff.fixed:
        free = max(0, settings.staff.fixed - len(kept.sweepers))
        people = (people + [None] * free)[:free]
    for person in people:
        staff.add(person, len(settings.bases))
    return staff
