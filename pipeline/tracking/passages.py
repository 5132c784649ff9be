"""Turns a trace into its passages along kerbs."""

from collections.abc import Iterator

import numpy as np

from pipeline.core.arcs import opposite
from pipeline.core.units import to_kmh
from pipeline.tracking.evidence import Followed, Passage
from pipeline.tracking.matching import MatchParams, match
from pipeline.tracking.roads import Roads
from pipeline.tracking.runs import Run, runs_of
from pipeline.tracking.sides import planned_kerbs
from pipeline.tracking.traces import Trace

_SHORTEST_METRES = 0.05
_SILENT_SECONDS = 600


def follow(roads: Roads, trace: Trace, params: MatchParams | None = None) -> Followed:
    """Matches a trace, and judges each kerb that it passed."""
    matched = match(roads, trace, params)
    arcs = matched.path.arcs.tolist()
    planned = [None] * len(arcs) if trace.on_foot else planned_kerbs(roads, arcs)
    passages = tuple(
        passage
        for run in runs_of(matched)
        if run.end - run.start >= _SHORTEST_METRES
        for passage in _passages(roads, trace, run, arcs[run.piece], planned[run.piece])
    )
    spells = np.split(trace.times, np.flatnonzero(np.diff(trace.times) > _SILENT_SECONDS) + 1)
    return Followed(
        vehicle=trace.vehicle,
        on_foot=trace.on_foot,
        passages=passages,
        fixes=len(trace),
        matched_share=float(np.isfinite(matched.path.along).sum() / max(1, len(matched.trace))),
        matched_metres=matched.metres,
        usual_seconds=float(np.median(np.diff(trace.times))) if len(trace) > 1 else 0,
        noise_metres=matched.noise_metres,
        heard=tuple((float(spell[0]), float(spell[-1])) for spell in spells if len(spell)),
    )


def _passages(
    roads: Roads, trace: Trace, run: Run, arc: int, planned: int | None
) -> Iterator[Passage]:
    numbers, verdict = roads.kerbs_of.get(arc, []), run.verdict
    if trace.on_foot:
        numbers = numbers + roads.kerbs_of.get(opposite(arc), [])
    elif planned in numbers:
        numbers = [planned]
    if verdict == "swept" and (trace.on_foot or len(numbers) > 1):
        verdict = "either_side"
    kerbs, length = roads.plan.kerbs, float(roads.graph.metres[arc])
    kmh = to_kmh((run.end - run.start) / max(run.moving_seconds, 1e-6))
    for number in numbers:
        start, end = max(0, run.start / length), min(1, run.end / length)
        if roads.kerb_arcs[number] != arc:
            start, end = 1 - end, 1 - start
        twins = [kerbs[other].id for other in numbers if other != number and not trace.on_foot]
        yield Passage(
            kerbs[number].id, round(start, 4), round(end, 4), round(run.began, 1),
            round(run.ended, 1), round(kmh, 1), verdict, trace.vehicle, next(iter(twins), None),
        )  # fmt: skip
