"""Which days a beat is swept, and which beats share a sweeper."""

import math
from collections.abc import Iterable

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.model.calendar import FORTNIGHT, Calendar, Days, Frequency
from pipeline.solvers.bisection import bisect


def sweepers_for(beats: int, frequency: Frequency, calendar: Calendar = FORTNIGHT) -> int:
    return math.ceil(beats / len(calendar.patterns(frequency)))


def nearby_groups(centres: Floats, sweepers: int) -> list[list[int]]:
    """The beats of each sweeper: as many as the next one's, and near each other."""
    return [group.tolist() for group in bisect(centres, np.ones(len(centres)), sweepers)]


def rota_of(
    beats: Iterable[tuple[str, Days]], calendar: Calendar = FORTNIGHT
) -> tuple[str | None, ...]:
    on_day = {day: beat for beat, days in beats for day in days}
    return tuple(on_day.get(day) for day in calendar.days)
