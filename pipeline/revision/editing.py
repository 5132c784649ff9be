"""A planner's changes by hand. Walks, piles and routes follow, and the rest stays as it was."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from pipeline.check import find_faults
from pipeline.check.machines import machine_faults
from pipeline.core.errors import InputError
from pipeline.core.ids import prefix_of
from pipeline.core.messages import Notice
from pipeline.machine.moving import move_street
from pipeline.model.edits import Edit, LockBeat, MoveBlock, MovePile, MoveStreet, PinPile
from pipeline.model.plan import Beat, Block, Pile, Plan
from pipeline.piles.sites import is_corner
from pipeline.revision.extracts import changed_districts, districts_of, only_districts
from pipeline.revision.replanning import replan
from pipeline.revision.rework import Rework, with_district_redone
from pipeline.streets.town import Town
from pipeline.summary.figures import with_figures
from pipeline.timetable import timetabled

__all__ = ["Edited", "apply_edits", "edit_further", "replan"]

Item = TypeVar("Item", Beat, Block, Pile)

_NEAR_A_CORNER_METRES = 150
_MACHINES = "machines"
"""A suspect beside the districts, which machines cross."""


@dataclass(frozen=True)
class Edited:
    plan: Plan
    broken: tuple[Notice, ...]
    """Every limit that the plan breaks. With any, it is a draft that must not be handed out."""
    suspects: frozenset[str] = frozenset()
    """The prefixes of the districts where `broken` was found."""


def apply_edits(town: Town, plan: Plan, edits: Sequence[Edit]) -> Edited:
    """Checks the whole plan afterwards, so `plan` may itself break limits."""
    for edit in edits:
        plan = _apply(town, plan, edit)
    plan = with_figures(town, timetabled(town, plan))
    broken = tuple(find_faults(town, plan))
    return Edited(plan, broken, frozenset(districts_of(plan) if broken else ()))


def edit_further(town: Town, before: Edited, edit: Edit) -> Edited:
    """Checks only the districts that change or were faulty. Start from `Edited(checked, ())`."""
    plan = _apply(town, before.plan, edit)
    if isinstance(edit, PinPile | LockBeat):
        return replace(before, plan=plan)
    plan = with_figures(town, timetabled(town, plan))
    suspects = before.suspects | changed_districts(before.plan, plan)
    if isinstance(edit, MoveStreet):
        suspects |= {_MACHINES}
    if suspects >= districts_of(plan):
        broken = find_faults(town, plan)
    else:
        broken = find_faults(town, only_districts(plan, suspects), is_whole=False)
        broken += machine_faults(town, plan) if _MACHINES in suspects else ()
    return Edited(plan, tuple(broken), suspects if broken else frozenset())


def _apply(town: Town, plan: Plan, edit: Edit) -> Plan:
    match edit:
        case MoveBlock():
            return _move_block(town, plan, edit)
        case MovePile():
            return _move_pile(town, plan, edit)
        case MoveStreet():
            return move_street(town, plan, edit)
        case PinPile():
            pile = replace(_find(plan.piles, edit.pile, "pile"), pinned=edit.pinned)
            return replace(plan, piles=_with(plan.piles, pile))
        case LockBeat():
            beat = replace(_find(plan.beats, edit.beat, "beat"), locked=edit.locked)
            return replace(plan, beats=_with(plan.beats, beat))


def _move_block(town: Town, plan: Plan, edit: MoveBlock) -> Plan:
    block = _find(plan.blocks, edit.block, "block")
    giver, taker = (_find(plan.beats, name, "beat") for name in (block.beat, edit.beat))
    if giver is taker:
        return plan
    if taker.zone != block.zone:
        raise InputError("edit.other_zone", beat=taker.id, zone=block.zone)
    if taker.shift != giver.shift:
        raise InputError("shift.other", beat=taker.id, shift=giver.shift or "")
    for beat in (giver, taker):
        if beat.locked:
            raise InputError("edit.locked", beat=beat.id)
    rework = Rework(town, plan, {prefix_of(giver.id), prefix_of(taker.id)})
    unit, beats = rework.units[block.id], dict(rework.assignments)
    left = tuple(other for other in beats[giver.id].units if other != unit)
    beats[giver.id] = replace(beats[giver.id], units=left)
    beats[taker.id] = replace(beats[taker.id], units=(*beats[taker.id].units, unit))
    for prefix, member in {prefix_of(beat.id): beat.id for beat in (giver, taker)}.items():
        precedent = rework.precedent(prefix, {giver.id, taker.id})
        plan = with_district_redone(plan, rework.scope(member), beats, precedent)
    return plan


def _move_pile(town: Town, plan: Plan, edit: MovePile) -> Plan:
    pile, network = _find(plan.piles, edit.pile, "pile"), town.network
    rework = Rework(town, plan, {prefix_of(pile.id)})
    users = {b.id for b in rework.beats.values() if any(s.drop == pile.id for s in b.steps)}
    scope = rework.scope(min(users))
    nodes = {network.tail(kerb ^ end) for kerb in scope.manual_kerbs for end in (0, 1)}
    corners = sorted(n for n in nodes if is_corner(network, n) and scope.access.yard_of(n))
    node, metres = network.nearest_node(edit.to, corners or sorted(nodes))
    if not metres <= _NEAR_A_CORNER_METRES:
        raise InputError("edit.no_corner", metres=_NEAR_A_CORNER_METRES)
    junction = scope.access.within_reach(node)
    passing = {
        beat.id
        for beat in rework.assignments.values()
        if any(near in junction for unit in beat.units for near in unit.nodes(town))
    }
    precedent = rework.precedent(scope.prefix, users | passing)
    others = {n: other for n, other in precedent.piles.items() if other.id != pile.id}
    for near in others.keys() & junction:
        raise InputError("edit.corner_taken", pile=others[near].id)
    was = {near for n in precedent.piles.keys() - others for near in scope.access.within_reach(n)}
    precedent = replace(
        precedent, piles=others | {node: replace(pile, pinned=True)}, barred=frozenset(was)
    )
    return with_district_redone(plan, scope, rework.assignments, precedent)


def _find(items: Sequence[Item], name: str, kind: str) -> Item:
    for item in items:
        if item.id == name:
            return item
    raise InputError(f"edit.unknown_{kind}", name=name)


def _with(items: Sequence[Item], changed: Item) -> tuple[Item, ...]:
    return tuple(changed if item.id == changed.id else item for item in items)
