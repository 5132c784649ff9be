"""Routes the on-call vehicles to serve the most priority inside the requests' windows."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.core.units import travel_minutes
from pipeline.dispatch.on_call import Spell, spells_of, strictest_trucks
from pipeline.dispatch.orders import CallOut, OnCall
from pipeline.dispatch.outcome import Booking, LeftOutReason, Rounds
from pipeline.dispatch.roads import Halt, Roads
from pipeline.model.plan import Plan
from pipeline.model.settings import minute_of_day
from pipeline.solvers.prizes import Job, Visit, Worker, collect_prizes, hasten
from pipeline.streets.town import Town

_FEWEST_ITERATIONS, _MOST_ITERATIONS, _ITERATIONS_PER_REQUEST = 600, 4000, 200


@dataclass(frozen=True)
class SoFar:
    """How the day stands: the minute after midnight, the last routes, and the requests done."""

    now: float = 0
    bookings: Sequence[Booking] = ()
    done: Collection[str] = ()

    def is_settled(self, booking: Booking) -> bool:
        """Done, or being worked on by the timetable."""
        return booking.id in self.done or 0 < self.now - booking.minute < booking.minutes


MORNING = SoFar()


def route_call_outs(
    town: Town,
    plan: Plan,
    day: int | None,
    requests: Mapping[str, CallOut],
    vehicles: Sequence[OnCall],
    so_far: SoFar = MORNING,
) -> Rounds:
    """Every request that is not done is booked, or left out with its reason."""
    on_call = {vehicle.id for vehicle in vehicles}
    settled = tuple(
        booking
        for booking in so_far.bookings
        if booking.id in requests
        and so_far.is_settled(booking)
        and (booking.crew in on_call or booking.id in so_far.done)
    )
    closed = {*so_far.done, *(booking.id for booking in settled)}
    waiting = {id: request for id, request in requests.items() if id not in closed}
    if not (waiting and vehicles):
        return Rounds(settled, dict.fromkeys(waiting, "no_vehicle"))
    spells = [spell for vehicle in vehicles for spell in spells_of(vehicle, plan, day)]
    if not spells:
        return Rounds(settled, dict.fromkeys(waiting, "out_of_hours"))
    trucks = strictest_trucks(vehicles, plan)
    roads = Roads(town.driving(trucks), [spell.base for spell in spells])
    reachable = {id: request for id, request in waiting.items() if roads.halts(request.at)}
    rounds = Rounds()
    if reachable:
        router = _Router(roads, reachable, spells, replace(so_far, bookings=settled))
        rounds = router.solve(trucks.speed_kmh, plan.seed)
    unreachable: dict[str, LeftOutReason] = {id: "no_road" for id in waiting if id not in reachable}
    bookings = sorted(
        (*settled, *rounds.bookings), key=lambda b: (b.crew, b.id in waiting, b.minute)
    )
    return Rounds(tuple(bookings), unreachable | rounds.left_out)


class _Router:
    def __init__(
        self, roads: Roads, requests: Mapping[str, CallOut], spells: Sequence[Spell], so_far: SoFar
    ) -> None:
        self._roads, self._spells, self._so_far = roads, spells, so_far
        self._requests = list(requests.items())
        self._halts: list[Halt] = []
        self._jobs = [self._job(request) for request in requests.values()]
        self._bases = [self._places(roads.halts(spell.base, None)) for spell in spells]
        self._resumptions = [self._resumption(spell) for spell in spells]

    def _places(self, halts: Sequence[Halt]) -> tuple[int, ...]:
        self._halts += halts
        return tuple(range(len(self._halts) - len(halts), len(self._halts)))

    def _job(self, request: CallOut) -> Job:
        return Job(
            places=self._places(self._roads.halts(request.at)),
            prize=request.priority,
            duration=request.minutes,
            earliest=minute_of_day(request.earliest or "00:00"),
            latest=minute_of_day(request.latest) if request.latest else math.inf,
        )

    def _resumption(self, spell: Spell) -> tuple[tuple[int, ...], float]:
        """Where the vehicle stands if it has left its base, and when it is free to go on."""
        free = max(spell.start, self._so_far.now)
        made = [booking for booking in self._so_far.bookings if booking.crew == spell.crew]
        last = max(made, key=lambda booking: booking.minute, default=None)
        if last is None:
            return (), free
        if last.id not in self._so_far.done:
            free = max(free, last.minute + last.minutes)
        if not spell.start <= last.minute <= spell.end:
            return (), free
        halts = self._roads.halts(last.point, None)
        return self._places([halts[last.approach % len(halts)]]), free

    def solve(self, speed_kmh: float, seed: int) -> Rounds:
        self._travel = travel_minutes(self._roads.metres(self._halts), speed_kmh)
        # A vehicle may leave its base, and come back to it, facing either way.
        travel, workers = self._travel.copy(), []
        for spell, base, (stands, free) in zip(
            self._spells, self._bases, self._resumptions, strict=True
        ):
            travel[base[0]] = travel[list(base)].min(axis=0)
            travel[:, base[0]] = travel[:, list(base)].min(axis=1)
            workers.append(Worker((stands or base)[0], base[0], spell.end, free))
        wanted = _ITERATIONS_PER_REQUEST * len(self._jobs)
        iterations = min(_MOST_ITERATIONS, max(_FEWEST_ITERATIONS, wanted))
        routes = collect_prizes(travel, self._jobs, workers, iterations=iterations, seed=seed)
        routes = hasten(travel, self._jobs, workers, routes)
        served = {visit.job for route in routes for visit in route}

        def reason(job: Job) -> LeftOutReason:
            if job.latest < self._so_far.now:
                return "window_passed"
            for worker in workers:
                for place in job.places:
                    begins = max(job.earliest, worker.earliest + travel[worker.start, place])
                    is_back = begins + job.duration + travel[place, worker.end]
                    if begins <= job.latest and is_back <= worker.latest:
                        return "crowded_out"
            return "out_of_hours"

        return Rounds(
            tuple(booking for item in enumerate(routes) for booking in self._book(*item)),
            {self._requests[i][0]: reason(j) for i, j in enumerate(self._jobs) if i not in served},
        )

    def _book(self, spell: int, route: Sequence[Visit]) -> Iterator[Booking]:
        stands, now = self._resumptions[spell]
        starts = list(stands or self._bases[spell])
        for visit in route:
            here = starts[int(self._travel[starts, visit.place].argmin())]
            job, (id, request) = self._jobs[visit.job], self._requests[visit.job]
            now = max(now + float(self._travel[here, visit.place]), job.earliest)
            line, legs = self._roads.way(self._halts[here], self._halts[visit.place])
            yield Booking(
                id=id,
                crew=self._spells[spell].crew,
                point=request.at,
                kind=f"dispatch.kind_{request.kind}",
                minute=round(now, 2),
                minutes=request.minutes,
                note=request.note,
                line=line,
                legs=legs,
                approach=job.places.index(visit.place),
            )
            now, starts = now + request.minutes, [visit.place]
