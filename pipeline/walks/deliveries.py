"""What the sweepers leave at each pile, and when."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pipeline.model.plan import Beat
from pipeline.model.settings import Settings, minute_of_day
from pipeline.streets.town import Town


@dataclass(frozen=True)
class Delivery:
    litres: float = 0
    last_minute: float = 0


def deliveries(
    town: Town, settings: Settings, beats: Iterable[Beat], paces: Mapping[str, float]
) -> dict[int, dict[str, Delivery]]:
    """By day, then by pile. `paces` is by sweeper."""
    sweepers = settings.sweepers
    days: dict[int, dict[str, Delivery]] = defaultdict(dict)
    for beat in beats:
        minute, load = float(minute_of_day(sweepers.start_time)), 0.0
        for step in beat.steps:
            swept = sum(town.load(town.arc_of_kerb[kerb]) for kerb in step.kerbs)
            load += swept
            minute += sweepers.sweeping_minutes(swept) / paces[beat.sweeper]
            minute += 0 if step.kerbs else sweepers.walking_minutes(step.metres)
            if step.drop:
                litres, load = load * settings.piles.litres_per_100m / 100, 0
                for day in beat.days:
                    known = days[day].get(step.drop, Delivery())
                    days[day][step.drop] = Delivery(
                        known.litres + litres, max(known.last_minute, minute)
                    )
    return dict(days)
