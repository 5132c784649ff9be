"""The OsmAnd protocol, in both forms that Traccar's clients send: https://www.traccar.org/osmand/"""

import math
from collections.abc import Mapping
from datetime import UTC
from typing import Any

from app.models.base import utc_now
from app.problems import Problem
from pipeline.core.units import KMH_PER_UNIT
from pipeline.tracking.clocks import instants, read_stamp
from pipeline.tracking.traces import Fix

_FLAGS = {"1": 1.0, "true": 1.0, "0": 0.0, "false": 0.0}


def key_in(message: Mapping[str, Any]) -> str:
    """`key` is for a device whose own identifier cannot be changed."""
    names = ("key", "id", "deviceid", "device_id")
    if not (key := next(filter(None, map(message.get, names)), None)):
        raise Problem(422, "gps.no_key")
    return str(key).strip().encode("ascii", "replace").decode()


def fixes_in(message: Mapping[str, Any]) -> list[Fix]:
    """A report with no place or an unreadable time has none. Refused, it would be sent for ever."""
    location = message.get("location")
    if isinstance(location, dict | list):
        return [
            _from_json(each) for each in (location if isinstance(location, list) else [location])
        ]
    if _flag(message.get("valid")) == 0:
        return []
    lat, _, lon = str(location).partition(",")
    return [
        Fix(
            time=_time(message.get("timestamp")),
            lon=_number(message.get("lon", lon)),
            lat=_number(message.get("lat", lat)),
            kmh=_number(message.get("speed")) * KMH_PER_UNIT["knots"],
            heading=_number(message.get("bearing", message.get("heading"))),
            brooms=_flag(message.get("brooms")),
        )
    ]


def _from_json(location: Any) -> Fix:
    coords, extras = _member(location, "coords"), _member(location, "extras")
    return Fix(
        time=_time(_member(location, "timestamp")),
        lon=_number(_member(coords, "longitude")),
        lat=_number(_member(coords, "latitude")),
        kmh=_number(_member(coords, "speed")) * KMH_PER_UNIT["mps"],
        heading=_number(_member(coords, "heading")),
        brooms=_flag(_member(extras, "brooms")),
    )


def _member(value: Any, name: str) -> Any:
    return value.get(name) if isinstance(value, dict) else None


def _time(value: Any) -> float:
    if value is None:
        return utc_now().timestamp()
    try:
        stamp = read_stamp(str(value)[:60])
        return instants([stamp], UTC)[0][0] if stamp else math.nan
    except (ValueError, OverflowError):
        return math.nan


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _flag(value: Any) -> float:
    return _FLAGS.get(str(value).lower(), math.nan)
