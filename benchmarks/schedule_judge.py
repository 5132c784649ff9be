"""Holds a plan file against San Francisco's table. It shares no code with Sweepplan's importer."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
import shapely

Json: TypeAlias = dict[str, Any]
Slot: TypeAlias = tuple[int, str, int, int]
"""Week of the month, weekday, and the window's minutes."""

_NEAR_METRES = 25
_CARRIAGEWAY_METRES = 4
"""A line this much nearer to one carriageway than to the other is that one's own."""
_ROUNDING_MINUTES = 0.1


def swept_slots(plan: Json) -> dict[str, set[Slot]]:
    """For each kerb, its visits that a machine's leg makes wholly inside the window."""
    passes: dict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for route in _of_kind(plan, "route"):
        own = route["properties"]
        ends = [leg["minute"] for leg in own["legs"][1:]] + [own["end_minute"]]
        for leg, end in zip(own["legs"], ends, strict=True):
            for kerb in leg.get("kerbs") or ():
                passes[kerb] += [(day, leg["minute"], end) for day in own["days"]]
    days = {day["day"]: (day["week"], day["weekday"]) for day in plan["calendar"]["days"]}
    return {
        own["id"]: {
            (*days[visit["day"]], visit["from"], visit["to"])
            for visit in own.get("visits") or ()
            for day, start, end in passes[own["id"]]
            if day == visit["day"]
            and (visit["from"] or 0) - _ROUNDING_MINUTES <= start
            and end <= (visit["to"] or math.inf) + _ROUNDING_MINUTES
        }
        for own in (kerb["properties"] for kerb in _of_kind(plan, "kerb"))
    }


def wrong_rows(table: Json, plan: Json) -> list[int]:
    """Rows whose kerb is not swept at their times, or is swept at a time that no row gives it."""
    kerbs, swept = list(_of_kind(plan, "kerb")), swept_slots(plan)
    lines = np.array([_flat(kerb) for kerb in kerbs])
    tree = shapely.STRtree(lines)
    found = {}
    asked: dict[str, set[Slot]] = defaultdict(set)
    for number, row in enumerate(table["features"], 2):
        line, own = _flat(row), row["properties"]
        ids = set()
        for share in (0.3, 0.5, 0.7):
            point = line.interpolate(share, normalized=True)
            facing = _left_of(line, point) * (1 if own["CNNRIGHTLE"] == "L" else -1)
            options = [
                (kerbs[k]["properties"]["id"], (foot - np.array(point.coords[0])) @ facing)
                for k in tree.query(point, "dwithin", _NEAR_METRES)
                if _first_word(kerbs[k]["properties"]["street"]) in own["CORRIDOR"].lower().split()
                for sign in [1 if kerbs[k]["properties"]["side"] == "left" else -1]
                for foot in [np.array(lines[k].interpolate(lines[k].project(point)).coords[0])]
                if sign * _left_of(lines[k], point) @ facing > 0.8
                and abs(_cross(foot - np.array(point.coords[0]), facing)) < 1
            ]
            nearest = min((abs(metres) for _, metres in options), default=0)
            close = [o for o in options if abs(o[1]) <= nearest + _CARRIAGEWAY_METRES]
            ids.add(max(close, key=lambda option: option[1])[0] if close else "")
        found[number] = ids, _slots(own)
        for kerb in ids:
            asked[kerb] |= _slots(own)
    return [
        number
        for number, (ids, slots) in found.items()
        if not all(slots <= swept.get(kerb, set()) <= asked[kerb] for kerb in ids)
    ]


def _slots(row: Json) -> set[Slot]:
    opens, closes = (int(row[key][:2]) * 60 + int(row[key][3:]) for key in ("FROMHOUR", "TOHOUR"))
    weeks = [week for week in range(1, 6) if row[f"WEEK{week}OFMON"] == "Y"]
    return {(week, row["WEEKDAY"][:2], opens, closes) for week in weeks}


def _of_kind(plan: Json, kind: str) -> Iterator[Json]:
    return (feature for feature in plan["features"] if feature["properties"]["kind"] == kind)


def _flat(feature: Json) -> shapely.LineString:
    scale = 111_200 * math.cos(math.radians(37.76)), 111_200
    return shapely.LineString(np.array(feature["geometry"]["coordinates"]) * scale)


def _left_of(line: shapely.LineString, point: shapely.Point) -> np.ndarray:
    along = line.project(point)
    (ax, ay), (bx, by) = (line.interpolate(max(0, along + by)).coords[0] for by in (-1, 1))
    return np.asarray(np.array([ay - by, bx - ax]) / math.hypot(bx - ax, by - ay))


def _cross(one: np.ndarray, other: np.ndarray) -> float:
    return float(one[0] * other[1] - one[1] * other[0])


def _first_word(street: str | None) -> str:
    return (street or "?").lower().split()[0]
