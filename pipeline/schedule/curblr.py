"""CurbLR's street-cleaning regulations as rows. Specification: github.com/curblr/curblr-spec."""

import re
from collections.abc import Iterator
from typing import Any

from pipeline.core.errors import InputError
from pipeline.inputs.columns import plain
from pipeline.schedule.words import MONTHS

_CLEANING = re.compile(r"(?i)clean|sweep|barrido|limpieza|nettoyage|entretien")


def is_curblr(document: Any) -> bool:
    features = document.get("features") if isinstance(document, dict) else None
    return isinstance(features, list) and any(
        _member(_member(feature, "properties"), "regulations") for feature in features
    )


def curblr_rows(document: Any) -> Iterator[dict[str, Any]]:
    """A GeoJSON feature for each time span whose reason is street cleaning."""
    found = False
    for feature in document["features"]:
        properties = _member(feature, "properties")
        location = _member(properties, "location")
        for regulation in _members(properties, "regulations"):
            rule = _member(regulation, "rule")
            if not _CLEANING.search(str([rule, _member(regulation, "priorityCategory")])):
                continue
            for span in _members(regulation, "timeSpans") or [{}]:
                found = True
                row = {
                    "street": _member(location, "streetName"),
                    "side": str(_member(location, "sideOfStreet") or "").replace("unknown", ""),
                    "schedule": _phrase(span),
                }
                yield {"type": "Feature", "properties": row, "geometry": feature.get("geometry")}
    if not found:
        raise InputError("schedule.no_cleaning")


def _member(holder: Any, *names: str) -> Any:
    """Feeds differ in how they spell a name: `timeSpans`, `timespans`, `time_spans`."""
    wanted = set(map(plain, names))
    items = holder.items() if isinstance(holder, dict) else ()
    return next((value for key, value in items if plain(key) in wanted), None)


def _members(holder: Any, *names: str) -> list[Any]:
    value = _member(holder, *names)
    return value if isinstance(value, list) else [value] if value else []


def _phrase(span: Any) -> str:
    """What the phrase reader does not know is passed on, so that it names the row."""
    words = [
        f"{_day(_member(dates, 'from'))} - {_day(_member(dates, 'to', 'until'))},"
        for dates in _members(span, "effectiveDates")
    ]
    for days in _members(span, "daysOfWeek"):
        own = _members(days, "occurrencesInMonth") + _members(days, "days")
        words += own or [days]
    words += [f"{day} days" for day in _members(span, "daysOfMonth")]
    times = _members(span, "timesOfDay")
    if times and not _members(span, "daysOfWeek"):
        words.append("daily")
    words += [f"{_member(time, 'from')}-{_member(time, 'to', 'until')}" for time in times]
    for period in _members(span, "designatedPeriods"):
        if "only" in str(_member(period, "apply")):
            words.append(f"during {_member(period, 'name')}")
    return " ".join(map(str, words))


def _day(text: Any) -> str:
    found = re.fullmatch(r"(0[1-9]|1[0-2])-?(\d\d)", str(text))
    return f"{MONTHS[int(found[1]) - 1]} {found[2]}" if found else str(text)
