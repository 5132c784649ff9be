"""A layer's features as lines with OpenStreetMap's tags, and an account of how they were read."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

import shapely

from pipeline.centrelines import classes
from pipeline.centrelines.fields import FIELDS, assign_fields
from pipeline.centrelines.files import Layer
from pipeline.centrelines.names import full_name, names_are_whole
from pipeline.centrelines.one_ways import Flow, read_flows
from pipeline.core.arrays import Floats
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs.account import Account, ColumnUse, Imported
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold, tidy
from pipeline.osm.classes import MOTORWAY_CLASSES
from pipeline.osm.model import Tags
from pipeline.osm.own_tags import BUILT_UP_TAG, ODD_SIDE_TAG, SEGMENT_TAG

Row = Mapping[str, str]
"""A feature's values, by field."""

_SAMPLES = 3
_MOST_LISTED = 12
_BLANKS = {"null", "<null>", "nan", "n/a"}
_BEARINGS = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}


@dataclass(frozen=True)
class Segment:
    """`points` are in degrees. `levels` are those of its start and end, with 0 for the ground."""

    points: Floats
    tags: Tags
    levels: tuple[int, int] = (0, 0)


def read_segments(layer: Layer) -> Imported[Segment]:
    """A choice that cannot hold becomes the `problem`, so that a preview can still be shown."""
    headings = dict.fromkeys(heading for feature in layer.features for heading in feature.fields)
    columns = {h: [_value(f.fields.get(h, "")) for f in layer.features] for h in headings}
    try:
        fields, problem = assign_fields(columns, layer.choices), None
    except InputError as error:
        fields, problem = {}, error.notice
    field_of = {heading: field for field, heading in fields.items()}
    uses = tuple(
        ColumnUse(
            number, heading, field_of.get(heading), sum(map(bool, values)),
            tuple(map(shown, islice(filter(None, dict.fromkeys(values)), _SAMPLES))),
        )
        for number, (heading, values) in enumerate(columns.items(), 1)
    )  # fmt: skip
    several = len(layer.names) > 1
    account = Account(FIELDS, layer.name * several, layer.names * several, 1, uses)
    if problem:
        return Imported((), account, problem)
    rows = [{f: columns[h][n] for f, h in fields.items()} for n in range(len(layer.features))]
    reading = _Reading(fields, rows)
    segments: list[Segment] = []
    skipped: Counter[str] = Counter()
    for feature, row in zip(layer.features, rows, strict=True):
        found = [reading.segment(row, points) for points in _lines(feature.geometry)]
        if not found or found[0].tags["highway"] == classes.NO_STREET["highway"]:
            skipped["centrelines.rows_no_street" if found else "centrelines.rows_no_line"] += 1
        else:
            segments += found
    read = len(rows) - skipped.total()
    remarks = [
        *(Notice(code, {"count": count}) for code, count in skipped.items()),
        *reading.remarks(),
    ]
    return Imported(tuple(segments), replace(account, rows_read=read, remarks=tuple(remarks)))


class _Reading:
    """Reads rows in the light of their whole columns."""

    def __init__(self, fields: Mapping[str, str], rows: list[dict[str, str]]) -> None:
        self._fields = fields
        self._flow_counts = Counter(row.get("one_way", "") for row in rows)
        self._flows = read_flows(self._flow_counts)
        self._names_are_whole = names_are_whole(rows)
        self._unknown_classes: set[str] = set()
        levels = Counter(
            level for row in rows for field in ("level", "level_from", "level_to")
            if (level := _number(row.get(field) or "0")) is not None and field in row
        )  # fmt: skip
        self._ground = levels.most_common(1)[0][0] if levels else 0

    def segment(self, row: Row, points: Floats) -> Segment:
        name = full_name(row, is_whole=self._names_are_whole)
        tags = self._class_tags(row, name)
        tags[BUILT_UP_TAG] = "yes"  # A city lists the streets that it looks after.
        if name:
            tags["name"] = name
        if row.get("id"):
            tags[SEGMENT_TAG] = row["id"]
        if side := _odd_side(row):
            tags[ODD_SIDE_TAG] = side
        tags |= self._flow_tags(row, points, tags)
        if "oneway" not in tags:
            tags.pop("junction", None)  # It would make the line one-way as it happens to be drawn.
        start, end = (
            self._level(row.get(field) or row.get("level", "")) or int(tags.get("layer", 0))
            for field in ("level_from", "level_to")
        )
        if level := max(start, end, key=abs):
            tags["layer"] = str(level)
        return Segment(points, tags, (start, end))

    def remarks(self) -> Iterator[Notice]:
        """Each guess that a planner should check."""
        for field in ("name", "one_way", "id"):
            if field not in self._fields:
                yield Notice(f"centrelines.no_{field}")
        if self._unknown_classes:
            values = _listed(self._unknown_classes)
            yield Notice("centrelines.unknown_classes", {"values": values})
        if "one_way" in self._fields:
            column = shown(self._fields["one_way"])
            along, against = (
                _listed({value for value, flow in self._flows.items() if flow == wanted})
                for wanted in ("along", "against")
            )
            if along or against:
                ways = {"column": column, "along": along or "–", "against": against or "–"}
                yield Notice("centrelines.one_ways", {**ways})
            if unknown := set(self._flow_counts) - set(self._flows) - {""}:
                values = _listed(unknown)
                yield Notice("centrelines.unknown_one_ways", {"column": column, "values": values})

    def _level(self, text: str) -> int:
        level = _number(text)
        return 0 if level is None else level - self._ground

    def _class_tags(self, row: Row, name: str) -> dict[str, str]:
        given = row.get("class", "")
        known = classes.class_tags(given) or classes.rank_tags(self._fields.get("class", ""), given)
        if given and not known:
            self._unknown_classes.add(given)
        tags = {"highway": "residential", **(known or classes.name_tags(name))}
        kind = classes.class_tags(row.get("kind", "")) or {}
        # A second class adds what is special, such as a ramp or a bridge, but not a rank.
        is_rank = kind.get("highway") in ("residential", "tertiary", "secondary", "primary")
        tags |= {k: v for k, v in kind.items() if not (k == "highway" and is_rank and known)}
        for field, layer in (("bridge", "1"), ("tunnel", "-1")):
            if classes.is_yes(row.get(field, "")):
                tags |= {field: "yes", "layer": layer}
        is_flag = "priv" in fold(self._fields.get("owner", ""))
        for field in ("owner", "surface", "status"):
            if row.get(field):
                tags |= classes.state_tags(field, row[field], is_flag=is_flag)
        return tags

    def _flow_tags(self, row: Row, points: Floats, tags: Tags) -> Tags:
        flow: Flow | None = self._flows.get(row.get("one_way", ""))
        is_fast = tags["highway"] in MOTORWAY_CLASSES
        # Nobody is sent down a ramp or a freeway whose direction is not known.
        if flow == "closed" or (flow is None and is_fast):
            return {"motor_vehicle": "no"}
        if flow is None or flow == "both":
            return {"oneway": "no"} if is_fast else {}
        if flow in _BEARINGS:
            along = bool((points[-1] - points[0]) @ _BEARINGS[flow] > 0)
        elif flow in ("rising", "falling"):
            ranges = (_houses(row, side) for side in ("left", "right"))
            falls = any(len(houses) == 2 and houses[0] > houses[1] for houses in ranges)
            along = (flow == "falling") == falls
        else:
            along = flow == "along"
        return {"oneway": "yes" if along else "-1"}


def _value(text: str) -> str:
    return "" if text.lower() in _BLANKS else text if text.isalnum() else tidy(text)


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[-+]?[0-9]{1,9}", text) else None


def _listed(values: set[str]) -> str:
    return ", ".join(map(shown, sorted(values)[:_MOST_LISTED]))


def _lines(geometry: shapely.Geometry | None) -> list[Floats]:
    parts = [geometry] if isinstance(geometry, shapely.LineString) else shapely.get_parts(geometry)
    lines = (part for part in parts if isinstance(part, shapely.LineString) and part.length)
    return [shapely.get_coordinates(line) for line in lines]


def _houses(row: Row, side: str) -> list[int]:
    numbers = (_number(row.get(f"{side}_{end}", "")) for end in ("from", "to"))
    return [number for number in numbers if number and number > 0]


def _odd_side(row: Row) -> str | None:
    """None where a side has both odd and even numbers, or both sides have the same."""
    left, right = ({number % 2 for number in _houses(row, side)} for side in ("left", "right"))
    if len(left) > 1 or len(right) > 1 or left == right:
        return None
    return "left" if left == {1} or right == {0} else "right"
