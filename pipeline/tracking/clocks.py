"""Times as trackers and spreadsheets write them, and the zone in which to read them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pipeline.core.errors import InputError
from pipeline.inputs.dates import dates_in, without_date
from pipeline.model.plan import Point

_HOURS_AHEAD = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2,
    "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8,
    "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "art": -3, "brt": -3, "cot": -5, "pet": -5,
    "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}  # fmt: skip
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?):?(\d\d)?")
_CLOCK = re.compile(
    r"(?:^|[ t,])(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\b\.?)? ?\(?([^()]*)\)?$"
)
_SAS = re.compile(r"(\d\d)([a-z]{3})(\d{4})(?::|$)")
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_WEEKDAY = re.compile(r"^[^\W\d]+\.?,? (?=\d\d? [a-z]|[a-z]|\d+[-/.])")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_DAY = 86_400
EARLIEST, LATEST = 946_684_800, 4_102_444_800
"""The years 2000 and 2100. A tracker that has no time yet says 1970 or 1980."""


class Stamp(NamedTuple):
    """A time as written. It has two `dates`, day first and then month first, if both can be."""

    dates: tuple[date, ...]
    seconds: float
    zone: tzinfo | None


def zone_named(name: str) -> tzinfo:
    """An IANA name, an abbreviation, or an offset such as UTC-3. Raises InputError."""
    if zone := fixed_zone(name.lower()):
        return zone
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError("trace.bad_zone", zone=name[:60]) from None


def fixed_zone(text: str) -> tzinfo | None:
    if text in _HOURS_AHEAD:
        return timezone(timedelta(hours=_HOURS_AHEAD[text]))
    if (found := _OFFSET.fullmatch(text)) and int(found[2]) < 15:
        ahead = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-ahead if found[1] == "-" else ahead)
    return None


def likely_zone(place: Point) -> ZoneInfo:
    """That of the nearest city in the time zone database. Near a border it may be wrong."""

    def degrees(text: str, digits: int) -> float:
        return math.copysign(int(text[1:digits]) + int(text[digits:][:2]) / 60, int(text[0] + "1"))

    def distance(row: Sequence[str]) -> float:
        lat, lon = re.findall(r"[-+]\d+", row[1])
        east = (degrees(lon, 4) - place[0] + 180) % 360 - 180
        # Zones run from north to south, so a step east or west counts for more.
        return math.hypot(2 * east, degrees(lat, 3) - place[1])

    table = files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8")
    rows = [line.split("\t") for line in table.splitlines() if not line.startswith("#")]
    return ZoneInfo(min(rows, key=distance)[2])


def read_stamp(text: str, day: str | None = None) -> Stamp | None:
    """A date and time; or a time of day, as a clock or in seconds, with its `day`."""
    text = text.strip().lower()
    if _NUMBER.fullmatch(text):
        return _numeric(text.replace(",", "."), day)
    if len(text) > 10:
        with suppress(ValueError):
            return _of(datetime.fromisoformat(text.upper()))
    found = _CLOCK.search(text := _SAS.sub(r"\1-\2-\3 ", text))
    if not found or (found[4] and int(found[1]) > 12) or int(found[2]) > 59:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    seconds = hour * 3600 + int(found[2]) * 60 + float((found[3] or "0").replace(",", "."))
    dates = _dates(text[: found.start()].strip(" ,") or day or "")
    zone = fixed_zone(found[5].strip())
    return Stamp(dates, seconds, zone) if dates and (zone or not found[5].strip()) else None


def _numeric(text: str, day: str | None) -> Stamp | None:
    number = float(text)
    if day and number < 2 * _DAY and (dates := _dates(day)):
        return Stamp(dates, number * _DAY if 0 < number < 1 else number, None)
    if 36_526 < number < 73_051 and "." in text:
        return _of(_EXCEL_EPOCH + timedelta(seconds=round(number * _DAY)))
    if len(text) == 14:
        with suppress(ValueError):
            return _of(datetime.strptime(text, "%Y%m%d%H%M%S"))
    for per_second in (1, 1e3, 1e6, 1e9):
        if EARLIEST < number / per_second < LATEST:
            return _of(datetime.fromtimestamp(number / per_second, UTC))
    return None


def _of(moment: datetime) -> Stamp:
    seconds = moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
    return Stamp((moment.date(),), seconds, moment.tzinfo)


@lru_cache(maxsize=4096)
def _dates(text: str) -> tuple[date, ...]:
    text = _SAS.sub(r"\1-\2-\3 ", text.lower())
    if re.fullmatch(r"20\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    elif re.fullmatch(r"\d{5}", text):
        return ((_EXCEL_EPOCH + timedelta(int(text))).date(),)
    return dates_in(text if without_date(text) != text else _WEEKDAY.sub("", text))


def instants(stamps: Sequence[Stamp], zone: tzinfo) -> tuple[list[float], bool]:
    """Seconds since 1970, and whether the order of day and month had to be assumed.

    One order holds for all. The unambiguous dates show which; failing them, it is the one that
    spans fewer days; failing that, the custom of `zone`.
    """
    seen = {stamp.dates for stamp in stamps}
    ordinals = [[dates[i].toordinal() for dates in seen] for i in (0, -1)]
    spans = [max(days, default=0) - min(days, default=0) for days in ordinals]
    is_assumed = spans[0] == spans[-1] and any(len(dates) > 1 for dates in seen)
    order = -1 if spans[-1] < spans[0] or (is_assumed and _is_in_usa(zone)) else 0
    moments: list[float] = []
    for stamp in stamps:
        wall = datetime.combine(stamp.dates[order], time(), stamp.zone or zone)
        wall += timedelta(seconds=stamp.seconds)
        moment = wall.timestamp()
        # When clocks go back an hour comes twice, and only the order of the rows says which.
        if moments and moment < moments[-1] - 1800 and not stamp.zone:
            moment = wall.replace(fold=1).timestamp()
        moments.append(moment)
    return moments, is_assumed


def _is_in_usa(zone: tzinfo) -> bool:
    table = files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8")
    return bool(re.search(rf"^(US|CA)\t\S+\t{re.escape(str(zone))}\b", table, re.MULTILINE))
