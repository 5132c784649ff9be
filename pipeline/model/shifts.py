"""Hand work in several shifts. Each shift has its own districts, beats, piles and trucks."""

from collections import defaultdict

from pipeline.model.needs import Timing
from pipeline.model.plan import Kerb, Plan
from pipeline.model.settings import Settings


def shift_names(settings: Settings) -> list[str | None]:
    """A calendar with no shifts has one, with no name."""
    return [shift.name for shift in settings.calendar.shifts] or [None]


def shift_number(settings: Settings, name: str | None) -> int:
    """Counted from 0. A beat that names no shift is in the first."""
    return settings.calendar.shift_number(name) if name else 0


def shifts_due(timing: Timing, settings: Settings) -> list[str | None]:
    """Those that sweep a kerb by hand, in order. Fixed hours go to the one with most of them."""
    shifts = settings.calendar.shifts
    windows = [(v.opens, v.closes) for v in timing.visits or () if v.closes] if shifts else []
    if not windows:
        return [shift_names(settings)[number] for number in timing.shifts or (0,)]
    overlaps = [
        sum(max(0, min(end, closes) - max(start, opens or 0)) for opens, closes in windows)
        for start, end in (shift.hours for shift in shifts)
    ]
    return [shifts[overlaps.index(max(overlaps))].name]


def in_shift(settings: Settings, name: str | None) -> Settings:
    """A zone's settings with a shift's start, and no beat longer than the shift.

    The trucks of a later shift set out when its sweeping ends.
    """
    shift = next((shift for shift in settings.calendar.shifts if shift.name == name), None)
    if shift is None:
        return settings
    sweepers, trucks = settings.sweepers, settings.trucks
    longest = min(sweepers.max_minutes, shift.hours[1] - shift.hours[0])
    shortest = sweepers.min_minutes * longest / sweepers.max_minutes
    hours = {"start_time": shift.start_time, "max_minutes": longest, "min_minutes": shortest}
    if shift_number(settings, name):
        trucks = trucks.model_copy(update={"start_time": None})
    return settings.model_copy(
        update={"sweepers": sweepers.model_copy(update=hours), "trucks": trucks}
    )


def kerbs_by_block(plan: Plan) -> dict[str, list[Kerb]]:
    """By block id. A kerb that several shifts sweep is in a block of each."""
    later: dict[str, list[str]] = defaultdict(list)
    for block in plan.blocks:
        for name in block.kerbs:
            later[name].append(block.id)
    kerbs: dict[str, list[Kerb]] = defaultdict(list)
    for kerb in plan.kerbs:
        if kerb.block:
            kerbs[kerb.block].append(kerb)
        for name in later.get(kerb.id, ()):
            if name != kerb.block:
                kerbs[name].append(kerb)
    return kerbs
