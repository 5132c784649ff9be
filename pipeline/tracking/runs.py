"""Cuts a matched path into runs, each on one arc and with one verdict."""

from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Flags, Floats
from pipeline.core.units import to_metres_a_second
from pipeline.solvers.matching.gears import Speeds, travel_spans
from pipeline.tracking.evidence import SPARSE_SECONDS, Verdict
from pipeline.tracking.matching import Match

_VERDICTS: tuple[Verdict, ...] = ("swept", "too_fast", "brooms_up", "few_fixes")
_SPARSEST_SECONDS = 90
_FEWEST_STEPS = 5
_SHORT_HALT_SECONDS = 20


class Run(NamedTuple):
    """`piece` counts the path's pieces, and `start` and `end` are metres along its arc.

    `moving_seconds` leaves out the time spent standing.
    """

    piece: int
    start: float
    end: float
    began: float
    ended: float
    moving_seconds: float
    verdict: Verdict


def runs_of(match: Match) -> list[Run]:
    """In the order in which they were driven."""
    path, times = match.path, match.trace.times
    steps = np.flatnonzero(path.joined & (np.diff(path.along, prepend=np.nan) > 0))
    if not len(steps):
        return []
    starts, ends = path.along[steps - 1], path.along[steps]
    seconds = times[steps] - times[steps - 1]
    nodes = np.cumsum(path.ends - path.starts)
    speeds = _speeds(match, ends - starts, seconds)
    reported = to_metres_a_second(match.trace.kmh)
    spans = travel_spans(path.along, times.copy(), path.joined, reported, nodes, speeds)

    cuts = np.unique(np.round(np.concatenate([starts, ends, nodes, spans.ravel()]), 4))
    middles, metres = (cuts[:-1] + cuts[1:]) / 2, np.diff(cuts)
    step = np.minimum(np.searchsorted(ends, middles), len(steps) - 1)
    piece = np.minimum(np.searchsorted(nodes, middles), len(nodes) - 1)
    is_fast = np.searchsorted(spans.ravel(), middles) % 2 == 1
    # A step's time is shared among its parts as their speeds would have it.
    needed = metres / np.where(is_fast, speeds.travel, speeds.working)
    taken = needed * (seconds / np.maximum(np.bincount(step, needed, len(steps)), 1e-9))[step]
    elapsed = np.cumsum(taken) - taken
    began = times[steps - 1][step] + elapsed - elapsed[np.searchsorted(step, step)]
    # A short halt is as likely the fixes' error, so its time counts as time on the move.
    halts = times[steps - 1] - np.append(-np.inf, times[steps[:-1]])
    moving = taken * (1 + np.where(halts <= _SHORT_HALT_SECONDS, halts, 0) / seconds)[step]
    moving = np.where(taken > 4 * needed + _SHORT_HALT_SECONDS, needed, moving)

    is_up = (match.trace.brooms[steps - 1] == 0)[step]
    is_doubtful = _doubtful(match, speeds)[steps][step]
    verdicts = np.select([is_up, is_doubtful, is_fast], [2, 3, 1], 0)
    firsts = np.flatnonzero(np.diff(piece * len(_VERDICTS) + verdicts, prepend=-1))
    lasts = np.append(firsts[1:], len(piece)) - 1
    shift = (path.ends - nodes)[piece[firsts]]
    columns = (
        piece[firsts], cuts[firsts] + shift, cuts[lasts + 1] + shift, began[firsts],
        (began + taken)[lasts], np.add.reduceat(moving, firsts),
    )  # fmt: skip
    named = [_VERDICTS[verdict] for verdict in verdicts[firsts]]
    return list(map(Run._make, zip(*(c.tolist() for c in columns), named, strict=True)))


def _speeds(match: Match, metres: Floats, seconds: Floats) -> Speeds:
    """This driver's own speeds, where the trace has enough of each."""
    pace, speeds = match.pace, metres / seconds
    slow = speeds[(speeds > pace.sweeping / 3) & (speeds <= pace.limit)]
    fast = speeds[speeds > pace.limit]
    working = float(np.median(slow)) if len(slow) >= _FEWEST_STEPS else pace.sweeping
    travel = float(np.quantile(fast, 0.7)) if len(fast) >= _FEWEST_STEPS else pace.travel
    # A vehicle that hardly sweeps has slow steps all the same, as it brakes and pulls away.
    if len(slow) < len(fast) / 4:
        working = pace.sweeping
    drifted = np.sqrt(1.3 * (1 - np.exp(-np.median(seconds) / match.drift_seconds)))
    slack = max(4, float(match.noise_metres * drifted))
    return Speeds(working, pace.limit, max(travel, 1.05 * pace.limit), float(slack))


def _doubtful(match: Match, speeds: Speeds) -> Flags:
    """For each fix, whether the step to it says too little of the way taken or of the speed.

    A long step might be a dash and a wait, or a way round the block. It is believed only if it
    runs straight, and its neighbours keep the same side of the speed limit.
    """
    if match.trace.on_foot:
        return match.is_gap
    metres = np.where(match.path.joined, np.diff(match.path.along, prepend=np.nan), np.nan)
    seconds = np.diff(match.trace.times, prepend=np.nan)
    crow = np.hypot(*np.diff(match.xy, axis=0, prepend=match.xy[:1]).T)
    is_straight = metres <= 1.1 * crow + match.noise_metres
    is_slow = (metres <= speeds.limit * seconds) & (metres > speeds.working / 3 * seconds)
    is_steady = is_slow & (np.roll(is_slow, 1) & np.roll(is_slow, -1))
    is_clear = is_straight & (is_steady | (metres > 1.5 * speeds.limit * seconds))
    is_sparse = (match.silences > SPARSE_SECONDS) & ~is_clear
    is_far = metres > 2 * match.noise_metres
    return np.asarray(is_far & (match.is_gap | is_sparse | (match.silences > _SPARSEST_SECONDS)))
