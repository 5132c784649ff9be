"""Where a sweeper is at each minute of the shift."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats, Ints
from pipeline.model.plan import Beat, Kerb
from pipeline.model.settings import Sweepers, minute_of_day
from pipeline.streets.projection import Projection


@dataclass(frozen=True)
class Whereabouts:
    """The arrays have an entry for each whole minute of the walk."""

    beat: Beat
    minutes: Floats
    xy: Floats
    steps: Ints
    late_minutes: float | None


def whereabouts(
    beat: Beat,
    kerbs: Mapping[str, Kerb],
    sweepers: Sweepers,
    pace: float,
    ticks: Mapping[str, float],
    projection: Projection,
) -> Whereabouts:
    """The furthest kerb that is ticked moves the whole walk earlier or later, at the same pace."""
    clock, shares, late = [float(minute_of_day(sweepers.start_time))], [0.0], None
    for index, step in enumerate(beat.steps):
        swept = [kerbs[name] for name in step.kerbs]
        whole = sum(kerb.metres for kerb in swept) or 1
        for kerb in swept:
            clock.append(clock[-1] + sweepers.sweeping_minutes(kerb.metres * kerb.effort) / pace)
            shares.append(shares[-1] + kerb.metres / whole)
            if kerb.id in ticks:
                late = ticks[kerb.id] - clock[-1]
        clock.append(clock[-1] + (0 if swept else sweepers.walking_minutes(step.metres)))
        shares.append(index + 1)
    shifted = np.array(clock) + (late or 0)
    minutes = np.arange(math.ceil(shifted[0]), math.floor(shifted[-1]) + 1, dtype=float)
    progress = np.interp(minutes, shifted, shares)

    corners = projection.to_metres([point for step in beat.steps for point in step.line])
    along = np.r_[0, np.hypot(*np.diff(corners, axis=0).T).cumsum()]
    step_ends = np.r_[0, along[np.cumsum([len(step.line) for step in beat.steps]) - 1]]
    walked = np.interp(progress, np.arange(len(step_ends)), step_ends)
    xy = np.column_stack([np.interp(walked, along, axis) for axis in corners.T])
    steps = np.minimum(progress.astype(np.int64), len(beat.steps) - 1)
    return Whereabouts(beat, minutes, xy, steps, late)
