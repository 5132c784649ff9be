"""The speeds at which machines really sweep and drive, to propose as settings."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from pipeline.model.plan import Plan
from pipeline.model.settings import Settings
from pipeline.tracking.evidence import Passage

FEWEST_PASSES = 20
_SHORTEST_METRES = 30


@dataclass(frozen=True)
class MeasuredSpeed:
    """For the machines' `setting`, in one zone, on one class of street, or with neither, anywhere.

    `kmh` is the length over the time, without long stops, of `passes` passes along a kerb.
    """

    setting: Literal["sweeping_kmh", "driving_kmh"]
    zone: str | None
    highway: str | None
    planned_kmh: float
    kmh: float
    passes: int
    metres: float


def measured_speeds(plan: Plan, passages: Iterable[Passage]) -> list[MeasuredSpeed]:
    """Those that rest on `FEWEST_PASSES` or more. The whole town's come first."""
    kerbs = {kerb.id: kerb for kerb in plan.kerbs}
    samples: dict[tuple[str, str, bool], list[tuple[float, float]]] = defaultdict(list)
    for passage in passages:
        kerb = kerbs.get(passage.kerb)
        # A pass that is listed for both kerbs of a one-way street counts once.
        if kerb is None or (passage.twin and passage.twin < passage.kerb) or not passage.kmh:
            continue
        is_sweep = passage.verdict == "swept" or (passage.verdict == "either_side" and passage.twin)
        metres = kerb.metres * (passage.end - passage.start)
        if metres >= _SHORTEST_METRES and (
            is_sweep or passage.verdict in ("too_fast", "brooms_up")
        ):
            zone = kerb.zone if len(plan.zones) > 1 else None
            for place in {("", ""), (zone or "", ""), ("", kerb.highway)}:
                samples[*place, not is_sweep].append((metres, metres / passage.kmh))
    speeds = []
    for (zone, highway, is_driving), sample in sorted(samples.items()):
        machine = (plan.settings.for_zone(zone) if zone else plan.settings).machine
        metres, time = map(sum, zip(*sample, strict=True))
        if len(sample) >= FEWEST_PASSES:
            speeds.append(
                MeasuredSpeed(
                    setting="driving_kmh" if is_driving else "sweeping_kmh",
                    zone=zone or None,
                    highway=highway or None,
                    planned_kmh=machine.driving_kmh if is_driving else machine.sweeping_kmh,
                    kmh=round(metres / time, 1),
                    passes=len(sample),
                    metres=round(metres),
                )
            )
    return speeds


def with_speeds(settings: Settings, speeds: Iterable[MeasuredSpeed]) -> dict[str, Any]:
    """The settings' tables with the town's and the zones' speeds. A street class has no setting."""
    tables = settings.model_dump(mode="json", exclude_defaults=True)
    for speed in (speed for speed in speeds if not speed.highway):
        own = tables.setdefault("zones", {}).setdefault(speed.zone, {}) if speed.zone else tables
        own.setdefault("machine", {})[speed.setting] = min(max(speed.kmh, 1), 100)
    return tables
