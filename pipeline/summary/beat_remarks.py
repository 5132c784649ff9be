"""Warnings that say why a zone's beats are as they are."""

from collections import Counter
from collections.abc import Iterator

from pipeline.beats.unavoidable import piece_on_foot
from pipeline.core.messages import Notice, Value
from pipeline.core.units import to_km
from pipeline.model.plan import Plan
from pipeline.model.settings import minute_of_day
from pipeline.model.shifts import in_shift
from pipeline.model.summary import ZoneSummary
from pipeline.streets.town import Town


def beat_remarks(town: Town, plan: Plan, zone: ZoneSummary) -> Iterator[Notice]:
    sweepers = plan.settings.for_zone(zone.name).sweepers
    if zone.split_saving:
        code = "result.split_saved" if sweepers.split_blocks else "result.split_would_save"
        yield Notice(code, {"zone": zone.name, "count": zone.split_saving})
    yield from _missed_windows(town, plan, zone.name)
    if zone.short_beats:
        pieces = [(piece_on_foot(town, b), b) for b in plan.beats if b.zone == zone.name]
        sizes = Counter(piece for piece, _ in pieces)
        alone = [b for piece, b in pieces if sizes[piece] == 1 and b.minutes < sweepers.min_minutes]
        if alone and len(sizes) > 1:
            values: dict[str, Value] = {"zone": zone.name, "count": len(alone), "beat": alone[0].id}
            yield Notice("result.cut_off_beats", values, alone[0].steps[0].line[0])


def _missed_windows(town: Town, plan: Plan, zone: str) -> Iterator[Notice]:
    """Walks keep a rule's days, but are not timed to its hours."""
    timed = {k.id: k for k in plan.kerbs if k.visits and k.service == "manual" and k.zone == zone}
    missed, paces = {}, {sweeper.id: sweeper.pace for sweeper in plan.sweepers}
    for beat in (beat for beat in plan.beats if timed and beat.zone == zone):
        sweepers = in_shift(plan.settings.for_zone(zone), beat.shift).sweepers
        end = float(minute_of_day(sweepers.start_time))
        for step in beat.steps:
            load = sum(town.load(town.arc_of_kerb[kerb]) for kerb in step.kerbs)
            minutes = sweepers.sweeping_minutes(load) / paces.get(beat.sweeper, 1)
            start, end = end, end + (minutes or sweepers.walking_minutes(step.metres))
            for kerb in filter(None, map(timed.get, step.kerbs)):
                if any(
                    v.closes and not (v.opens or 0) <= start <= end <= v.closes for v in kerb.visits
                ):
                    missed[kerb.id] = kerb
    if first := next(iter(missed.values()), None):
        km = round(to_km(sum(kerb.metres for kerb in missed.values())), 2)
        values: dict[str, Value] = {"zone": zone, "km": km, "street": first.street or first.id}
        yield Notice("result.hand_hours_missed", values, first.line[0])
