"""How much of each kerb was swept, and if not, why not."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from typing import Literal, TypeAlias

import numpy as np

from pipeline.core.arrays import Ints
from pipeline.model.plan import Kerb, Plan
from pipeline.model.working_dates import moment_of
from pipeline.tracking.evidence import Passage

State: TypeAlias = Literal[
    "swept", "partly", "outside_window", "too_fast", "uncertain", "missed", "not_due"
]
Window: TypeAlias = tuple[float, float]
"""Two times, in seconds since 1970."""

_CELLS = 200
_WHOLE, _SOME = 0.85, 0.25
_SLACK_METRES = 12
"""A fix's error along the street, which can cut this much off a short kerb or add it."""
_GRACE_SECONDS = 120


@dataclass(frozen=True, slots=True)
class Covered:
    """One kerb's result. `swept` and `uncertain` are shares of its length that do not overlap.

    `cause` is the verdict of the passages that left it short, where some did. The times, the
    speed and the vehicles are those of the passages that decided its state.
    """

    state: State
    swept: float = 0
    uncertain: float = 0
    cause: str | None = None
    began: float | None = None
    ended: float | None = None
    kmh: float | None = None
    vehicles: tuple[str, ...] = ()


def due_kerbs(plan: Plan, day: int | None = None) -> dict[str, str]:
    """The crew that sweeps each kerb on a day of the cycle; with no day, on any."""
    due: dict[str, str] = {}
    for beat in plan.beats:
        if day is None or day in beat.days:
            due |= {kerb: beat.sweeper for step in beat.steps for kerb in step.kerbs}
    for route in plan.routes:
        if day is None or day in route.days:
            due |= {kerb: route.crew for leg in route.legs for kerb in leg.kerbs}
    return due


def windows_on(plan: Plan, day: int | None, when: date, zone: tzinfo) -> dict[str, list[Window]]:
    """When each kerb must be swept on a date that is this day of the cycle."""
    windows = defaultdict(list)
    for kerb in plan.kerbs:
        for visit in kerb.visits:
            if visit.day == day and visit.opens is not None and visit.closes is not None:
                opens, closes = (moment_of(when, m, zone) for m in (visit.opens, visit.closes))
                windows[kerb.id].append((opens.timestamp(), closes.timestamp()))
    return dict(windows)


def cover(
    kerbs: Iterable[Kerb],
    passages: Iterable[Passage],
    due: Mapping[str, str],
    windows: Mapping[str, Sequence[Window]] | None = None,
) -> dict[str, Covered]:
    """The result for each kerb that is due or was passed. Passages may come in any order."""
    at: dict[str, list[Passage]] = defaultdict(list)
    # The same trace under two names is still one pass.
    for passage in {
        passage[:5]: passage for passage in sorted(passages, key=_order)[::-1]
    }.values():
        at[passage.kerb].append(passage)
    return {
        kerb.id: _covered(kerb, at, due, (windows or {}).get(kerb.id, ()))
        if kerb.id in at
        else Covered("missed")
        for kerb in kerbs
        if kerb.id in at or kerb.id in due
    }


def _order(passage: Passage) -> tuple[float, str]:
    return passage.began, passage.vehicle


def _counts(passages: Iterable[Passage]) -> Ints:
    """How many of them pass each short cell of the kerb."""
    counts = np.zeros(_CELLS, np.int64)
    for passage in passages:
        counts[round(passage.start * _CELLS) : round(passage.end * _CELLS)] += 1
    return counts


def _covered(
    kerb: Kerb, at: Mapping[str, list[Passage]], due: Mapping[str, str], windows: Sequence[Window]
) -> Covered:
    by: dict[str, list[Passage]] = defaultdict(list)
    for passage in at[kerb.id]:
        by[passage.verdict].append(passage)
    cells, sweeps = _counts(by["swept"]) > 0, by["swept"]
    doubts = _counts(by["few_fixes"] + [p for p in by["either_side"] if not p.twin]) > 0
    if shared := [passage for passage in by["either_side"] if passage.twin]:
        # One pass sweeps one kerb. It is this one's if the other has its own, or needs none.
        twin = shared[0].twin or ""
        passes = _counts(shared)
        others = _counts(p for p in at.get(twin, ()) if p.verdict == "swept")
        is_only = kerb.id in due and twin not in due
        cells |= (passes > 0) & ((passes + others > 1) | is_only)
        doubts |= passes > 0
        sweeps = sweeps or shared
    swept, uncertain = float(cells.mean()), float((doubts & ~cells).mean())
    slack = min(0.5, _SLACK_METRES / max(kerb.metres, 1))
    whole, some = min(_WHOLE, 1 - slack), max(_SOME, slack)
    state: State
    cause, decisive = None, sweeps
    if swept >= whole:
        is_timely = all(_within(sweeps + shared, window) >= some for window in windows)
        state = "swept" if is_timely else "outside_window"
    elif swept + uncertain >= whole or (swept < some <= uncertain):
        state, cause = "uncertain", "either_side" if by["either_side"] else "few_fixes"
        decisive = by[cause]
    else:
        causes = ("too_fast", "brooms_up")
        cause = next((c for c in causes if (_counts(by[c]) > 0).mean() >= some), None)
        state = "partly" if swept >= some else "too_fast" if cause == "too_fast" else "missed"
        decisive = sweeps if swept >= some else by[cause] if cause else []
    if kerb.id not in due and state in ("missed", "too_fast"):
        return Covered("not_due", swept, uncertain)
    if not decisive:
        return Covered(state, swept, uncertain)
    shares = [passage.end - passage.start + 1e-6 for passage in decisive]
    hours = sum(share / max(p.kmh, 0.1) for share, p in zip(shares, decisive, strict=True))
    return Covered(
        state, swept, uncertain, cause,
        began=min(passage.began for passage in decisive),
        ended=max(passage.ended for passage in decisive),
        kmh=round(sum(shares) / hours, 1),
        vehicles=tuple(sorted({passage.vehicle for passage in decisive})),
    )  # fmt: skip


def _within(passages: Iterable[Passage], window: Window) -> float:
    opens, closes = window[0] - _GRACE_SECONDS, window[1] + _GRACE_SECONDS
    return float(
        (_counts(p for p in passages if opens <= p.ended and p.began <= closes) > 0).mean()
    )
