"""What no plan of a day's sweeping can beat: its driving, and its number of machines."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, permutations

import numpy as np

from pipeline.core.units import travel_minutes
from pipeline.machine.garage import Garage
from pipeline.machine.jobs import Job, Window, metres_of
from pipeline.model.settings import Machine
from pipeline.solvers.circulation import Circulation


class DrivingBound:
    """The shortest legal flow that drives each kerb's arc, once for each of its passes.

    It knows nothing of shifts or stops, so the gap to it grows with the haul to the depot.
    """

    def __init__(self, garage: Garage, kerbs: Iterable[int]) -> None:
        yard, self._garage = garage.yard, garage
        self._arcs = sorted({garage.sweeping_arc(kerb) for kerb in kerbs})
        group = {arc: number for number, arc in enumerate(self._arcs)}
        moves = yard.moves.tocoo()
        groups = np.full(moves.shape[0], -1)
        groups[: len(yard.graph.arcs)] = [group.get(arc, -1) for arc in yard.graph.arcs]
        tails = np.r_[moves.row, yard.to_depot, yard.to_tip]
        heads = np.r_[moves.col, yard.from_depot, yard.from_tip]
        self._flow = Circulation(tails, heads, garage.roads.metres[: len(groups)], groups)

    def metres(self, jobs: Sequence[Job], deadline: float | None = None) -> float:
        """Once the deadline has passed, only the kerbs' own length is counted."""
        passes = Counter(job.arcs[at] for job in jobs for at in job.kerbs)
        seconds = math.inf if deadline is None else deadline - time.time()
        entries = np.array([passes[arc] for arc in self._arcs], float)
        return self._flow.least_cost(entries, seconds) or metres_of(jobs)


def fewest_machines(machine: Machine, jobs: Sequence[Job], driven_metres: float) -> int:
    """For a day whose driving is at least `driven_metres`: by its hours, and by its windows."""
    if not jobs:
        return 0
    swept = metres_of(jobs)
    minutes = travel_minutes(swept, machine.sweeping_kmh)
    minutes += travel_minutes(max(0, driven_metres - swept), machine.driving_kmh)
    hoppers = _whole(sum(job.debris_m3 for job in jobs) / (machine.hopper_limit_m3 or math.inf))
    tanks = _whole(sum(job.water_litres for job in jobs) / (machine.water_litres or math.inf))

    def suffice(machines: int) -> bool:
        tips = max(hoppers, machines) if machine.tip or machine.hopper_limit_m3 else 0
        stops = tips * machine.minutes_at_tip + max(0, tanks - machines) * machine.minutes_at_water
        return minutes + stops <= machines * (machine.shift_minutes - machine.break_minutes)

    kerbs = sum(len(job.kerbs) for job in jobs)
    by_hours = next(machines for machines in count(1) if suffice(machines) or machines >= kerbs)
    return max(by_hours, _by_windows(machine, jobs))


def _by_windows(machine: Machine, jobs: Sequence[Job]) -> int:
    """Work that must lie within a span needs machines enough, and so do spans a shift apart."""
    work: dict[Window, float] = defaultdict(float)
    for job in jobs:
        work[job.window] += travel_minutes(job.metres, machine.sweeping_kmh)
    ending: dict[float, int] = {}
    for closes in sorted({window[1] for window in work}):
        for opens in {window[0] for window in work if window[0] < closes}:
            inside = sum(m for (a, b), m in work.items() if opens <= a and b <= closes)
            before = [n for end, n in ending.items() if end + machine.shift_minutes <= opens]
            needed = _whole(inside / min(closes - opens, machine.shift_minutes))
            ending[closes] = max(ending.get(closes, 0), max(before, default=0) + needed)
    too_far_apart = any(
        first[1] <= second[0]
        and work[first] + second[0] - first[1] + work[second] > machine.shift_minutes
        for first, second in permutations(work, 2)
    )
    return max(1 + too_far_apart, *ending.values())


def _whole(value: float) -> int:
    return math.ceil(value - 1e-9)
