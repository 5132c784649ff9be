"""Reads the OPL text that osmium writes, which is several times quicker than its Python objects.

The format is at osmcode.org/opl-file-format. Each line here has a version and no other metadata.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from pipeline.osm.elements import Elements, Member

FORMAT = "opl,add_metadata=version"

_MEMBER_KINDS = {"n": "node", "w": "way", "r": "relation"}
_ESCAPE = re.compile("%([0-9a-f]+)%")
_LOCATED_NODE = re.compile(r"n(-?\d+)x([-\d.]+)y([-\d.]+)")
_FLAG_AND_TAGS = re.compile(r" (?:d[VD] )?T[^ ]*")
_POINT = np.dtype([("node", np.int64), ("version", np.int64), ("lon", float), ("lat", float)])
_NO_LETTERS = str.maketrans("", "", "nvxy")
_STREET, _NUMBER = (re.compile(f"addr:{key}=([^, ]*)") for key in ("street", "housenumber"))
_MORE_THAN_A_HOUSE = re.compile("highway|emergency|barrier|max")
_CHUNK_CHARACTERS = 1 << 22


def read_ways_and_relations(path: Path, elements: Elements) -> None:
    """Ways with the same tags share one dictionary."""
    tag_of = cache(_tag)
    tags_of = cache(lambda text: dict(map(tag_of, text.split(","))) if text else {})
    for line in _lines(path):
        number, version, *_, tags, parts = line.rstrip("\n").split(" ")
        if line[0] == "r":
            if "restriction" in tags:
                members = [_member(text) for text in parts[1:].split(",") if text]
                elements.add_relation(int(number[1:]), members, tags_of(tags[1:]), int(version[1:]))
        elif "highway=" in tags:
            if "x" in parts:
                for node, lon, lat in _LOCATED_NODE.findall(parts):
                    elements.add_point(int(node), float(lon), float(lat))
                parts = re.sub("x[^,]*", "", parts)
            nodes = tuple(map(int, parts[2:].split(",n"))) if parts[1:] else ()
            elements.add_way(int(number[1:]), nodes, tags_of(tags[1:]), int(version[1:]))
        elif parts[1:]:
            first = parts[1:].partition(",")[0]
            _add_house(int(first[1:].partition("x")[0]), tags, elements)
            if located := _LOCATED_NODE.match(first):
                elements.add_point(int(located[1]), float(located[2]), float(located[3]))


def read_node_tags(path: Path, elements: Elements) -> None:
    tag_of = cache(_tag)
    tags_of = cache(lambda text: dict(map(tag_of, text.split(","))))
    for line in _lines(path):
        number, *_, tags, _x, _y = line.split(" ")
        if "addr:street=" in tags and not _MORE_THAN_A_HOUSE.search(tags):
            _add_house(int(number[1:]), tags, elements)
        else:
            elements.add_node_tags(int(number[1:]), tags_of(tags[1:]))


def read_points(path: Path, elements: Elements) -> None:
    with path.open(encoding="utf-8", newline="\n") as file:
        while chunk := file.read(_CHUNK_CHARACTERS) + file.readline():
            # A node with no position is put off the globe, where it is left out.
            numbers = _FLAG_AND_TAGS.sub("", chunk).replace(" x y", " x999 y999")
            rows = np.loadtxt(numbers.translate(_NO_LETTERS).splitlines(), _POINT, ndmin=1)
            elements.add_points(rows["node"], rows["version"], rows["lon"], rows["lat"])


def _add_house(node: int, tags: str, elements: Elements) -> None:
    if (street := _STREET.search(tags)) and (number := _NUMBER.search(tags)):
        elements.add_house(node, _street_name(street[1]), number[1])


@lru_cache(maxsize=4096)
def _street_name(text: str) -> str:
    return _unescaped(text)


def _lines(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8", newline="\n") as file:
        yield from file


def _tag(text: str) -> tuple[str, str]:
    key, _, value = text.partition("=")
    return _unescaped(key), _unescaped(value)


def _member(text: str) -> Member:
    ref, _, role = text[1:].partition("@")
    return Member(_MEMBER_KINDS[text[0]], int(ref), _unescaped(role))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "%" in text else text
