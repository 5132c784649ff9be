"""The changes a planner can make to a plan by hand."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from pipeline.model.settings import Name, Place, Table


class MoveBlock(Table):
    action: Literal["move_block"] = "move_block"
    block: Name
    beat: Name


class MovePile(Table):
    """Moves a pile to the nearest corner that trucks reach, and pins it there."""

    action: Literal["move_pile"] = "move_pile"
    pile: Name
    to: Place


class PinPile(Table):
    action: Literal["pin_pile"] = "pin_pile"
    pile: Name
    pinned: bool = True


class LockBeat(Table):
    action: Literal["lock_beat"] = "lock_beat"
    beat: Name
    locked: bool = True


class MoveStreet(Table):
    """Gives another machine the street of `kerb`, as far as the same machine sweeps it."""

    action: Literal["move_street"] = "move_street"
    kerb: Name
    machine: Name


Edit: TypeAlias = Annotated[
    MoveBlock | MovePile | PinPile | LockBeat | MoveStreet, Field(discriminator="action")
]
