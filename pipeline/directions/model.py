"""One numbered instruction."""

from dataclasses import dataclass
from hashlib import blake2s
from typing import Literal, TypeAlias

from pipeline.directions.compass import Turn
from pipeline.plan import Line
from pipeline.settings import Side

Action: TypeAlias = Literal["sweep", "walk", "drive", "call_out"]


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

    @property
    def is_task(self) -> bool:
        """Whether there is work to tick off, rather than only a way to go."""
        return bool(self.action == "sweep" or self.call_out or self.collects)

    @property
    def collects(self) -> str | None:
        return self.pile if self.action == "drive" else None

    @property
    def key(self) -> str:
        """Names the work itself, so it is the same in any language and any version of the day."""
        if self.call_out or self.collects:
            work = repr((self.call_out, self.collects))
        else:
            work = repr((self.action, self.kerbs, self.line[0], self.line[-1]))
        return blake2s(work.encode(), digest_size=8).hexdigest()
