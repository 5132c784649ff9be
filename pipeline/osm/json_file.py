"""OSM JSON, as Overpass and the OSM API write it."""

import json
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from pipeline.core.errors import InputError
from pipeline.inputs.text import decode
from pipeline.osm.elements import Elements, Member
from pipeline.osm.remarks import refuse_failed_query

_NO_NODE = 0


def read_json(path: Path) -> Elements:
    elements = Elements()
    text = decode(path.read_bytes()).rstrip("\x1a")
    try:
        document = json.loads(text, object_hook=partial(_take, elements))
    except json.JSONDecodeError as error:
        if '"elements"' not in text[:5000]:
            raise InputError("map.not_osm") from error
        if error.msg.startswith("Unterminated") or not text[error.pos :].rstrip().endswith("}"):
            raise InputError("map.truncated") from error
        raise InputError("map.bad_json", line=error.lineno) from error
    except (
        AttributeError,
        KeyError,
        OverflowError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        raise InputError("map.damaged") from error
    if isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature"):
        raise InputError("map.geojson")
    if not isinstance(document, dict) or not isinstance(document.get("elements"), list):
        raise InputError("map.not_osm")
    refuse_failed_query(str(document.get("remark", "")))
    with suppress(KeyError, TypeError, ValueError):
        corners = ("minlon", "minlat", "maxlon", "maxlat")
        west, south, east, north = (float(document["bounds"][key]) for key in corners)
        elements.boxes.append((west, south, east, north))
    return elements


def _take(elements: Elements, item: dict[str, Any]) -> dict[str, Any] | None:
    """Move each OSM object into `elements` once parsed, so the document is never held whole."""
    kind = item.get("type")
    if kind not in ("node", "way", "relation") or "id" not in item:
        return item
    if item.get("visible") is False:
        return None
    number, version = int(item["id"]), int(item.get("version") or 0)
    tags = {k: str(v) for k, v in (item.get("tags") or {}).items() if v is not None}
    if kind == "way":
        elements.add_way(number, _way_nodes(elements, item), tags, version)
    elif kind == "relation":
        members = [
            Member(member["type"], int(member["ref"]), member.get("role", ""))
            for member in item.get("members") or ()
        ]
        elements.add_relation(number, members, tags, version)
    else:
        if item.get("lat") is not None:
            elements.add_point(number, float(item["lon"]), float(item["lat"]), version)
        elements.add_node_tags(number, tags)
    return None


def _way_nodes(elements: Elements, way: dict[str, Any]) -> list[int]:
    """`out geom` puts positions in the way itself, with null for those outside its box."""
    geometry = way.get("geometry") or ()
    if "nodes" not in way:
        return [
            elements.add_unnumbered_point(float(at["lon"]), float(at["lat"])) if at else _NO_NODE
            for at in geometry
        ]
    nodes = [int(node) for node in way["nodes"]]
    for node, at in zip(nodes, geometry, strict=False):
        if at:
            elements.add_point(node, float(at["lon"]), float(at["lat"]))
    return nodes
