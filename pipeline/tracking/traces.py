"""One vehicle's or walker's positions, in order of time."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.tracking.clocks import EARLIEST, LATEST


class Fix(NamedTuple):
    """`time` is in seconds since 1970 UTC. What is not known is NaN.

    `heading` is in degrees clockwise from north, and `brooms` is 1 for down and 0 for up.
    """

    time: float
    lon: float
    lat: float
    kmh: float = math.nan
    heading: float = math.nan
    brooms: float = math.nan


@dataclass(frozen=True, eq=False)
class Trace:
    """`rows` has a row for each fix and the columns of `Fix`. Its times rise strictly."""

    vehicle: str
    rows: Floats
    on_foot: bool = False

    @classmethod
    def of(cls, vehicle: str, fixes: Iterable[Fix] | Floats, on_foot: bool = False) -> "Trace":
        """The same trace whatever the order of the fixes, and however often each is repeated."""
        given = fixes if isinstance(fixes, np.ndarray) else list(fixes)
        rows = np.array(given, float).reshape(-1, len(Fix._fields))
        rows = rows[np.lexsort(rows.T[::-1])]
        return cls(vehicle, rows[np.diff(rows[:, 0], prepend=-np.inf) > 0], on_foot)

    def __len__(self) -> int:
        return len(self.rows)

    def only(self, chosen: Flags | Ints) -> "Trace":
        return replace(self, rows=self.rows[chosen])

    def between(self, start: float, end: float) -> "Trace":
        """From `start`, up to but not including `end`."""
        return self.only((self.times >= start) & (self.times < end))

    @property
    def times(self) -> Floats:
        return self.rows[:, 0]

    @property
    def points(self) -> Floats:
        return self.rows[:, 1:3]

    @property
    def kmh(self) -> Floats:
        return self.rows[:, 3]

    @property
    def headings(self) -> Floats:
        return self.rows[:, 4]

    @property
    def brooms(self) -> Floats:
        return self.rows[:, 5]


def merged(traces: Iterable[Trace]) -> list[Trace]:
    """One trace for each vehicle. A fix that several files hold counts once."""
    parts: dict[tuple[str, bool], list[Floats]] = defaultdict(list)
    for trace in traces:
        parts[trace.vehicle, trace.on_foot].append(trace.rows)
    return [Trace.of(key[0], np.concatenate(parts[key]), key[1]) for key in sorted(parts)]


def is_sound(fix: Fix) -> bool:
    """A receiver that has not found itself yet reports 0, 0, or a time long ago."""
    is_placed = abs(fix.lon) <= 180 and abs(fix.lat) <= 90 and (fix.lon, fix.lat) != (0, 0)
    return is_placed and EARLIEST < fix.time < LATEST
