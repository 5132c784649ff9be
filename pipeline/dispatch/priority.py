"""What sweeping a block is worth on a given day."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from pipeline.model.calendar import Frequency
from pipeline.model.plan import Plan

_WEIGHTS: Mapping[Frequency, int] = {"daily": 3, "alternate": 2, "weekly": 1}


class PastDay(NamedTuple):
    day: int
    """Of the two-week cycle."""
    swept: Collection[str]


def due_blocks(plan: Plan, day: int) -> dict[str, list[str]]:
    """The blocks of each beat that is worked on that day of the cycle."""
    due: dict[str, list[str]] = {beat.id: [] for beat in plan.beats if day in beat.days}
    for block in plan.blocks:
        if block.beat in due:
            due[block.beat].append(block.id)
    return due


def days_overdue(plan: Plan, history: Iterable[PastDay]) -> dict[str, int]:
    """For each block still owed a sweep, the working days since it was first missed.

    `history` runs from the oldest working day up to the last one before today.
    """
    overdue: dict[str, int] = {}
    for day, swept in history:
        due = [block for blocks in due_blocks(plan, day).values() for block in blocks]
        overdue = {b: overdue.get(b, 0) + 1 for b in (*overdue, *due) if b not in swept}
    return overdue


def priorities(plan: Plan, day: int, overdue: Mapping[str, int]) -> dict[str, float]:
    """For each block that is due or overdue.

    The square makes a block that was missed once worth four that were not, so skipping rotates.
    """
    beats = {beat.id: beat for beat in plan.beats}
    return {
        block.id: max(block.minutes, 0.1)
        * _WEIGHTS[beats[block.beat].frequency]
        * (1 + overdue.get(block.id, 0)) ** 2
        for block in plan.blocks
        if day in beats[block.beat].days or block.id in overdue
    }
