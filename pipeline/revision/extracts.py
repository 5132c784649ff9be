"""Some districts of a plan on their own, so that an edit costs the same in a town of any size."""

from collections.abc import Collection
from dataclasses import replace

from pipeline.core.ids import prefix_of
from pipeline.model.plan import Plan


def districts_of(plan: Plan) -> set[str]:
    """The prefixes of those that have beats."""
    return {prefix_of(beat.id) for beat in plan.beats}


def only_districts(plan: Plan, prefixes: Collection[str]) -> Plan:
    """Their hand work and trucks. The summary and the notices are still the whole plan's."""
    beats = tuple(beat for beat in plan.beats if prefix_of(beat.id) in prefixes)
    names = {beat.id for beat in beats}
    blocks = tuple(block for block in plan.blocks if block.beat in names)
    owned = {block.id for block in blocks}
    again = {kerb for block in blocks for kerb in block.kerbs}
    return replace(
        plan,
        kerbs=tuple(kerb for kerb in plan.kerbs if kerb.block in owned or kerb.id in again),
        blocks=blocks,
        beats=beats,
        piles=tuple(pile for pile in plan.piles if prefix_of(pile.id) in prefixes),
        routes=tuple(
            r for r in plan.routes if r.vehicle == "truck" and prefix_of(r.crew) in prefixes
        ),
    )


def changed_districts(before: Plan, after: Plan) -> set[str]:
    """`after` must come from `before` by edits, which leave all else as the very same objects."""
    old, new = _names_by_identity(before), _names_by_identity(after)
    return {prefix_of(name) for _, name in old.items() ^ new.items()}


def have_machines_changed(before: Plan, after: Plan) -> bool:
    """They cross districts, so they are in none."""
    old, new = ([r for r in plan.routes if r.vehicle == "machine"] for plan in (before, after))
    return old != new


def _names_by_identity(plan: Plan) -> dict[int, str]:
    return {id(beat): beat.id for beat in plan.beats} | {id(pile): pile.id for pile in plan.piles}
