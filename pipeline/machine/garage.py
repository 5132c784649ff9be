"""The machines of one depot: what they can sweep, and what each job is to them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from pipeline.core.arcs import edge_of, near_kerb
from pipeline.core.arrays import Floats
from pipeline.core.messages import Notice
from pipeline.core.units import to_km, travel_metres, travel_minutes
from pipeline.machine.jobs import Job, Window
from pipeline.machine.manoeuvres import kerbs_straight_on
from pipeline.machine.passes import Pass, PassFinder, sweeping_arc
from pipeline.machine.roads import Roads
from pipeline.machine.stops import Facilities
from pipeline.model.plan import Point
from pipeline.model.settings import Settings
from pipeline.routing.service_areas import ServiceArea, find_yards
from pipeline.streets.town import Town

SAFETY_MINUTES = 0.05
"""Kept free in each shift and window, for the rounding of written times."""

_MANY_KERBS = 3000
_PASS_METRES = 120
"""With many kerbs, short ones are strung into passes of this length, which loses little."""
_JOBS_PER_SHIFT = 1500
_ANY_DISTANCE = 1e9
_FAR_FROM_THE_MIDDLE_METRES = 4000


class Garage:
    def __init__(self, town: Town, settings: Settings, yard: ServiceArea) -> None:
        self.town, self.settings, self.machine, self.yard = town, settings, settings.machine, yard
        self.facilities = Facilities(town, yard, settings.machine)
        self._near_side = 1 if settings.trucks.driving_side == "right" else 0

    @cached_property
    def roads(self) -> Roads:
        return Roads(self.yard, self.settings)

    def starts_in_territories(self, points: Floats) -> bool:
        """Whether machines that work at these points each start in their own territory.

        They do in a large town where nothing says where the depot is, or ties them to one.
        """
        machine, depot = self.machine, self.town.network.xy[self.yard.depot]
        is_tied = (
            self.settings.machine_as_truck.depot or self.facilities.tip or machine.water_litres
        )
        return not is_tied and np.hypot(*(points - depot).T).max() > _FAR_FROM_THE_MIDDLE_METRES

    def sweeping_arc(self, kerb: int) -> int:
        return sweeping_arc(self.yard.graph, kerb, self._near_side)

    def refusal(self, kerb: int) -> str | None:
        """Why these machines can never sweep the kerb, as a key of the `reason` catalogue."""
        arc, machine = self.sweeping_arc(kerb), self.machine
        if arc not in self._reached:
            return "unreachable"
        if arc != near_kerb(kerb, self._near_side) and not machine.off_side_broom:
            return "off_side"
        debris, water = self._loads([kerb])
        if debris > (machine.hopper_limit_m3 or debris) or water > (machine.water_litres or water):
            return "too_heavy"
        return None

    def jobs(self, due: Mapping[Window, Sequence[int]]) -> list[Job]:
        """For the kerbs that are due in each window. They must have no `refusal`."""
        return [job for window, kerbs in due.items() for job in self._jobs_in(window, kerbs)]

    def fitting(self, jobs: Sequence[Job]) -> list[Job]:
        misfits = self.misfits(jobs)
        return [job for job in jobs if job not in misfits]

    def misfits(self, jobs: Sequence[Job]) -> dict[Job, str]:
        """The jobs that a machine could not do even alone, each with its reason."""
        if not jobs:
            return {}
        machine, yard, tip = self.machine, self.yard, self.facilities.tip
        firsts, lasts = zip(*(ends for job in jobs for ends in job.ends), strict=True)
        out = self.roads.to_starts([yard.from_depot], firsts)[1][0]
        back = self.roads.to_ends(lasts, [yard.to_tip])[1][:, 0]
        back += self.roads.to_ends([yard.from_tip], [yard.to_depot])[1][0, 0]
        starts = np.cumsum([0, *(len(job.ends) for job in jobs[:-1])])
        there, both = (
            travel_minutes(np.maximum.reduceat(metres, starts), machine.driving_kmh)
            for metres in (out, out + back)
        )
        spare = machine.shift_minutes - machine.break_minutes - SAFETY_MINUTES
        spare -= tip.minutes(machine) if tip else 0
        hopper, tank = machine.hopper_limit_m3 or np.inf, machine.water_litres or np.inf
        reasons = {}
        for job, arrival, driving in zip(jobs, there.tolist(), both.tolist(), strict=True):
            if job.debris_m3 > hopper or job.water_litres > tank:
                reasons[job] = "too_heavy"
            elif driving + job.minutes > spare:
                reasons[job] = "unreachable"
            elif max(arrival, job.window[0]) + job.minutes > job.window[1] - SAFETY_MINUTES:
                reasons[job] = "window"
        return reasons

    @cached_property
    def _reached(self) -> set[int]:
        arcs = self.yard.graph.arcs
        inside = np.diff(self.yard.moves.indptr)[: len(arcs)] > 0
        return set(np.array(arcs)[inside].tolist())

    def _jobs_in(self, window: Window, kerbs: Sequence[int]) -> list[Job]:
        if len(kerbs) <= _MANY_KERBS:
            return self._passes(window, kerbs, 0)
        minutes = min(self.machine.shift_minutes, window[1] - window[0])
        metres = travel_metres(minutes, self.machine.sweeping_kmh)
        longest = min(max(_PASS_METRES, metres / _JOBS_PER_SHIFT), metres / 20)
        jobs = self._passes(window, kerbs, longest)
        unfit = self.misfits(jobs)
        singles = [kerb for job in unfit for kerb in job.kerbs.values()]
        return [job for job in jobs if job not in unfit] + self._passes(window, singles, 0)

    def _passes(self, window: Window, kerbs: Sequence[int], longest: float) -> list[Job]:
        finder = PassFinder(self.yard, self._near_side, _ANY_DISTANCE, longest)
        return [self._job(found, window) for found in finder.passes(kerbs)]

    def _loads(self, kerbs: Collection[int]) -> tuple[float, float]:
        debris = to_km(sum(map(self.town.load, kerbs))) * self.machine.debris_m3_per_km
        return debris, to_km(self.town.network.length(kerbs)) * self.machine.water_litres_per_km

    def _job(self, found: Pass, window: Window) -> Job:
        network, machine, kerbs = self.town.network, self.machine, found.kerbs.values()
        metres = network.length(kerbs)
        minutes = travel_minutes(network.length(found.arcs) - metres, machine.driving_kmh)
        x, y = network.middles[edge_of(found.arcs[len(found.arcs) // 2])].tolist()
        last = found.kerbs[len(found.arcs) - 1]
        debris, water = self._loads(kerbs)
        return Job(
            arcs=found.arcs,
            kerbs=found.kerbs,
            ends=tuple(dict.fromkeys((way[1], way[-1]) for way in found.ways)),
            window=window,
            minutes=minutes + travel_minutes(metres, machine.sweeping_kmh),
            metres=metres,
            debris_m3=debris,
            water_litres=water,
            point=(x, y),
            straight_on=tuple(kerbs_straight_on(network, found.arcs[-1], last)),
        )


def open_garages(
    town: Town, settings: Settings, kerbs: Sequence[int], depot: Point | None = None
) -> tuple[list[Garage], list[Notice]]:
    """One for the depot. With no place given, a large area that no road joins has its own."""
    vehicle, machine = settings.machine_as_truck, settings.machine
    found = find_yards(town.driving(vehicle), kerbs, depot or vehicle.depot, vehicle.tip)
    yards = found.yards[:1] if machine.tip or machine.water_points else found.yards
    garages = [Garage(town, settings, yard) for yard in yards]
    notices = [notice for notice in found.notices if notice.code != "planning.own_vehicle"]
    if len(yards) > 1:
        place = town.network.points[yards[1].depot]
        notices.append(Notice("machine.areas_apart", {"count": len(yards) - 1}, place))
    return garages, notices + (garages[0].facilities.notices if garages else [])


def deal_kerbs(
    garages: Sequence[Garage], kerbs: Iterable[int]
) -> tuple[list[list[int]], dict[int, str]]:
    """Each garage's kerbs, and the reason for each kerb that none can sweep."""
    dealt, refused = [list[int]() for _ in garages], dict[int, str]()
    for kerb in kerbs:
        reasons = [garage.refusal(kerb) for garage in garages]
        if None in reasons:
            dealt[reasons.index(None)].append(kerb)
        else:
            refused[kerb] = next((r for r in reasons if r and r != "unreachable"), "unreachable")
    return dealt, refused
