"""Plans again after a new map or new settings, keeping beats that crews already know."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from pipeline.beats.allocation import Allocation
from pipeline.beats.sides import cut_as_before
from pipeline.beats.turns import unit_turns
from pipeline.check.walks import replay_walks
from pipeline.core.arcs import edge_of
from pipeline.core.ids import fresh_ids, prefix_of
from pipeline.core.messages import Notice
from pipeline.core.progress import Progress, silent
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.districts.district import District
from pipeline.districts.unit import Unit
from pipeline.model.plan import Beat, Plan, Sweeper
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Settings
from pipeline.model.shifts import in_shift, shift_number
from pipeline.planning.district_plan import DistrictTask
from pipeline.planning.fieldwork import KeptFromPlan
from pipeline.planning.planner import budget_of, carry_out, layout_of
from pipeline.revision.changes import kerbsides
from pipeline.revision.rework import piles_by_node
from pipeline.streets.town import Town
from pipeline.walks.tours import shortest_day

_NEXT_TO_METRES = 120


def replan(
    town: Town,
    request: PlanRequest,
    previous: Plan,
    keep: Literal["locked", "most"],
    progress: Progress = silent,
) -> Plan:
    """Keeps the locked beats, or with "most" every beat that still fits its shift."""
    town, budget = town.under(request.settings), budget_of(request)
    progress("streets", 0.02)
    wanted = {beat.id: beat for beat in previous.beats if beat.locked or keep == "most"}
    commissions: list[DistrictTask] = []
    for districts, before in _by_shift(town, layout_of(town, request).districts, previous, wanted):
        former = _former_beats(town, before, [unit for d in districts for unit in d.units])
        for district in _with_beats_whole(districts, former):
            commissions.append(_commission(town, district, before, wanted, former, keep == "most"))
            for unit in (unit for beat in commissions[-1].kept.beats for unit in beat.units):
                wanted.pop(former.get(unit, ""), None)
    plan = carry_out(town, request, commissions, budget, progress)
    released = [
        Notice("planning.lock_released", {"beat": b.id}) for b in wanted.values() if b.locked
    ]
    return replace(plan, notices=(*released, *plan.notices))


def _by_shift(
    town: Town, districts: Sequence[District], previous: Plan, wanted: Collection[str]
) -> Iterator[tuple[list[District], Plan]]:
    """Each shift's districts, with shared blocks cut as they were, and its old beats."""
    shifts: dict[int, list[District]] = defaultdict(list)
    for district in districts:
        shifts[shift_number(district.settings, district.shift)].append(district)
    for number, own in shifts.items():
        beats = tuple(
            b for b in previous.beats if shift_number(previous.settings, b.shift) == number
        )
        owners = {k: b.id for b in beats for step in b.steps for k in step.kerbs}
        cut = [_with_blocks_cut(town, district, owners, wanted) for district in own]
        yield cut, replace(previous, beats=beats)


def _with_blocks_cut(
    town: Town, district: District, owners: dict[str, str], wanted: Collection[str]
) -> District:
    if not district.settings.sweepers.split_blocks:
        return district
    units = list[Unit]()
    for unit in district.units:
        is_kept = any(owners.get(town.network.kerb_id(kerb)) in wanted for kerb in unit.kerbs)
        units += cut_as_before(town, unit, owners) if is_kept else [unit]
    return replace(district, units=tuple(units))


def _former_beats(town: Town, previous: Plan, units: Sequence[Unit]) -> dict[Unit, str]:
    """The old beat that had most of each unit's kerb, told by where the kerbs are."""
    owner = {side: beat.id for beat in previous.beats for side in kerbsides(beat)}
    by_id = {kerb: beat.id for beat in previous.beats for step in beat.steps for kerb in step.kerbs}
    former = {}
    for unit in units:
        votes: Counter[str] = Counter()
        for kerb in unit.kerbs:
            first, second, *_ = town.network.line(kerb)
            if old := owner.get((first, second)) or by_id.get(town.network.kerb_id(kerb)):
                votes[old] += round(town.network.metres(kerb))
        if votes:
            former[unit] = votes.most_common(1)[0][0]
    return former


def _with_beats_whole(districts: Sequence[District], former: dict[Unit, str]) -> list[District]:
    """Borders between the districts of a zone give way to the old beats."""
    votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for district in districts:
        for unit in (unit for unit in district.units if unit in former):
            votes[district.zone, former[unit]][district.prefix] += 1
    units: dict[str, list[Unit]] = defaultdict(list)
    for district in districts:
        for unit in district.units:
            homes = votes[district.zone, former.get(unit, "")].most_common(1)
            units[homes[0][0] if homes else district.prefix].append(unit)
    return [replace(district, units=tuple(units[district.prefix])) for district in districts]


def _commission(
    town: Town,
    district: District,
    previous: Plan,
    wanted: dict[str, Beat],
    former: dict[Unit, str],
    stretch: bool,
) -> DistrictTask:
    manual = sorted(kerb for unit in district.units for kerb in unit.kerbs)
    scope = DistrictContext(
        town, district.zone, district.prefix, district.settings, manual, district.shift
    )
    people = _people_who_stay(scope, previous)
    bases = {base.name for base in scope.settings.bases}
    beats: dict[str, Assignment] = {}
    for old in (beat for beat in wanted.values() if beat.sweeper in people):
        units = [unit for unit in district.units if former.get(unit) == old.id]
        turns = {unit: unit_turns(town, unit, scope.settings) for unit in units}
        served = (
            t for t in turns.values() if t.frequency == old.frequency and old.days in t.choices
        )
        if highest := next(served, None):
            own = tuple(unit for unit in units if highest.covers(turns[unit]))
            base = old.base if old.base in bases else None
            pace = people[old.sweeper].pace
            beat = Assignment(
                old.id, own, old.frequency, old.days, old.sweeper, pace, base, old.locked
            )
            if _fits(scope, beat):
                beats[old.id] = beat
    if stretch:
        _take_in_new_streets(scope, beats, [unit for unit in district.units if unit not in former])
    piles = piles_by_node(town, [p for p in previous.piles if prefix_of(p.id) == scope.prefix])
    same = {
        name: wanted[name]
        for name, beat in beats.items()
        if _walk_still_holds(
            scope, replace(previous, piles=tuple(piles.values())), wanted[name], beat
        )
    }
    routes = [
        r for r in previous.routes if r.vehicle == "truck" and prefix_of(r.crew) == scope.prefix
    ]
    heirs = {unit: old for unit, old in former.items() if prefix_of(old) == scope.prefix}
    kept = replace(_renamed(scope, list(beats.values()), people), former=heirs)
    return DistrictTask(district, kept, KeptFromPlan(same, piles, routes=routes))


def _people_who_stay(scope: DistrictContext, previous: Plan) -> dict[str, Sweeper]:
    """Someone who has left the roster leaves their beats to a sweeper with no name."""
    roster = {person.name: person for person in scope.settings.roster}
    return {
        sweeper.id: replace(sweeper, pace=roster[sweeper.name].pace)
        if sweeper.name in roster
        else replace(sweeper, name=None, pace=1)
        for sweeper in previous.sweepers
    }


def _fits(scope: DistrictContext, beat: Assignment) -> bool:
    day = shortest_day(scope, beat)
    return day is not None and day[2] <= scope.settings.sweepers.max_minutes


def _take_in_new_streets(
    scope: DistrictContext, beats: dict[str, Assignment], units: Sequence[Unit]
) -> None:
    """A neighbour with time to spare saves a new street from needing a sweeper of its own."""
    open_beats = [beat for beat in beats.values() if not beat.locked]
    owners = [(beat.id, edge_of(kerb)) for beat in open_beats for kerb in beat.kerbs]
    if not owners:
        return
    middles = scope.town.network.middles
    tree = KDTree(middles[[edge for _, edge in owners]])
    for unit in units:
        near = tree.query_ball_point(middles[edge_of(np.array(unit.kerbs))], _NEXT_TO_METRES)
        for name, _ in Counter(owners[k][0] for found in near for k in sorted(found)).most_common():
            larger = replace(beats[name], units=(*beats[name].units, unit))
            is_due = larger.days in unit_turns(scope.town, unit, scope.settings).choices
            if is_due and _fits(scope, larger):
                beats[name] = larger
                break


def _walk_still_holds(scope: DistrictContext, previous: Plan, old: Beat, beat: Assignment) -> bool:
    """Whether the old steps, word for word, are a valid walk over the beat's kerbs."""
    town, settings = scope.town, scope.settings
    paces = [sweeper.pace for sweeper in previous.sweepers if sweeper.id == old.sweeper]
    before = in_shift(previous.settings.for_zone(old.zone), old.shift)
    alike = paces == [beat.pace] and _walking_terms(before) == _walking_terms(settings)
    kerbs = {kerb.id: kerb for kerb in map(town.kerb, beat.kerbs)}
    old_kerbs = {kerb for step in old.steps for kerb in step.kerbs}
    if (
        not alike
        or (old.zone, old.shift) != (scope.zone, scope.shift)
        or prefix_of(old.id) != scope.prefix
        or old_kerbs != set(kerbs)
    ):
        return False
    if any(
        (k.street, k.effort) != (kerbs[k.id].street, kerbs[k.id].effort)
        for k in previous.kerbs
        if k.id in kerbs
    ):
        return False
    drops = {step.drop for step in old.steps}
    piles = piles_by_node(town, [pile for pile in previous.piles if pile.id in drops])
    if any(not pile.stranded and not scope.access.yard_of(node) for node, pile in piles.items()):
        return False
    return not replay_walks(
        town, replace(previous, beats=(old,), piles=tuple(piles.values()))
    ).faults


def _walking_terms(settings: Settings) -> tuple[object, ...]:
    return settings.sweepers, settings.piles, settings.bases, settings.trucks.kerbside_pickup


def _renamed(
    scope: DistrictContext, beats: Sequence[Assignment], people: dict[str, Sweeper]
) -> Allocation:
    """Ids stay, unless a beat has come from another district."""

    def names(olds: Sequence[str], letter: str) -> dict[str, str]:
        fresh = fresh_ids(scope.prefix, letter, olds)
        return {old: old if prefix_of(old) == scope.prefix else next(fresh) for old in olds}

    beat_ids = names([beat.id for beat in beats], "B")
    sweeper_ids = names(list(dict.fromkeys(beat.sweeper for beat in beats)), "S")
    return Allocation(
        beats=[replace(b, id=beat_ids[b.id], sweeper=sweeper_ids[b.sweeper]) for b in beats],
        sweepers=[
            replace(people[old], id=new, zone=scope.zone) for old, new in sweeper_ids.items()
        ],
    )
