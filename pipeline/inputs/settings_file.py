"""Settings from a TOML file or a request, with every fault named by its setting."""

import datetime
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs import limits
from pipeline.inputs.complaints import complaint, shown
from pipeline.inputs.names import nearest, tidy
from pipeline.inputs.text import decode
from pipeline.model.settings import Settings, ZoneTable

Location = tuple[str | int, ...]

_MOST_PROBLEMS = 50
_PLACE_KEYS = {"at", "depot", "tip", "coming_from", "going_to"}


def read_settings(path: Path) -> Settings:
    text = decode(limits.read_limited(path, limits.MAX_SETTINGS_BYTES))
    # Text copied from a web page brings no-break spaces, which TOML does not take for spaces.
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ").rstrip("\x1a")
    lines = re.split(r"\r\n?|\n", text)
    try:
        return parse_settings(_with_clock_texts(tomllib.loads("\n".join(lines))))
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"at line (\d+)", str(error))
        line = int(at[1]) if at else len("\n".join(lines).rstrip().split("\n"))
        code = "setting.twice" if re.search("twice|overwrite", str(error)) else "setting.bad_toml"
        raise InputError(code, line=line, text=shown(lines[line - 1])) from error
    except (RecursionError, ValueError) as error:
        raise InputError("setting.not_tables") from error


def parse_settings(data: object) -> Settings:
    """Raises InputError for the first fault."""
    settings, problems = _checked(data)
    if settings is None or problems:
        notice = problems[0][1]
        raise InputError(notice.code, **notice.values)
    return settings


def settings_problems(data: object) -> list[tuple[str, Notice]]:
    """Each fault with the path of its setting, such as `zones.North.trucks.count`."""
    return _checked(data)[1]


def _checked(data: object) -> tuple[Settings | None, list[tuple[str, Notice]]]:
    settings, problems = None, dict[str, Notice]()
    try:
        settings = Settings.model_validate(_without_account(data))
        errors = _errors_in_zones(settings)
    except ValidationError as failure:
        errors = _causes(failure)
    for location, error in errors:
        path, notice = _problem(location, error)
        problems.setdefault(path, notice)
        if len(problems) == _MOST_PROBLEMS:
            break
    if settings and not problems:
        try:
            _ = settings.cycle
        except InputError as error:
            problems["calendar"] = error.notice
    return settings, list(problems.items())


def _without_account(data: object) -> object:
    """Programs pass a table import's whole answer as settings."""
    if isinstance(data, dict) and {"account", "notices"} <= data.keys():
        return {key: value for key, value in data.items() if key not in ("account", "notices")}
    return data


def _with_clock_texts(value: Any) -> Any:
    """TOML reads an unquoted 06:30:00 as a time of its own kind."""
    if isinstance(value, dict):
        return {key: _with_clock_texts(item) for key, item in value.items()}
    return f"{value:%H:%M}" if isinstance(value, datetime.time) else value


def _causes(failure: ValidationError) -> Iterator[tuple[Location, ErrorDetails]]:
    # A misspelt name is the likely cause of whatever else is wrong.
    errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    faulty = {error["loc"][:k] for error in errors for k in range(len(error["loc"]))}
    # A list whose only item is wrong is also reported as too short.
    return ((error["loc"], error) for error in errors if error["loc"] not in faulty)


def _errors_in_zones(settings: Settings) -> Iterator[tuple[Location, ErrorDetails]]:
    for zone, tables in settings.zones.items():
        for table, overrides in tables.items():
            try:
                settings.model_copy(update={"zones": {zone: {table: overrides}}}).for_zone(zone)
            except ValidationError as failure:
                yield from ((("zones", zone, table, *e["loc"]), e) for e in failure.errors())


def _problem(location: Location, error: ErrorDetails) -> tuple[str, Notice]:
    if not location:
        return "", Notice("setting.not_tables")
    if location[-1] == "[key]":
        location = location[:-1]
        if len(location) == 3:
            values = {"name": _label(location), "choices": ", ".join(get_args(ZoneTable))}
            return _path(location), Notice("setting.not_per_zone", {**values})
    if error["type"] == "extra_forbidden":
        return _path(location), _unknown(location)
    for end, key in enumerate(location, 1):
        is_given = error["type"] != "missing" or end < len(location)
        if key in _PLACE_KEYS and is_given and (location[0], end) != ("zones", 2):
            return _path(location[:end]), Notice("setting.place", {"name": _label(location[:end])})
    return _path(location), complaint(_label(location), error)


def _unknown(location: Location) -> Notice:
    """Looks in the same table first, then for the same name under another heading."""
    name, key = _label(location), str(location[-1])
    table = location[2] if location[0] == "zones" else location[0]
    tables = _table_keys()
    siblings = tables[str(table)] if len(location) > 1 else list(Settings.model_fields)
    homes = [other for other, keys in tables.items() if key in keys]
    if homes and not (len(location) > 1 and nearest(key, siblings, cutoff=0.8)):
        return Notice("setting.unknown", {"name": name, "nearest": f"{homes[0]}.{key}"})
    if match := nearest(key, siblings):
        return Notice("setting.unknown", {"name": name, "nearest": _label((*location[:-1], match))})
    return Notice("setting.unknown_here", {"name": name, "choices": ", ".join(siblings)})


def _table_keys() -> Mapping[str, list[str]]:
    keys = {}
    for table, field in Settings.model_fields.items():
        model = (*get_args(field.annotation), field.annotation)[0]
        if isinstance(model, type) and issubclass(model, BaseModel):
            keys[table] = list(model.model_fields)
    return keys


def _path(location: Location) -> str:
    return ".".join(map(str, location))


def _label(location: Location) -> str:
    """People count the entries of a list from 1."""
    parts = (f"[{p + 1}]" if isinstance(p, int) else f".{tidy(p)[:80]}" for p in location)
    return "".join(parts).removeprefix(".")
