"""plan.geojson: the published form of a plan, and the one that is stored. It reads back whole."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import asdict, fields
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json

from pipeline.core.errors import InputError
from pipeline.core.memory import not_collecting
from pipeline.core.messages import say
from pipeline.model.calendar import FORTNIGHT, Visit
from pipeline.model.plan import Beat, Block, Kerb, Leg, Pile, Plan, Route, Step, Zone

FORMAT = 1
NEWEST_FORMAT = 2
CREDIT = "© OpenStreetMap contributors, ODbL"
Json: TypeAlias = dict[str, Any]

_GEOMETRY_TYPES = {"line": "LineString", "point": "Point", "shape": "MultiPolygon"}
_GEOMETRY_FIELDS = {kind: name for name, kind in _GEOMETRY_TYPES.items()}
_VISITS = ("visits", "missed_visits")
_LEG_FIELDS = [field.name for field in fields(Leg)]
_leg_values = attrgetter(*_LEG_FIELDS)


@cache
def _reader() -> TypeAdapter[Plan]:
    """Making it takes a while, and most commands only write."""
    return TypeAdapter(Plan)


@cache
def _layout(item_type: Any) -> tuple[str, list[str], Callable[[object], tuple[Any, ...]]]:
    """The name of the geometry's field, the names of all fields, and a getter of their values."""
    names = [field.name for field in fields(item_type)]
    return next(name for name in _GEOMETRY_TYPES if name in names), names, attrgetter(*names)


def _feature(kind: str, item: Kerb | Beat | Step | Pile | Route | Block | Zone) -> Json:
    item_type: type = type(item)
    name, names, values_of = _layout(item_type)
    properties: Json = {"kind": kind}
    properties.update(zip(names, values_of(item), strict=False))
    geometry = {"type": _GEOMETRY_TYPES[name], "coordinates": properties.pop(name)}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def kerb_feature(kerb: Kerb) -> Json:
    """`reason` is written in words, with its catalogue key beside it as `reason_code`."""
    feature = _feature("kerb", kerb)
    properties = feature["properties"]
    properties["reason"] = kerb.reason and say(f"reason.{kerb.reason}")
    properties["reason_code"] = kerb.reason
    if kerb.segment is None:
        del properties["segment"]
    for name in _VISITS:
        if visits := properties.pop(name):
            properties[name] = [{"day": v.day, "from": v.opens, "to": v.closes} for v in visits]
    return feature


def beat_feature(beat: Beat) -> Json:
    feature = _feature("beat", beat)
    del feature["properties"]["steps"]
    return feature


def step_features(beat: Beat) -> Iterator[Json]:
    for seq, step in enumerate(beat.steps, 1):
        feature = _feature("step", step)
        feature["properties"] |= {"beat": beat.id, "seq": seq, "days": beat.days}
        if beat.shift:
            feature["properties"]["shift"] = beat.shift
        yield feature


def pile_feature(pile: Pile) -> Json:
    return _feature("pile", pile)


def route_feature(route: Route) -> Json:
    feature = _feature("route", route)
    feature["properties"] |= {
        "piles": route.piles,
        "stops": [asdict(stop) for stop in route.stops],
        "legs": [_leg_properties(leg) for leg in route.legs],
    }
    return feature


def _leg_properties(leg: Leg) -> Json:
    """Times are left out where there are none, as on every leg of a truck."""
    unset = {"minute": None, "break_minutes": 0, "wait_minutes": 0, "yield_minutes": 0}
    given = zip(_LEG_FIELDS, _leg_values(leg), strict=True)
    return {name: value for name, value in given if name not in unset or value != unset[name]}


def _format_of(plan: Plan) -> int:
    """2 where a reader of format 1 would misread days, miss a stop, or expect beats."""
    stops = any(
        route.empties or route.refills or any(g.break_minutes or g.wait_minutes for g in route.legs)
        for route in plan.routes
    )
    timed = plan.settings.calendar.shifts or any(k.visits or k.missed_visits for k in plan.kerbs)
    counted = any(k.frequency not in (None, "daily", "alternate", "weekly") for k in plan.kerbs)
    return (
        2 if stops or timed or counted or plan.calendar != FORTNIGHT or not plan.beats else FORMAT
    )


def block_feature(block: Block) -> Json:
    return _feature("block", block)


def zone_feature(zone: Zone) -> Json:
    return _feature("zone", zone)


def to_geojson(plan: Plan) -> Json:
    return {
        "type": "FeatureCollection",
        "format": _format_of(plan),
        "attribution": CREDIT,
        "settings": plan.settings.model_dump(mode="json"),
        "calendar": plan.calendar.as_json(),
        "effort": plan.effort,
        "seed": plan.seed,
        "summary": plan.summary.model_dump(mode="json"),
        "warnings": [notice.text() for notice in plan.notices],
        "notices": [asdict(notice) for notice in plan.notices],
        "sweepers": [asdict(sweeper) for sweeper in plan.sweepers],
        **({"latin_names": plan.latin_names} if plan.latin_names else {}),
        "zones": [zone_feature(zone) for zone in plan.zones],
        "blocks": [block_feature(block) for block in plan.blocks],
        "features": [
            *map(kerb_feature, plan.kerbs),
            *map(beat_feature, plan.beats),
            *(feature for beat in plan.beats for feature in step_features(beat)),
            *map(pile_feature, plan.piles),
            *map(route_feature, plan.routes),
        ],
    }


def write_plan(plan: Plan) -> bytes:
    with not_collecting():
        return to_json(to_geojson(plan))  # Several times quicker at numbers than `json`.


def _fields_of(feature: Json) -> Json:
    geometry = feature["geometry"]
    return {**feature["properties"], _GEOMETRY_FIELDS[geometry["type"]]: geometry["coordinates"]}


def _kerb_fields(kerb: Json) -> Json:
    visits = {
        name: [Visit(v["day"], v["from"], v["to"]) for v in kerb[name]]
        for name in _VISITS
        if name in kerb
    }
    return kerb | visits | {"reason": kerb["reason_code"]}


def from_geojson(document: Json) -> Plan:
    if (found := document["format"]) not in range(FORMAT, NEWEST_FORMAT + 1):
        raise InputError("planfile.other_format", found=str(found), known=NEWEST_FORMAT)
    of_kind: dict[str, list[Json]] = defaultdict(list)
    for feature in (*document["features"], *document["zones"], *document["blocks"]):
        of_kind[feature["properties"]["kind"]].append(_fields_of(feature))
    steps: dict[str, list[Json]] = defaultdict(list)
    for step in sorted(of_kind["step"], key=lambda step: step["seq"]):
        steps[step["beat"]].append(step)
    return _reader().validate_python(
        document
        | {f"{kind}s": of_kind[kind] for kind in ("zone", "block", "pile", "route")}
        | {
            "kerbs": [_kerb_fields(kerb) for kerb in of_kind["kerb"]],
            "beats": [beat | {"steps": steps[beat["id"]]} for beat in of_kind["beat"]],
        }
    )


def read_plan(content: bytes) -> Plan:
    try:
        with not_collecting():
            return from_geojson(json.loads(content))
    except (ValueError, KeyError, TypeError, RecursionError, ValidationError) as error:
        raise InputError("planfile.unreadable") from error
