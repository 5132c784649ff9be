"""A day's coverage as a foreman needs it: against the ticks, and with work still to come."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from typing import Literal, TypeAlias

from pipeline.model.plan import Plan
from pipeline.tracking.coverage import Covered
from pipeline.tracking.evidence import Followed

Disagreement: TypeAlias = Literal["ticked_not_swept", "swept_not_ticked"]

SHORT = ("missed", "too_fast", "partly")
"""The states of a kerb that needs sweeping again."""

_SWEPT_SHARE, _PASSED_SHARE = 0.1, 0.5
_TICKING_SECONDS = 900


def tracked_crews(
    plan: Plan, due: Mapping[str, str], covered: Mapping[str, Covered], vehicles: Collection[str]
) -> set[str]:
    """Those with a trace under their own name, and machines whose work another name's trace shows.

    Of the others GPS says nothing, so their kerbs must not be called missed. A vehicle that only
    drives through on the way to its own streets shows too little to count.
    """
    states: dict[str, Counter[str]] = defaultdict(Counter)
    for kerb, crew in due.items():
        states[crew][covered[kerb].state] += 1
    tracked = set(vehicles)
    for crew in {route.crew for route in plan.routes} & states.keys():
        own, kerbs = states[crew], states[crew].total()
        passed = kerbs - own["missed"]
        if passed - own["too_fast"] >= _SWEPT_SHARE * kerbs or passed >= _PASSED_SHARE * kerbs:
            tracked.add(crew)
    return tracked


def was_heard(followed: Followed, moment: float) -> bool:
    """Whether the device was reporting at that time, or shortly before."""
    return any(start <= moment <= end + _TICKING_SECONDS for start, end in followed.heard)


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
