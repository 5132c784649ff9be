"""The kerbs that finished beats sweep, as arcs."""

from collections.abc import Iterable

import numpy as np

from pipeline.core.arrays import Ints
from pipeline.model.plan import Beat, Step
from pipeline.streets.town import Town

_MOST_WALKS_KEPT = 4000


def swept_arcs(town: Town, beats: Iterable[Beat]) -> Ints:
    """Each walk's are kept with the town, since an edit leaves most walks as they were."""
    known: dict[int, tuple[tuple[Step, ...], Ints]] = town.remember("swept arcs", dict)
    if len(known) > _MOST_WALKS_KEPT:
        known.clear()
    found = [np.zeros(0, np.int64)]
    for beat in beats:
        if (entry := known.get(id(beat.steps))) is None or entry[0] is not beat.steps:
            arcs = [town.arc_of_kerb[kerb] for step in beat.steps for kerb in step.kerbs]
            entry = known[id(beat.steps)] = beat.steps, np.array(arcs, np.int64)
        found.append(entry[1])
    return np.concatenate(found)
