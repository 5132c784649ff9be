"""A street's name, where a file keeps its parts in several columns."""

import re
from collections.abc import Mapping, Sequence

from pipeline.inputs.names import fold

_NO_NAMES = re.compile(r"(unnamed|unknown|no name|sin nombre)( (st|street|rd|road))?|none|s/n")
_TYPES_IN_FRONT = ("calle", "avenida", "pasaje", "rue", "rua", "via")
_LONG_FORMS = (
    "street", "avenue", "road", "drive", "boulevard", "lane", "court", "place", "terrace", "circle",
    "crescent", "parkway", "highway", "avenida", "north", "south", "east", "west", "northeast",
    "northwest", "southeast", "southwest",
)  # fmt: skip


def names_are_whole(rows: Sequence[Mapping[str, str]]) -> bool:
    """Whether most names already hold their `name_type`, such as St."""
    pairs = {(row.get("name", ""), row["name_type"]) for row in rows if row.get("name_type")}
    whole = sum(any(_is_same(kind, word) for word in name.split()) for name, kind in pairs)
    return 2 * whole > len(pairs)


def full_name(row: Mapping[str, str], *, is_whole: bool) -> str:
    """Empty for a street with no name, however the file says so."""
    name = row.get("name", "")
    if not name or _NO_NAMES.fullmatch(fold(name)):
        return ""
    if is_whole:
        return name
    prefix, kind, suffix = (row.get(f"name_{part}", "") for part in ("prefix", "type", "suffix"))
    if fold(kind) in _TYPES_IN_FRONT:
        return f"{kind} {name}"
    words = name.split()
    prefix = "" if len(words) > 1 and _is_same(prefix, words[0]) else prefix
    suffix = "" if len(words) > 1 and _is_same(suffix, words[-1]) else suffix
    return " ".join(filter(None, (prefix, name, kind, suffix)))


def _is_same(one: str, other: str) -> bool:
    """As `Rd` and `Road` or `N` and `North` are, either way round."""
    short, long = sorted((fold(word).rstrip(".") for word in (one, other)), key=len)
    if short == long or not short:
        return short == long
    return long in _LONG_FORMS and bool(re.match(".*".join(map(re.escape, short)), long))
