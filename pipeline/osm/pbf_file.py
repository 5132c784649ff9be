"""OSM PBF, read with osmium: ways first, so that neither file order nor other nodes matter."""

import os
from pathlib import Path

import osmium
from osmium.filter import KeyFilter
from osmium.osm import NODE, NOTHING, RELATION, WAY, Node, Relation, Way

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.osm.driving import OBSTACLE_KEYS
from pipeline.osm.elements import Elements, Member

_MEMBER_KINDS = {"n": "node", "w": "way", "r": "relation"}
_BLOCK_SIZE_FIELD = 3
_UNPACKED_SIZE_FIELD = 2


def is_pbf(head: bytes) -> bool:
    return head[4:15] == b"\x0a\x09OSMHeader"


def read_pbf(path: Path) -> Elements:
    if _unpacked_size(path) > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError("file.unpacks_too_large", limit=limit)
    elements = Elements()
    # An absolute path, because osmium fetches names that start like a URL.
    file = osmium.io.File(str(path.resolve()), "pbf")
    try:
        _read_ways_and_relations(file, elements)
        _read_nodes(file, elements)
        _read_box(file, elements)
    except (RuntimeError, ValueError, IndexError) as error:
        raise InputError("map.damaged") from error
    return elements


def _read_box(file: osmium.io.File, elements: Elements) -> None:
    with osmium.io.Reader(file, NOTHING) as reader:
        box = reader.header().box()
    if box.valid():
        low, high = box.bottom_left, box.top_right
        elements.boxes.append((low.lon, low.lat, high.lon, high.lat))


def _read_ways_and_relations(file: osmium.io.File, elements: Elements) -> None:
    only_these = KeyFilter("highway", "type")
    for item in osmium.FileProcessor(file, WAY | RELATION).with_filter(only_these):
        if isinstance(item, Way):
            nodes = []
            for node in item.nodes:
                nodes.append(node.ref)
                if node.location.valid():  # written by `osmium add-locations-to-ways`
                    elements.add_point(node.ref, node.lon, node.lat)
            elements.add_way(item.id, nodes, dict(item.tags), item.version)
        elif isinstance(item, Relation) and "restriction" in (item.tags.get("type") or ""):
            members = [Member(_MEMBER_KINDS[m.type], m.ref, m.role) for m in item.members]
            elements.add_relation(item.id, members, dict(item.tags), item.version)


def _read_nodes(file: osmium.io.File, elements: Elements) -> None:
    wanted = elements.wanted_nodes()
    if min(wanted, default=0) < 0:
        _read_nodes_one_by_one(file, elements, wanted)
        return
    index = osmium.index.create_map("flex_mem")
    indexer = osmium.NodeLocationsForWays(index)
    indexer.ignore_errors()
    tagged = osmium.FileProcessor(file, NODE).with_filter(indexer)
    for item in tagged.with_filter(KeyFilter("highway", "emergency", *OBSTACLE_KEYS)):
        elements.add_node_tags(item.id, dict(item.tags))
    # The index sorts itself only when it meets a way, and cannot be searched until then.
    osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(b"w1 Nn1\n", "opl")), indexer)
    for node in wanted | elements.hydrants:
        try:
            location = index.get(node)
        except KeyError:
            continue
        if location.valid():
            elements.add_point(node, location.lon, location.lat)


def _read_nodes_one_by_one(file: osmium.io.File, elements: Elements, wanted: set[int]) -> None:
    """Slower than osmium's location index, which silently loses negative ids."""
    for item in osmium.FileProcessor(file, NODE):
        is_wanted = item.id in wanted or "emergency" in item.tags
        if isinstance(item, Node) and is_wanted and item.location.valid():
            elements.add_point(item.id, item.location.lon, item.location.lat, item.version)
            elements.add_node_tags(item.id, dict(item.tags))


def _unpacked_size(path: Path) -> int:
    """Add up the sizes that the blocks declare, without unpacking any. Wiki: PBF_Format."""
    total, end = 0, path.stat().st_size
    with path.open("rb") as file:
        while prefix := file.read(4):
            header = file.read(min(int.from_bytes(prefix), 1 << 16))
            size = _integer_field(header, _BLOCK_SIZE_FIELD)
            if not size or file.tell() + size > end:
                raise InputError("map.truncated")
            opening = file.read(min(size, 16))
            total += _integer_field(opening, _UNPACKED_SIZE_FIELD) or size
            file.seek(size - len(opening), os.SEEK_CUR)
    return total


def _integer_field(message: bytes, field: int) -> int | None:
    """One field of a protocol buffer that holds only integers and byte strings."""
    position = 0
    while position < len(message):
        key, position = _varint(message, position)
        value, position = _varint(message, position)
        if key == field << 3:
            return value
        if key & 7 == 2:
            position += value
    return None


def _varint(message: bytes, start: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(message[start : start + 10]):
        value |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return value, start + count + 1
    return 0, len(message)
