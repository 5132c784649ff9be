"""A band of piles for each truck, from south to north, ordered on corner-to-corner distances."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.model.budget import Budget
from pipeline.model.settings import TspBackend
from pipeline.routing.itineraries import Itineraries, RoutingTask, Trip, drive
from pipeline.solvers.vrp.fleet import FleetPlan
from pipeline.solvers.vrp.problem import DEPOT, FleetProblem
from pipeline.solvers.vrp.splitting import giant_tour, split
from pipeline.streets.network import Network


def drive_in_bands(
    network: Network, tasks: Sequence[RoutingTask], backend: TspBackend, budget: Budget
) -> list[Itineraries]:
    """Two trucks get the paper's south and north half. A band that outlasts a shift takes more."""
    results = []
    for task in tasks:
        bands, one = _bands(network, task), replace(task.vehicles, count=1)
        parts = [RoutingTask(task.yard, [task.jobs[job] for job in band], one) for band in bands]
        driven = drive(parts, backend, replace(budget, runs=1), _in_tour_order)
        days = [
            [Trip(trip.arcs, [(band[job], arcs) for job, arcs in trip.visits]) for trip in trips]
            for band, own in zip(bands, driven, strict=True)
            for trips in own.days
        ]
        gaps = [own.order_gap for own in driven if own.order_gap is not None]
        results.append(Itineraries(days, max(gaps) if len(gaps) == len(driven) else None))
    return results


def _bands(network: Network, task: RoutingTask) -> list[list[int]]:
    arcs = task.yard.graph.arcs
    northings = [network.xy[network.head(arcs[job.ways[0][0]])][1] for job in task.jobs]
    bands = np.array_split(np.argsort(northings, kind="stable"), task.vehicles.count)
    return [band.tolist() for band in bands if len(band)]


def _in_tour_order(problem: FleetProblem) -> FleetPlan:
    """The paper's patch: each leg is driven from the heading in which the last one arrived."""
    jobs, gap = giant_tour(problem)
    ways = [DEPOT]
    for job in jobs:
        ways.append(min(problem.ways[job], key=problem.distances[ways[-1]].__getitem__))
    shifts = split(problem, jobs, ways[1:], problem.longest)
    return FleetPlan(shifts, sum(map(problem.metres, shifts)), gap)
