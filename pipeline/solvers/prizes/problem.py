"""Jobs and workers. Places index a travel matrix, and times are in any one unit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from pipeline.core.arrays import Floats


@dataclass(frozen=True)
class Job:
    """Done at any one of `places`, starting no sooner than `earliest`, no later than `latest`."""

    places: tuple[int, ...]
    prize: float
    duration: float = 0
    earliest: float = 0
    latest: float = math.inf


@dataclass(frozen=True)
class Worker:
    """Leaves `start` from `earliest` on, and is done by `latest`: at `end`, or anywhere if None.

    Jobs take their duration over `pace`. `tolls` lowers a job's prize for this worker alone,
    and `travel` replaces the shared matrix.
    """

    start: int
    end: int | None
    latest: float
    earliest: float = 0
    pace: float = 1
    tolls: Mapping[int, float] = field(default_factory=dict)
    travel: Floats | None = None


@dataclass(frozen=True)
class Visit:
    job: int
    place: int
