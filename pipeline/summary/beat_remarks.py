"""Warnings that say why a zone has as many beats as it has."""

from collections import Counter
from collections.abc import Iterator

from pipeline.beats.unavoidable import piece_on_foot
from pipeline.core.messages import Notice, Value
from pipeline.model.plan import Plan
from pipeline.model.summary import ZoneSummary
from pipeline.streets.town import Town


def beat_remarks(town: Town, plan: Plan, zone: ZoneSummary) -> Iterator[Notice]:
    sweepers = plan.settings.for_zone(zone.name).sweepers
    if zone.split_saving:
        code = "result.split_saved" if sweepers.split_blocks else "result.split_would_save"
        yield Notice(code, {"zone": zone.name, "count": zone.split_saving})
    if zone.short_beats:
        pieces = [(piece_on_foot(town, b), b) for b in plan.beats if b.zone == zone.name]
        sizes = Counter(piece for piece, _ in pieces)
        alone = [b for piece, b in pieces if sizes[piece] == 1 and b.minutes < sweepers.min_minutes]
        if alone and len(sizes) > 1:
            values: dict[str, Value] = {"zone": zone.name, "count": len(alone), "beat": alone[0].id}
            yield Notice("result.cut_off_beats", values, alone[0].steps[0].line[0])
