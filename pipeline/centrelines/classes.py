"""What a city's words and codes for kinds of street mean, in OpenStreetMap's tags."""

import re
from functools import lru_cache

from pipeline.inputs.names import fold
from pipeline.osm.classes import MOTORWAY_CLASSES, STREET_CLASSES
from pipeline.osm.model import Tags

NO_STREET: Tags = {"highway": "no"}
"""A river, a railway, a boundary, or a road that is not built."""

_PRIVATE, _UNPAVED = {"access": "private"}, {"surface": "unpaved"}
_ALLEY = {"highway": "service", "service": "alley"}
_NO_WAY = (
    r"propos|planned|paper|unbuilt|not built|unconstructed|future|vacated|abandon|retired|pending"
    r"|demapped|unopened|under construction|^construction|proyect"
)
# The first that matches counts. S1400 and A41 are the US Census's MTFCC and CFCC codes.
_WORDS: tuple[tuple[str, Tags], ...] = (
    (_NO_WAY + r"|\b(rail(way|road)?|river|creek|stream|ferry|ferrocarril|rio)\b|shoreline"
     r"|boundary|hydro|geostat|non.?physical|^[bcdefh]\d\d$|^[hlpr]\d{4}$", NO_STREET),
    (r"\bprivat|\bprivad|\bprive|^pvt$|^s1740$|restricted", _PRIVATE),
    (r"(arterial|collector|local) ramp", {"highway": "primary_link"}),
    (r"ramp|slip road|interchange|bretelle|^s1630$|^a63$", {"highway": "motorway_link"}),
    (r"freeway|express|motorway|interstate|autopista|autoroute|autobahn|^fwy|^s1100$|^a1\d$",
     {"highway": "motorway"}),
    (r"driveway|parking|^s1780$|^a74$", {"highway": "service", "service": "driveway"}),
    (r"alley|laneway|callejon|ruelle|^s1730$|^a73$", _ALLEY),
    (r"^service|access road|^s1640$|^s1750$", {"highway": "service"}),
    (r"stair|steps?\b|escalera|^s1720$|^a72$", {"highway": "steps"}),
    (r"\bmall\b|pedestrian|peatonal|promenade|pieton", {"highway": "pedestrian"}),
    (r"walk|trail|path|foot|bike|cycle|sendero|sentier|ciclo|beach|bridle|^s1(710|8[23]0)$|^a71$",
     {"highway": "footway"}),
    (r"^track|^s1500$|^a5\d$", {"highway": "track"}),
    (r"collect|colector|distribu\w+ compl|tertiary|terciari|^classified unn|minor road",
     {"highway": "tertiary"}),
    (r"minor art|art\w* minor|secondary|secundari|^b road|^a3\d$", {"highway": "secondary"}),
    (r"arteri|primar|principal|major|highway|trunk|troncal|^a road|^s1200$|^a2\d$",
     {"highway": "primary"}),
    (r"local|residen|minor|neighbo|street|^road$|calle|avenida|pasaje|^s1400$|^a4\d$",
     {"highway": "residential"}),
)  # fmt: skip
_STRUCTURES: tuple[tuple[str, Tags], ...] = (
    (r"\bbridge|overpass|viaduct|flyover|puente", {"bridge": "yes", "layer": "1"}),
    (r"tunn?el", {"tunnel": "yes", "layer": "-1"}),
    (r"underpass|bajo nivel", {"layer": "-1"}),
    (r"roundabout|rotonda|glorieta|rond.point", {"junction": "roundabout"}),
)
_NAMED: tuple[tuple[str, Tags], ...] = (
    (r"\bramp$|\b(on|off).?ramp\b", {"highway": "motorway_link"}),
    (
        r"^(i[- ]?|interstate )\d+( ?[nsew]b?)?$|\b(fwy|freeway|expy|expwy)( [nsew]b?)?$",
        {"highway": "motorway"},
    ),
    (r"\bferry (route|rte)$|\b(rail ?road|railway)$", NO_STREET),
    (r"^(unnamed |public )?alley\b|\baly$", _ALLEY),
    (r"^(private )?driveway$", {"highway": "service", "service": "driveway"}),
    (r"\b(bike ?(path|way)|foot ?(path|bridge))$", {"highway": "footway"}),
)
_YES = ("y", "yes", "t", "true", "1", "si", "s", "oui")


@lru_cache(maxsize=4096)
def class_tags(value: str) -> Tags | None:
    """The tags that a class stands for, or None where it is not understood."""
    text = fold(value)
    if text in STREET_CLASSES | MOTORWAY_CLASSES and text != "road":
        return {"highway": text}
    text = re.sub(r"\bnon.?(freeway|interstate)", "", text.replace("_", " "))
    return {**_first(_WORDS, text), **_first(_STRUCTURES, text)} or None


def rank_tags(heading: str, value: str) -> Tags | None:
    """For a bare number or flag, whose meaning only the column's heading tells.

    Functional classes are numbered as the US Federal Highway Administration does. Other codes
    differ from city to city, and are never taken to mean that a street is not swept.
    """
    key, text = re.sub(r"[\W_]+", "", fold(heading)), fold(value)
    if re.match("(is)?(major|arterial|main)", key):
        ranks = dict.fromkeys(_YES, "primary") | {"2": "secondary", "3": "tertiary"}
        return {"highway": ranks.get(text, "residential")}
    federal = {"3": "primary", "4": "secondary", "5": "tertiary", "6": "tertiary"}
    if re.search("fhwa|fsystem|^nfc|fed", key) and text in set("1234567"):
        return {"highway": "motorway" if text in "12" else federal.get(text, "residential")}
    return None


def name_tags(name: str) -> Tags:
    """What a name such as `I-95 Ramp` gives away, for a line with no class that is understood."""
    return _first(_NAMED, fold(name))


def state_tags(field: str, value: str, *, is_flag: bool = False) -> Tags:
    """What an `owner`, `status` or `surface` changes. `is_flag` is for a column called Private."""
    text = fold(value)
    if field == "status":
        return NO_STREET if re.search(_NO_WAY, text) else {}
    if field == "surface":
        return _UNPAVED if re.search("unpaved|gravel|dirt|earth|tierra|ripio", text) else {}
    return _PRIVATE if re.match("priv|pvt$", text) or (is_flag and is_yes(value)) else {}


def is_yes(value: str) -> bool:
    """A flag that is set."""
    return fold(value) in _YES


def _first(rules: tuple[tuple[str, Tags], ...], text: str) -> Tags:
    return next((tags for pattern, tags in rules if re.search(pattern, text)), {})
