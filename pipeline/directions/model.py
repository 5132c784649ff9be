"""One numbered instruction."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.directions.compass import Turn
from pipeline.model.plan import Line
from pipeline.model.settings import Side

Action: TypeAlias = Literal["sweep", "walk", "drive", "call_out", "tip", "refill", "break", "wait"]
Brooms: TypeAlias = Literal["down", "up"]


@dataclass(frozen=True, slots=True)
class Direction:
    """`pile` is where a sweeper empties the cart, or what a truck collects, at the line's end."""

    action: Action
    text: str
    line: Line
    metres: float
    street: str | None = None
    turn: Turn | None = None
    side: Side | None = None
    kerbs: tuple[str, ...] = ()
    pile: str | None = None
    minute: float | None = None
    call_out: str | None = None
    brooms: Brooms | None = None
    """Set where a machine's brooms move, at the line's start."""

    @property
    def collects(self) -> str | None:
        return self.pile if self.action == "drive" else None
