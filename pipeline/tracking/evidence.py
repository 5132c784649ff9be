"""What a trace showed at each kerb. It holds no positions, so it can outlive the trace."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from pipeline.core.messages import Notice

Verdict: TypeAlias = Literal["swept", "too_fast", "brooms_up", "few_fixes", "either_side"]
"""The last two are doubts: the fixes cannot show the way or the speed, or which kerb it was."""

SPARSE_SECONDS = 45
"""Fixes that are further apart than this leave doubts."""


class Passage(NamedTuple):
    """From `start` to `end`, as shares of the kerb's line, between two times since 1970.

    With the verdict `either_side`, a vehicle swept this kerb or `twin`, across the street.
    A walker's passage has no twin, since a walker may as well have swept neither.
    """

    kerb: str
    start: float
    end: float
    began: float
    ended: float
    kmh: float
    verdict: Verdict
    vehicle: str
    twin: str | None = None


@dataclass(frozen=True)
class Followed:
    """A trace's passages, with figures by which to judge them."""

    vehicle: str
    on_foot: bool
    passages: tuple[Passage, ...]
    fixes: int
    matched_share: float
    """Of the fixes that were tried."""
    matched_metres: float
    usual_seconds: float
    """Between two fixes."""
    noise_metres: float
    heard: tuple[tuple[float, float], ...] = ()
    """The first and last time of each spell in which the device was reporting."""


def remarks_on(followed: Iterable[Followed]) -> Iterator[Notice]:
    """Why a trace shows less than its owner may expect."""
    vehicles = defaultdict(list)
    for each in followed:
        if not each.matched_share:
            vehicles["elsewhere"].append(each.vehicle)
        elif each.on_foot or each.usual_seconds > SPARSE_SECONDS:
            vehicles["on_foot" if each.on_foot else "sparse"].append(each.vehicle)
    for remark, names in vehicles.items():
        yield Notice(f"trace.{remark}", {"vehicles": ", ".join(names), "seconds": SPARSE_SECONDS})
