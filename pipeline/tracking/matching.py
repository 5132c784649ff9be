"""Puts a trace on the streets."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pydantic import Field
from scipy.ndimage import median_filter

from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.core.search import Params
from pipeline.core.units import to_metres_a_second
from pipeline.model.settings import Settings
from pipeline.solvers.matching.viterbi import Fixes, Model, Path, likeliest_path
from pipeline.tracking.roads import SITE_METRES, Roads
from pipeline.tracking.traces import Trace

_SPIKE_METRES = 50
_NEAR_METRES = 60
_HEADING_KMH = 3
"""Below this a receiver's heading is noise."""


class MatchParams(Params):
    """The matcher's tuning."""

    noise_metres: float | None = Field(default=None, ge=1, le=50)
    """The deviation of a fix's error along each axis. Unset, it is estimated from the trace."""
    drift_seconds: float = Field(default=30, gt=0, le=600)
    """The longest that the error is taken to last. A trace that jitters gets a shorter time."""
    step_metres: float = Field(default=20, ge=0, le=200)
    """Fixes that are closer in time than this much sweeping are passed over."""
    most_sites: int = Field(default=64, ge=4, le=1000)
    """Of the places near a fix, how many are tried."""
    longest_gap_seconds: float = Field(default=600, gt=0)
    """No path is inferred across a longer silence."""


class Pace(NamedTuple):
    """In metres a second. Anything faster than `limit` is not sweeping."""

    sweeping: float
    limit: float
    travel: float

    @classmethod
    def of(cls, settings: Settings, on_foot: bool) -> "Pace":
        """The limit lies as many times above the one speed as below the other."""
        machine, sweepers = settings.machine, settings.sweepers
        sweeping = to_metres_a_second(machine.sweeping_kmh)
        travel = to_metres_a_second(machine.driving_kmh)
        if on_foot:
            sweeping = 100 / (60 * sweepers.minutes_per_100m)
            travel = to_metres_a_second(sweepers.walking_kmh)
        limit = max(math.sqrt(sweeping * travel), 1.4 * sweeping)
        return cls(sweeping, limit, max(travel, 1.3 * limit))


@dataclass(frozen=True, eq=False)
class Match:
    """`trace` has the fixes that were used, and each array has an item for each of them.

    `silences` is the longest time without any fix since the one before, and `is_gap` whether
    the tracker then missed a report.
    """

    trace: Trace
    xy: Floats
    path: Path
    silences: Floats
    is_gap: Flags
    noise_metres: float
    drift_seconds: float
    pace: Pace

    @property
    def metres(self) -> float:
        """The length of the path."""
        return float((self.path.ends - self.path.starts).sum())


def match(roads: Roads, trace: Trace, params: MatchParams | None = None) -> Match:
    """Fixes that are far from any street, or that no path explains, are left unmatched."""
    params, pace = params or MatchParams(), Pace.of(roads.plan.settings, trace.on_foot)
    xy = roads.projection.to_metres(trace.points)
    sound = _sound(xy, trace.times)
    trace, xy = trace.only(sound), xy[sound]
    silences = np.diff(trace.times, prepend=trace.times[:1])
    is_gap = silences > np.maximum(15, 1.6 * median_filter(silences, 15, mode="reflect"))
    kept = _thinned(trace, xy, is_gap, params.step_metres / pace.sweeping, params.step_metres)
    if len(kept):
        since = np.concatenate([[0], kept[:-1] + 1])
        silences, is_gap = np.maximum.reduceat(silences, since), is_gap[kept]
    noise = params.noise_metres or _noise(roads, xy[kept])
    drift = min(params.drift_seconds, _drift_seconds(xy, trace.times, noise))
    trace, xy = trace.only(kept), xy[kept]
    sites = roads.sites.query(xy, params.most_sites, distance_upper_bound=3 * noise + 15)[1]
    sites = np.sort(sites, axis=1).astype(np.int64)
    sites[sites == roads.sites.n] = -1
    fixes = Fixes(np.ascontiguousarray(xy), trace.times.copy(), _headings(trace), sites)
    longest = params.longest_gap_seconds
    values = noise, drift, SITE_METRES, pace.sweeping, pace.travel, longest
    path = likeliest_path(roads.graph, fixes, Model(*map(float, values)))
    return Match(trace, xy, path, silences, is_gap, noise, drift, pace)


def _sound(xy: Floats, times: Floats) -> Flags:
    """Without single fixes that leap away and back, faster than anything drives."""
    sound = np.asarray(np.isfinite(xy).all(axis=1))
    with np.errstate(invalid="ignore"):
        steps, across = np.hypot(*np.diff(xy, axis=0).T), np.hypot(*(xy[2:] - xy[:-2]).T)
        leap = np.minimum(steps[:-1], steps[1:])
        is_far = (leap > _SPIKE_METRES) & (leap > 2 * across)
        sound[1:-1] &= ~(is_far & (2 * leap > 10 * (times[2:] - times[:-2])))
    return sound


def _thinned(trace: Trace, xy: Floats, is_gap: Flags, seconds: float, metres: float) -> Ints:
    """Fixes that are very close add only noise. Those beside a gap or a change of brooms stay."""
    changes = is_gap | (np.diff(np.nan_to_num(trace.brooms, nan=-1), prepend=-2) != 0)
    needed = changes | np.append(changes[1:], True)[: len(changes)]
    kept: list[int] = []
    times, places = trace.times.tolist(), xy.tolist()
    for k, is_needed in enumerate(needed.tolist()):
        if not is_needed:
            waited = times[k] - times[kept[-1]]
            moved = waited >= 4 and math.dist(places[k], places[kept[-1]]) >= 2 * metres
            if waited < seconds and not moved:
                continue
        kept.append(k)
    return np.array(kept, np.int64)


def _noise(roads: Roads, xy: Floats) -> float:
    """From how far the fixes are from streets, with a margin: the nearest may not be theirs."""
    distances = roads.sites.query(xy, distance_upper_bound=_NEAR_METRES)[0]
    near = distances[np.isfinite(distances)]
    return float(np.clip(1.75 * np.median(near), 6, 25)) if len(near) else 10


def _drift_seconds(xy: Floats, times: Floats, noise: float) -> float:
    """From the jitter of fixes so close in time that the vehicle's own speed hardly changes.

    If each error keeps a share r of the last, second differences have 2(1 - r)(3 - r) its variance.
    """
    if len(times) < 30 or (usual := np.median(np.diff(times))) > 12:
        return math.inf
    jitter = np.median(np.hypot(*np.diff(xy, 2, axis=0).T)) / 1.177
    kept = 2 - math.sqrt(1 + (jitter / noise) ** 2 / 2)
    return float(-usual / math.log(min(max(kept, 0.01), 0.999)))


def _headings(trace: Trace) -> Floats:
    # Trackers that have no heading send 0.
    is_known = (np.nan_to_num(trace.headings) != 0) & ~(trace.kmh < _HEADING_KMH)
    angles = np.radians(np.nan_to_num(trace.headings))
    return np.column_stack([np.sin(angles) * is_known, np.cos(angles) * is_known])
