"""Street names in Latin letters, for print in fonts that lack the local script."""

import re
import unicodedata

from pipeline.inputs.names import tidy
from pipeline.osm.model import Tags
from pipeline.streets.network import Network

# Best first. Wiki: Multilingual_names, Key:int_name.
_KEYS = tuple(
    map(re.compile, ("name:en", "name:es", "int_name", r"name:\w+(-Latn.*|_rm)", r"name:\w{2,3}"))
)


def latin_names(network: Network) -> dict[str, str]:
    """For each name in another script, the Latin one that the map gives on any way of that name."""
    found: dict[str, str] = {}
    for edge in network.edges:
        name = edge.street
        if name and name not in found and not _is_latin(name) and (other := _latin_name(edge.tags)):
            found[name] = other
    return found


def _latin_name(tags: Tags) -> str | None:
    names = (tidy(tags[key]) for pattern in _KEYS for key in sorted(tags) if pattern.fullmatch(key))
    return next((name for name in names if name and _is_latin(name)), None)


def _is_latin(name: str) -> bool:
    if name.isascii():
        return True
    letters = (c for c in unicodedata.normalize("NFKD", name) if c.isalpha())
    return all(unicodedata.name(c, "").startswith(("LATIN", "MODIFIER")) for c in letters)
