"""Joins kerbs into what a resident calls a side of the street: a run that is swept alike."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import atan2, degrees
from typing import TypeAlias

from pipeline.core.messages import Language, say
from pipeline.directions.compass import heading_out, offset
from pipeline.directions.streets import StreetMap
from pipeline.inputs.names import fold
from pipeline.model.calendar import Visit
from pipeline.model.plan import Kerb, Line, Plan, Point

Timetable: TypeAlias = frozenset[Visit]

_MOST_BEND_DEGREES = 50
"""Beyond this from where a run began, its side would go by another compass point."""
_COMPASS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")


@dataclass(frozen=True)
class StreetSide:
    """The kerb is on the left of `line`. `ends` are the cross streets, where there are any."""

    street: str | None
    line: Line
    ends: tuple[str | None, str | None]
    timetable: Timetable

    @property
    def key(self) -> str:
        """The same in every export in which the run starts at the same corner."""
        return hashlib.sha256(repr((self.street, self.line[:2])).encode()).hexdigest()[:12]

    @property
    def compass(self) -> str:
        """Where the kerb lies, seen from the middle of the street."""
        return _COMPASS[round((_bearing(self.line) - 90) / 45) % 8]

    @property
    def file(self) -> str:
        """Its calendar's path, in letters that are safe on any disk and in any address."""
        words = re.findall("[a-z0-9]+", fold(self.street or "")[:40])
        return f"calendars/{'-'.join([*words, self.compass, self.key])}.ics"

    def name(self, language: Language) -> str:
        return self.street or say("residents.unnamed", language)

    def where(self, language: Language) -> str:
        """Such as "North side, between Roca and Alsina"."""
        side = say(
            "residents.side", language, side=say(f"directions.compass_{self.compass}", language)
        )
        side, ends = side.capitalize(), list(dict.fromkeys(filter(None, self.ends)))
        if len(ends) == 2:
            return say("residents.between", language, side=side, one=ends[0], other=ends[1])
        return say("residents.near", language, side=side, street=ends[0]) if ends else side


def street_sides(kerbs: Sequence[Kerb], whole: Plan) -> list[StreetSide]:
    """By street, then side. A side that is not swept has an empty timetable."""
    days = _days_swept(whole)
    alike: dict[tuple[str | None, Timetable], list[Line]] = defaultdict(list)
    for kerb in kerbs:
        if kerb.reason not in ("duplicate", "junction", "footpath"):
            timetable = frozenset(kerb.visits or map(Visit, days.get(kerb.id, ())))
            alike[kerb.street, timetable] += [kerb.line if kerb.side == "left" else kerb.line[::-1]]
    streets = StreetMap(whole.kerbs)

    def crossing(street: str | None, point: Point) -> str | None:
        return next((name for name in streets.names_at(point) if name != street), None)

    sides = [
        StreetSide(street, run, (crossing(street, run[0]), crossing(street, run[-1])), timetable)
        for (street, timetable), lines in alike.items()
        for run in _runs(lines)
    ]
    return sorted(sides, key=lambda side: (fold(side.street or ""), side.compass, side.line))


def _days_swept(plan: Plan) -> dict[str, set[int]]:
    days: dict[str, set[int]] = defaultdict(set)
    work = [(step.kerbs, beat.days) for beat in plan.beats for step in beat.steps]
    work += [(leg.kerbs, route.days) for route in plan.routes for leg in route.legs]
    for kerbs, own in work:
        for kerb in kerbs:
            days[kerb].update(own)
    return days


def _runs(lines: Sequence[Line]) -> list[Line]:
    """Lines laid head to tail, for as long as they keep their direction."""
    starting, ending = defaultdict(list), defaultdict(list)
    for line in lines:
        starting[line[0]].append(line)
        ending[line[-1]].append(line)
    left, runs = set(lines), []
    for first in sorted(left):
        if first not in left:
            continue
        left.remove(first)
        run, bearing = first, _bearing(first)
        for at_end, neighbours in ((-1, starting), (0, ending)):
            while onward := [
                line
                for line in neighbours[run[at_end]]
                if line in left
                and abs((_bearing(line) - bearing + 180) % 360 - 180) <= _MOST_BEND_DEGREES
            ]:
                left.remove(onward[0])
                run = run + onward[0][1:] if at_end else onward[0] + run[1:]
        runs.append(run)
    return runs


def _bearing(line: Line) -> float:
    return heading_out(line) if line[0] == line[-1] else degrees(atan2(*offset(line[0], line[-1])))
