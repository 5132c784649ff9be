"""Finds few beats: a greedy start, then annealing in which full beats drain the others."""

import numpy as np

from pipeline.beats.border_search import BorderSearch, Group
from pipeline.beats.diving import Problem
from pipeline.beats.flat import weights_of
from pipeline.beats.goal import Goal
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.shapes import measure
from pipeline.core.search import Recorder


def pack(problem: Problem, recorder: Recorder) -> list[Segment]:
    """Beats for standard sweepers, which all fit their shifts."""
    territory, params = problem.territory, problem.params.packing
    start = grow_beats(territory)
    recorder.record(len(start), 0)
    if len(start) == 1:
        return start
    goal = Goal(
        problem.goal.shift, (), 0, per_beat=params.per_beat, shape=params.shape, idle=params.idle
    )
    spare = [Group(())] * params.spare_beats
    search = BorderSearch(territory, [*start, *spare], weights_of(goal, packing=1), problem.budget)
    search.run(params.passes)
    best = min(search.best() or start, start, key=len)
    recorder.record(len(best), search.sweeps)
    return best


def grow_beats(territory: PartitionProblem) -> list[Segment]:
    """From the outskirts inwards, each beat takes its nearest free neighbours until it is full."""
    work, centres = territory.work(0).tolist(), territory.centres.tolist()
    free, beats = set(range(len(territory))), []
    inwards = np.argsort(-np.abs(territory.centres - territory.centres.mean()), kind="stable")
    for first in (unit for unit in inwards.tolist() if unit in free):
        room = territory.sweepers.max_minutes - territory.commutes[0, first]
        own, walks, fitting = [], {first: 0.0}, [first]
        while fitting:
            *_, unit = min((walks[u], abs(centres[u] - centres[first]), u) for u in fitting)
            room -= work[unit] + walks.pop(unit)
            own.append(unit)
            free.remove(unit)
            for other, minutes in territory.links[unit].items():
                if other in free:
                    walks[other] = min(minutes, walks.get(other, minutes))
            fitting = [other for other, minutes in walks.items() if work[other] + minutes <= room]
        beats.append(measure(territory, own))
    return beats
