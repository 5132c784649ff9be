"""OSM XML, as the OSM website, JOSM and Overpass write it.

Expat reads it rather than osmium, which knows few encodings and keeps what JOSM has deleted.
"""

from contextlib import suppress
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from pipeline.core.errors import InputError
from pipeline.inputs.text import fallback_decoding, stated_encoding
from pipeline.osm.elements import Elements, Member
from pipeline.osm.remarks import refuse_failed_query

_CHUNK_CHARACTERS = 1 << 20
_DEEPEST_NESTING = 20
_CUT_SHORT = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
    )
}


def read_xml(path: Path) -> Elements:
    with path.open("rb") as file, mmap(file.fileno(), 0, access=ACCESS_READ) as content:
        try:
            return _parse(path, stated_encoding(content[:1024]), "strict")
        except UnicodeError:
            return _parse(path, *fallback_decoding(content))


def _parse(path: Path, encoding: str, errors: str) -> Elements:
    parser = expat.ParserCreate()
    handler = _Handler(parser)
    try:
        with path.open(encoding=encoding, errors=errors) as file:
            chunk = file.read(_CHUNK_CHARACTERS).lstrip("\ufeff \t\n")
            while chunk:
                parser.Parse(chunk)
                # Expat rescans an unfinished token with every chunk, so a huge one takes hours.
                handler.refuse_stall()
                chunk = file.read(_CHUNK_CHARACTERS).removesuffix("\x1a")
        parser.Parse("", True)
    except expat.ExpatError as error:
        if not handler.has_root:
            raise InputError("map.not_osm") from error
        if error.code in _CUT_SHORT:
            raise InputError("map.truncated") from error
        raise InputError("map.bad_xml", line=error.lineno) from error
    except UnicodeError:
        raise
    except (KeyError, ValueError, OverflowError) as error:
        raise InputError("map.bad_object", line=parser.CurrentLineNumber) from error
    return handler.elements


def _refuse_entity(*_: object) -> NoReturn:
    raise InputError("file.xml_entities")


class _Handler:
    def __init__(self, parser: expat.XMLParserType) -> None:
        self.elements = Elements()
        self.has_root = False
        self._parser = parser
        self._depth = 0
        self._parsed_bytes, self._stalls = -1, 0
        self._attributes: dict[str, str] = {}
        self._tags: dict[str, str] = {}
        self._nodes: list[int] = []
        self._members: list[Member] = []
        self._remark: list[str] = []
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = _refuse_entity

    def refuse_stall(self) -> None:
        if self._parser.CurrentByteIndex == self._parsed_bytes:
            self._stalls += 1
            if self._stalls > 4:
                raise InputError("map.bad_xml", line=self._parser.CurrentLineNumber)
        else:
            self._parsed_bytes, self._stalls = self._parser.CurrentByteIndex, 0

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        depth = self._depth = self._depth + 1
        if depth == 3:
            if name == "nd":
                self._nodes.append(self._way_node(attributes))
            elif name == "tag":
                self._tags[attributes.get("k", "")] = attributes.get("v", "")
            elif name == "member":
                role = attributes.get("role", "")
                self._members.append(Member(attributes["type"], int(attributes["ref"]), role))
        elif depth == 2:
            self._attributes, self._tags, self._nodes, self._members = attributes, {}, [], []
            if name == "remark":
                self._parser.CharacterDataHandler = self._remark.append
        elif depth == 1:
            if name != "osm":
                raise InputError("map.change_file" if name == "osmChange" else "map.not_osm")
            self.has_root = True
        elif depth > _DEEPEST_NESTING:
            raise InputError("map.bad_xml", line=self._parser.CurrentLineNumber)

    def _way_node(self, attributes: dict[str, str]) -> int:
        if "lat" not in attributes:
            return int(attributes.get("ref", 0))
        lon, lat = float(attributes["lon"]), float(attributes["lat"])
        if "ref" not in attributes:
            return self.elements.add_unnumbered_point(lon, lat)
        self.elements.add_point(int(attributes["ref"]), lon, lat)
        return int(attributes["ref"])

    def _end(self, name: str) -> None:
        self._depth -= 1
        if self._depth != 1:
            return
        if name in ("node", "way", "relation"):
            self._add_object(name, self._attributes)
        elif name == "bounds":
            with suppress(KeyError, ValueError):
                corners = ("minlon", "minlat", "maxlon", "maxlat")
                west, south, east, north = (float(self._attributes[key]) for key in corners)
                self.elements.boxes.append((west, south, east, north))
        elif name == "remark":
            self._parser.CharacterDataHandler = None
            refuse_failed_query("".join(self._remark))

    def _add_object(self, kind: str, attributes: dict[str, str]) -> None:
        if attributes.get("action") == "delete" or attributes.get("visible") == "false":
            return
        number, version = int(attributes["id"]), int(attributes.get("version") or 0)
        if kind == "way":
            self.elements.add_way(number, self._nodes, self._tags, version)
        elif kind == "relation":
            self.elements.add_relation(number, self._members, self._tags, version)
        else:
            if "lat" in attributes:
                lon, lat = float(attributes["lon"]), float(attributes["lat"])
                self.elements.add_point(number, lon, lat, version)
            if self._tags:
                self.elements.add_node_tags(number, self._tags)
