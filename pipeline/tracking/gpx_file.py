"""GPX tracks, with the speed and course that version 1.0 or an extension gives."""

import math
from collections import defaultdict
from datetime import UTC
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.core.units import to_kmh
from pipeline.inputs.markup import parse_markup
from pipeline.inputs.names import tidy
from pipeline.tracking.clocks import instants, read_stamp
from pipeline.tracking.traces import Fix, Trace, is_sound


def read_gpx(text: str, name: str) -> tuple[list[Trace], list[Notice]]:
    """A trace for each track. It is called after `name`: tracks' own names are often alike."""
    try:
        root = parse_markup(text)
    except ExpatError:
        raise InputError("trace.not_gpx", file=name) from None
    if root.tag != "gpx":
        raise InputError("trace.not_gpx", file=name)
    points: dict[str, list[Element]] = defaultdict(list)
    tracks = root.findall("trk")
    for number, track in enumerate(tracks, 1):
        own = tidy(track.findtext("name") or "") or number
        points[f"{name}: {own}" if len(tracks) > 1 else name] += track.iter("trkpt")
    if not any(points.values()):
        points = {name: [*root.iter("rtept"), *root.iter("wpt")]}
    traces, left_out = [], 0
    for vehicle, found in points.items():
        timed = [(p, stamp) for p in found if (stamp := read_stamp(p.findtext("time") or ""))]
        times = instants([stamp for _, stamp in timed], UTC)[0]
        fixes = list(filter(is_sound, map(_fix, times, (point for point, _ in timed))))
        left_out += len(found) - len(fixes)
        traces += [Trace.of(vehicle, fixes)] if fixes else []
    return traces, [Notice("trace.points_no_fix", {"count": left_out})] if left_out else []


def _fix(time: float, point: Element) -> Fix:
    told = {child.tag: child.text for child in point.iter()}
    heading = told.get("course") or told.get("heading") or told.get("bearing")
    place = _number(point.get("lon")), _number(point.get("lat"))
    return Fix(time, *place, to_kmh(_number(told.get("speed"))), _number(heading))


def _number(text: str | None) -> float:
    try:
        return float(text.replace(",", ".")) if text else math.nan
    except ValueError:
        return math.nan
