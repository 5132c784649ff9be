"""Two uses of moving borders: to do without a beat, and to improve those that are left."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.beats.border_search import BorderSearch, Group
from pipeline.beats.diving import Problem
from pipeline.beats.flat import weights_of
from pipeline.beats.goal import Goal
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.windows import neighbouring, units_of
from pipeline.core.search import Recorder


def eliminate_beats(problem: Problem, recorder: Recorder | None = None) -> list[Segment]:
    """Merge the shortest beat into a neighbour and pass on the excess, while that works."""
    recorder, segments, count = recorder or Recorder(), list[Segment](), len(problem.start)
    recorder.record(count, 0)
    for group in connected_groups(problem.territory, problem.start):
        failures = 0
        while failures < problem.budget.squeezes and (
            search := _without_one(replace(problem, start=group), failures)
        ):
            search.run([problem.params.elimination.attempt], until_fit=True)
            fewer = search.best()
            group, failures, count = (
                (fewer, 0, count - 1) if fewer else (group, failures + 1, count)
            )
            recorder.record(count, search.sweeps)
        segments += group
    return segments


def settle(problem: Problem, recorder: Recorder | None = None) -> list[Segment]:
    """A partition with the same sweepers that is no worse than the start."""
    recorder, best, weights = recorder or Recorder(), list(problem.start), weights_of(problem.goal)
    recorder.record(problem.goal.total(best), 0)
    rounds = problem.params.settling.rounds
    for number, passes in enumerate(rounds if len(best) > 1 else ()):
        budget = problem.budget.share(1 / (len(rounds) - number))
        search = BorderSearch(problem.territory, best, weights, budget)
        search.run(passes)
        best = search.best() or best
        recorder.record(problem.goal.total(best), search.sweeps)
    return best


def _without_one(problem: Problem, attempt: int) -> BorderSearch | None:
    """A search that starts with two of the beats merged, unless the rest would be too full."""
    territory, group, params = problem.territory, problem.start, problem.params.elimination
    least, shift = territory.work(0)[units_of(group)].sum(), territory.sweepers.max_minutes
    fullest = params.fullest_to_retry if attempt else params.fullest
    if len(group) < 2 or least > (len(group) - 1) * shift * fullest or problem.budget.is_spent():
        return None
    # Standard sweepers go first, since they may be ones who would have to be hired.
    ranked = sorted(range(len(group)), key=lambda k: (group[k].kind > 0, group[k].minutes))
    alike = [k for k in ranked if (group[k].kind > 0) == (group[ranked[0]].kind > 0)]
    gone = alike[attempt % len(alike)]
    host = min(sorted(neighbouring(territory, group)[gone]), key=lambda k: group[k].minutes)
    merged = Group(group[gone].units + group[host].units, group[host].kind)
    rest = [segment for k, segment in enumerate(group) if k not in (gone, host)]
    goal = Goal(shift, (), 0, shape=params.shape, idle=params.idle, uneven=params.uneven)
    weights = weights_of(replace(goal, usual_minutes=least / (len(group) - 1)))
    return BorderSearch(territory, [merged, *rest], weights, problem.budget.branch(attempt))


def connected_groups(
    territory: PartitionProblem, segments: Sequence[Segment]
) -> list[list[Segment]]:
    """The beats, parted where no link leads from some to the others."""
    touching, unseen = neighbouring(territory, segments), set(range(len(segments)))
    groups = []
    while unseen:
        group = [min(unseen)]
        unseen.remove(group[0])
        for member in group:  # grows breadth first
            group += sorted(touching[member] & unseen)
            unseen -= touching[member]
        groups.append([segments[k] for k in group])
    return groups
