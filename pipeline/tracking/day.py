"""A day's coverage as a foreman needs it: against the ticks, and with work still to come."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from typing import Literal, TypeAlias

from pipeline.model.plan import Plan
from pipeline.tracking.coverage import Covered

Disagreement: TypeAlias = Literal["ticked_not_swept", "swept_not_ticked"]

SHORT = ("missed", "too_fast", "partly")
"""The states of a kerb that needs sweeping again."""

_TRACKED_SHARE = 0.1


def tracked_crews(
    due: Mapping[str, str], covered: Mapping[str, Covered], vehicles: Collection[str]
) -> set[str]:
    """Those with a trace under their own name, or some of whose work another trace shows.

    Of the others GPS says nothing, so their kerbs must not be called missed.
    """
    seen = Counter(crew for kerb, crew in due.items() if covered[kerb].state != "missed")
    return {
        crew
        for crew, count in Counter(due.values()).items()
        if crew in vehicles or seen[crew] >= _TRACKED_SHARE * count
    }


def still_to_come(
    plan: Plan, day: int | None, covered: Mapping[str, Covered], minute: float
) -> set[str]:
    """The kerbs that lie ahead of each crew whose shift is not over at that minute of the day."""
    work, ends = defaultdict[str, list[str]](list), dict[str, float]()
    for route in sorted((r for r in plan.routes if day in r.days), key=lambda r: r.trip):
        work[route.crew] += (kerb for leg in route.legs for kerb in leg.kerbs)
        shift = plan.settings.for_zone(route.zone).machine.shift_minutes
        ends.setdefault(route.crew, route.start_minute + shift)
    ahead = set()
    for crew, kerbs in work.items():
        if minute < ends[crew]:
            reached = [
                (covered[kerb].ended or 0, place)
                for place, kerb in enumerate(kerbs)
                if covered[kerb].state in ("swept", "outside_window")
            ]
            later = kerbs[max(reached, default=(0, -1))[1] + 1 :]
            ahead |= {kerb for kerb in later if covered[kerb].state in SHORT}
    return ahead


def disagreement(state: str, *, is_ticked: bool, crew_ticks: bool) -> Disagreement | None:
    """A crew that ticks nothing at all is not in disagreement."""
    if is_ticked:
        return "ticked_not_swept" if state in SHORT else None
    return "swept_not_ticked" if crew_ticks and state in ("swept", "outside_window") else None
