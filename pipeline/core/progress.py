"""How a running stage tells its caller where it is."""

from collections.abc import Callable
from typing import Literal, TypeAlias

Stage: TypeAlias = Literal["streets", "beats", "walks", "piles", "trucks", "machine", "check"]

# Called with the stage and the share of the whole job that is done. It may raise to cancel.
Progress: TypeAlias = Callable[[Stage, float], None]


def silent(stage: Stage, done: float) -> None:
    """The progress callback of a caller who is not watching."""
