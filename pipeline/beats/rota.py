"""Which days a beat is swept, and which beats share a sweeper."""

import math
from collections.abc import Iterable

import numpy as np

from pipeline.bisection import bisect
from pipeline.plan import EVERY_DAY, Days
from pipeline.settings import Frequency
from pipeline.streets.projection import Floats

TURNS: dict[Frequency, tuple[Days, ...]] = {
    "daily": (EVERY_DAY,),
    "alternate": ((1, 3, 5, 7, 9), (2, 4, 6, 8, 10)),
    "weekly": tuple((day, day + 5) for day in range(1, 6)),
}
"""The days of each of the beats that one sweeper does in turn."""


def sweepers_for(beats: int, frequency: Frequency) -> int:
    return math.ceil(beats / len(TURNS[frequency]))


def nearby_groups(centres: Floats, sweepers: int) -> list[list[int]]:
    """The beats of each sweeper: as many as the next one's, and near each other."""
    return [group.tolist() for group in bisect(centres, np.ones(len(centres)), sweepers)]


def rota_of(beats: Iterable[tuple[str, Days]]) -> tuple[str | None, ...]:
    on_day = {day: beat for beat, days in beats for day in days}
    return tuple(on_day.get(day) for day in EVERY_DAY)
