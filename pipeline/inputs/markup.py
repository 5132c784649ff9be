"""XML as GIS programs write it, which is often not quite well formed."""

import re
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pipeline.core.errors import InputError

_BARE_AMPERSAND = re.compile(
    r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!(?:amp|lt|gt|quot|apos|#\w+);)", re.S
)


def parse_markup(text: str) -> Element:
    """Names lose their prefixes, so none has to be declared. No entity is ever expanded.

    Raises ExpatError for text that is not XML.
    """
    builder, parser = TreeBuilder(), expat.ParserCreate()

    def start(name: str, attributes: dict[str, str]) -> None:
        builder.start(_local(name), {_local(key): value for key, value in attributes.items()})

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: builder.end(_local(name))
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = _refuse_entity
    parser.Parse(_BARE_AMPERSAND.sub(lambda m: m[1] or "&amp;", text.lstrip().rstrip("\x1a")), True)
    return builder.close()


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_entity(*_: object) -> NoReturn:
    raise InputError("file.xml_entities")
