"""Vehicles' days as a job shop, and the shop's answer as their routes."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from pipeline.model.plan import Route
from pipeline.solvers.jobshop import Job, Operation, Shop, Starts
from pipeline.streets.network import Network
from pipeline.timetable.clock import TICKS_PER_MINUTE, ticks
from pipeline.timetable.delays import delayed
from pipeline.timetable.resources import Resource, Spot, VehicleDay


@dataclass(frozen=True)
class Traffic:
    """Vehicles that are timed together."""

    vehicles: Sequence[VehicleDay]
    shop: Shop
    spots: Sequence[dict[int, Spot]]
    """For each vehicle, where it can wait, by the time at which it would go on from there."""

    def routes(self, network: Network, starts: Starts) -> list[list[Route]]:
        return [
            list(_routes(network, *own))
            for own in zip(self.vehicles, self.shop.jobs, self.spots, starts, strict=True)
        ]


def traffic_of(
    vehicles: Sequence[VehicleDay], shared: Collection[Resource], wider: Resource | None = None
) -> Traffic:
    """Only the `shared` resources count. `wider` is given one more place."""
    company: dict[int, list[int]] = defaultdict(list)
    for number, vehicle in enumerate(vehicles):
        for day in vehicle.days:
            company[day].append(number)
    # Days on which the same vehicles are out need only one timetable.
    typical = {tuple(own): day for day, own in company.items()}.values()
    capacities: dict[Hashable, int] = {
        (resource, day): resource.places + (resource == wider)
        for resource in shared
        if resource.places > 1 or resource == wider
        for day in typical
    }
    parts = [_job(v, shared, [day for day in typical if day in v.days]) for v in vehicles]
    return Traffic(vehicles, Shop([job for job, _ in parts], capacities), [s for _, s in parts])


def _job(
    vehicle: VehicleDay, shared: Collection[Resource], days: Sequence[int]
) -> tuple[Job, dict[int, Spot]]:
    """Nothing is earlier than with no timetable, so no pile is reached before its last drop."""
    uses = {use.begins: use for use in vehicle.uses if use.resource in shared}
    departures = [
        Spot(ticks(passage.route.start_minute), trip, 0)
        for trip, passage in enumerate(vehicle.passages)
    ]
    spots = {spot.tick: spot for spot in (*(use.spot for use in uses.values()), *departures)}
    cuts = {*spots, *uses, *(use.ends for use in uses.values()), vehicle.ends}
    operations = []
    for begins, ends in pairwise(sorted(cuts)):
        slack = min((own for tick, own in vehicle.slack if begins <= tick < ends), default=None)
        operations.append(
            Operation(
                duration=ends - begins,
                resources=tuple((uses[begins].resource, day) for day in days if begins in uses),
                earliest=begins,
                latest=None if slack is None else begins + slack,
                may_wait=begins in spots,
            )
        )
    return Job(operations, vehicle.longest), spots


def _routes(
    network: Network, vehicle: VehicleDay, job: Job, spots: dict[int, Spot], starts: Sequence[int]
) -> Iterator[Route]:
    waits: dict[int, dict[int, int]] = defaultdict(dict)
    late = 0
    for operation, start in zip(job.operations, starts, strict=True):
        if more := start - operation.earliest - late:
            spot = spots[operation.earliest]
            waits[spot.trip][spot.vertex], late = more, late + more
    late = 0
    for trip, passage in enumerate(vehicle.passages):
        own, before = waits[trip], late
        late += sum(own.values())
        delay, queue = before + own.pop(0, 0), own.pop(len(passage.route.line) - 1, 0)
        yields = {vertex: wait / TICKS_PER_MINUTE for vertex, wait in own.items()}
        yield delayed(network, passage, delay / TICKS_PER_MINUTE, yields, queue / TICKS_PER_MINUTE)
