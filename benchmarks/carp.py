"""The machines' search on public arc-routing instances, against their reference costs.

Exits 1 unless the mean excess is within 1%. `--pyvrp` gives PyVRP the same problems and time.
"""

import argparse
import csv
import math
import statistics
import sys
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyvrp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.carp_files import Event, Instance, cost_of, read_instance
from benchmarks.references import SHARED
from benchmarks.runs import row
from pipeline.solvers.arc_routing import DEPOT, ArcParams, ArcProblem, solve

_NO_WAY = 10**7
_FREE = 1e-9
"""The cost of a move that has none, since a sparse matrix drops zeros."""


class _Way(NamedTuple):
    entry: int
    exit: int
    work: int
    events: tuple[Event, ...]


class Model:
    """An instance on its turn graph, with a vertex before and one after each link."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._links = instance, list(instance.links)
        self._before = {link: 2 * k for k, link in enumerate(self._links)}
        out, home = 2 * len(self._links), 2 * len(self._links) + 1
        moves = {(v, v + 1): instance.links[link] or _FREE for link, v in self._before.items()}
        for (tail, head), vertex in self._before.items():
            for onward in (link for link in self._links if link[0] == head):
                cost = 0 if instance.turns is None else instance.turns.get((tail, *onward))
                if cost is not None:
                    moves[vertex + 1, self._before[onward]] = cost or _FREE
            if tail == instance.depot:
                moves[out, vertex] = _FREE
            if head == instance.depot:
                moves[vertex + 1, home] = _FREE
        ends = np.array(list(moves), np.int32).T
        graph = coo_array((list(moves.values()), tuple(ends)), (home + 1,) * 2).tocsr()
        self._costs, self._previous = dijkstra(graph, return_predecessors=True)
        self._ways = [_Way(home, out, 0, ())]
        for tip in instance.tips:
            self._ways += self._at(Event(tip, unloads=True), instance.tipping)[:1]
        self._firsts = [len(self._ways)]
        for number in range(len(instance.tasks)):
            self._ways += self._ways_of(number)
            self._firsts.append(len(self._ways))

    def _at(self, event: Event, work: int) -> list[_Way]:
        after = [vertex + 1 for link, vertex in self._before.items() if link[1] == event.node]
        return [_Way(vertex, vertex, work, (event,)) for vertex in after]

    def _ways_of(self, number: int) -> list[_Way]:
        task = self._instance.tasks[number]
        if task.tail == task.head:
            return self._at(Event(task.head, number), 0)
        links = [(task.tail, task.head), (task.head, task.tail)][: 1 + task.either_way]
        return [
            _Way(self._before[link], self._before[link] + 1, task.cost, (Event(link[1], number),))
            for link in links
        ]

    def problem(self) -> ArcProblem:
        instance, ways = self._instance, self._ways
        costs = self._costs[np.ix_([way.exit for way in ways], [way.entry for way in ways])]
        costs = np.minimum(costs, _NO_WAY).round()
        np.fill_diagonal(costs, 0)
        return ArcProblem(
            costs=costs,
            minutes=costs,
            work=np.array([way.work for way in ways], float),
            first_ways=np.array(self._firsts),
            loads=np.array([(task.demand, 0) for task in instance.tasks], float),
            capacity=(instance.capacity, math.inf),
            stops=[1] * len(instance.tips),
            ends_empty=bool(instance.tips),
            longest=instance.longest,
            fleet=instance.fleet,
        )

    def events(self, ways: Sequence[int]) -> list[Event]:
        events, at = list[Event](), self._ways[DEPOT].exit
        for way in (self._ways[number] for number in (*ways, DEPOT)):
            path = [way.entry]
            while path[-1] != at:
                path.append(self._previous[at, path[-1]])
            driven = [v // 2 for v in path[-2::-1] if v % 2 and v // 2 < len(self._links)]
            events += [*(Event(self._links[link][1]) for link in driven), *way.events]
            at = way.exit
        return events


def by_search(problem: ArcProblem, seconds: float, seed: int) -> list[Sequence[int]]:
    solve(problem, ArcParams(iterations=1))  # Loading the kernels is not timed.
    params = ArcParams(iterations=sys.maxsize, cpu_seconds=seconds)
    return [shift.ways for shift in solve(problem, params, seed).result]


def by_pyvrp(problem: ArcProblem, seconds: float, seed: int) -> list[Sequence[int]]:
    """Each job is a group of clients, one for each way. Tips are not modelled."""
    costs: Any = problem.costs.astype(np.int64)
    firsts = problem.first_ways.tolist()
    clients, groups = [], list[pyvrp.ClientGroup]()
    for job, load in enumerate(problem.loads[:, 0].astype(int).tolist()):
        ways = range(firsts[job], firsts[job + 1])
        group = len(groups) if len(ways) > 1 else None
        if group is not None:
            groups.append(pyvrp.ClientGroup([way - 1 for way in ways]))
        clients += [
            pyvrp.Client(way, pickup=[load], required=group is None, group=group) for way in ways
        ]
    fleet = pyvrp.VehicleType(problem.fleet or problem.jobs, capacity=[int(problem.capacity[0])])
    places = [pyvrp.Location(0, 0) for _ in costs]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [fleet], [costs], [costs], groups)
    end = time.thread_time() + seconds
    best = pyvrp.solve(
        data, lambda cost: time.thread_time() > end, seed, collect_stats=False, display=False
    ).best
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--seconds", type=float, default=60, help="of CPU time, for each")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--pyvrp", action="store_true")
    args = parser.parse_args()
    folder = SHARED / "bench" / "carp"
    with (folder / "reference.csv").open(newline="") as file:
        references = {line["instance"]: int(line["cost"]) for line in csv.DictReader(file)}

    row("instance", "reference", "found", "excess", "CPU s", "PyVRP's excess")
    print("|---|--:|--:|--:|--:|--:|")
    excesses = []
    for name in args.instances or references:
        instance = read_instance(next(p for p in folder.iterdir() if p.stem == name))
        model, reference, cpu = Model(instance), references[name], time.process_time()
        routes = by_search(model.problem(), args.seconds, args.seed)
        found = cost_of(instance, list(map(model.events, routes)))
        cpu, other = time.process_time() - cpu, ""
        if args.pyvrp and not instance.tips:
            routes = by_pyvrp(model.problem(), args.seconds, args.seed)
            other = f"{cost_of(instance, list(map(model.events, routes))) / reference - 1:.2%}"
        excesses.append(found / reference - 1)
        row(name, reference, found, f"{excesses[-1]:.2%}", f"{cpu:.1f}", other)
    row("mean", "", "", f"{statistics.mean(excesses):.2%}", "", "")
    return int(statistics.mean(excesses) > 0.01)


if __name__ == "__main__":
    sys.exit(main())
