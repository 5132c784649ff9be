"""Every street side is listed once, and swept as often as it should be or given a reason."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from pipeline.check.days import DayCheck
from pipeline.core.messages import Notice
from pipeline.model.calendar import FORTNIGHT, Calendar, Days
from pipeline.model.plan import Kerb, Plan
from pipeline.streets.town import Town


def kerb_faults(
    town: Town,
    plan: Plan,
    swept: Mapping[int, Sequence[Days]],
    *,
    is_whole: bool = True,
    shifts: Mapping[int, Sequence[str | None]] | None = None,
) -> Iterator[Notice]:
    """`swept` and `shifts` are what the walks do; the machine's are checked with its routes."""
    check = DayCheck(plan, is_whole=is_whole)
    listed = Counter(town.arc_of_kerb.get(kerb.id) for kerb in plan.kerbs)
    for arc in sorted(swept.keys() | (_planned_area(town, plan) if is_whole else ())):
        if listed[arc] != 1:
            yield about("kerb_not_listed_once", town.kerb(arc))
    for kerb in plan.kerbs:
        arc = town.arc_of_kerb.get(kerb.id, -1)
        beats = swept.get(arc, ())
        if arc < 0 or kerb.line != town.network.edge(arc).line:
            yield about("kerb_off_street", kerb)
        elif kerb.service == "none" and not kerb.reason:
            yield about("kerb_without_reason", kerb)
        elif bool(beats) != (kerb.service == "manual"):
            yield about("kerb_not_swept_once", kerb)
        elif beats:
            timing = town.duties[arc].timing
            done = tuple(shifts[arc]) if shifts else (None,) * len(beats)
            if not check.is_once_a_shift(timing, done):
                yield about("kerb_not_swept_once", kerb)
            elif not all(check.meets(timing, kerb.frequency or "daily", days) for days in beats):
                yield about("kerb_swept_too_seldom", kerb)


def is_too_seldom(kerb: Kerb, days: Days, calendar: Calendar = FORTNIGHT) -> bool:
    """Work for a single day is that day's version of a plan, and says nothing of the cycle."""
    return len(days) != 1 and len(days) < len(calendar.patterns(kerb.frequency or "daily")[0])


def about(code: str, kerb: Kerb) -> Notice:
    return Notice(f"check.{code}", {"kerb": kerb.id, "street": kerb.street or "–"}, kerb.line[0])


def _planned_area(town: Town, plan: Plan) -> set[int]:
    """Both sides of each street that lies in a zone."""
    inside = np.full(len(town.duties), not plan.zones)
    for zone in plan.zones:
        area = town.network.projection.to_area(zone.shape)
        inside |= shapely.intersects_xy(area, *town.network.kerb_points.T)
    return set(np.flatnonzero(np.repeat(inside.reshape(-1, 2).all(axis=1), 2)).tolist())
