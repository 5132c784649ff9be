"""OSM PBF, read with osmium: ways first, so that neither file order nor other nodes matter."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import osmium
from osmium.filter import KeyFilter
from osmium.osm import NODE, NOTHING, RELATION, WAY, osm_entity_bits

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.osm import opl
from pipeline.osm.driving import OBSTACLE_KEYS
from pipeline.osm.elements import Elements

_BYTES_PER_WANTED_NODE = 100
"""A file with more is mostly buildings, and it is quicker to look its few nodes up."""
_BLOCK_SIZE_FIELD = 3
_UNPACKED_SIZE_FIELD = 2


def is_pbf(head: bytes) -> bool:
    return head[4:15] == b"\x0a\x09OSMHeader"


def read_pbf(path: Path) -> Elements:
    if (size := _unpacked_size(path)) > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError("file.unpacks_too_large", limit=limit)
    elements = Elements()
    # An absolute path, because osmium fetches names that start like a URL.
    file = osmium.io.File(str(path.resolve()), "pbf")
    try:
        with TemporaryDirectory(prefix="sweepplan-") as scratch:
            text = Path(scratch, "objects.opl")
            _write_opl(file, WAY | RELATION, text, "highway", "type", "addr:street")
            opl.read_ways_and_relations(text, elements)
            _write_opl(file, NODE, text, "highway", "emergency", "addr:street", *OBSTACLE_KEYS)
            opl.read_node_tags(text, elements)
            wanted = elements.wanted_nodes()
            # The location index silently loses negative ids.
            if min(wanted, default=0) < 0 or size < _BYTES_PER_WANTED_NODE * len(wanted):
                _write_opl(file, NODE, text)
                opl.read_points(text, elements)
            else:
                _look_up(file, wanted, elements)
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


def _write_opl(file: osmium.io.File, kinds: osm_entity_bits, text: Path, *keys: str) -> None:
    """The objects that have any of the keys, or all if none is given."""
    # `osmium add-locations-to-ways` leaves a file with positions in its ways.
    with osmium.io.Reader(file, kinds) as reader:
        has_positions = "LocationsOnWays" in _optional_features(reader)
        target = osmium.io.File(
            str(text), f"{opl.FORMAT},locations_on_ways={has_positions}".lower()
        )
        with osmium.SimpleWriter(target, overwrite=True) as writer:
            osmium.apply(reader, *([KeyFilter(*keys)] if keys else []), writer)


def _optional_features(reader: osmium.io.Reader) -> str:
    return " ".join(reader.header().get(f"pbf_optional_feature_{n}", "") for n in range(8))


def _look_up(file: osmium.io.File, wanted: set[int], elements: Elements) -> None:
    index = osmium.index.create_map("flex_mem")
    indexer = osmium.NodeLocationsForWays(index)
    indexer.ignore_errors()
    with osmium.io.Reader(file, NODE) as reader:
        osmium.apply(reader, indexer)
    # The index sorts itself only when it meets a way, and cannot be searched until then.
    osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(b"w1 Nn1\n", "opl")), indexer)
    for node in wanted:
        try:
            location = index.get(node)
        except KeyError:
            continue
        if location.valid():
            elements.add_point(node, location.lon, location.lat)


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
