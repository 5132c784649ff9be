"""Finds a map's streets from names as tables write them: short, numbered or misspelt."""

import re
from collections import defaultdict
from difflib import get_close_matches
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from pipeline.inputs.names import fold

if TYPE_CHECKING:
    from pipeline.streets.network import Network


def _spellings(groups: str) -> dict[str, str]:
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


_TYPES = _spellings(
    "street st str, avenue ave av aven avenida avda, road rd, drive dr drv, lane ln, place pl,"
    "boulevard blvd bl blv bd bulevar bv, court ct crt, square sq, terrace ter terr tce, way wy,"
    "highway hwy hy, parkway pkwy pky pkw py, circle cir cr, crescent cres, alley aly al, close,"
    "plaza plz pz, trail trl tr, park pk, expressway expy, freeway fwy, turnpike tpke, row, loop,"
    "calle cl cll, carrera cra kr, pasaje pje psje, paseo, camino, diagonal dg, transversal tv"
)
_DIRECTIONS = _spellings(
    "north n norte, south s so sur, east e este, west w oeste, northeast ne, northwest nw,"
    "southeast se, southwest sw"
)
_WORDS = _spellings(
    "saint st, mount mt, fort ft, doctor dr, junior jr, point pt, general gral gen, santa sta,"
    "presidente pte, coronel cnel, father fr, extension ext, heights hts, center centre ctr"
)
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_NUMBERS = {word: str(n) for n, word in enumerate(_ORDINALS.split(), 1)}
_TENS = {"twent": "2", "thirt": "3", "fort": "4", "fift": "5", "sixt": "6", "sevent": "7"}
_NUMBERS |= {f"{stem}ieth": f"{tens}0" for stem, tens in _TENS.items()}
_COMPOUND = re.compile(rf"\b({'|'.join(_TENS)})y[- ]({'|'.join(_ORDINALS.split()[:9])})\b")
_PARTICLES = {"the", "de", "del"}
_OTHER_NAMES = ("alt_name", "official_name", "short_name", "old_name", "loc_name", "name:en")
_LIKENESS = 0.82


class Name(NamedTuple):
    """A name in its parts. Spellings of one name are equal."""

    core: str
    kind: str
    direction: str


class Candidate(NamedTuple):
    """A street that a name may mean. It `is_sure` unless the spelling or the type differs."""

    street: str
    edges: tuple[int, ...]
    is_sure: bool


@lru_cache(maxsize=65_536)
def parse_name(text: str) -> Name:
    plain = re.sub(r"['.]|\(.*\)", lambda found: " " * (found[0] == "."), fold(text[:200]))
    plain = _COMPOUND.sub(lambda found: _TENS[found[1]] + _NUMBERS[found[2]], plain)
    plain = re.sub(r"\b0*(\d+)(?:st|nd|rd|th)?\b", r"\1", plain)
    words = [_NUMBERS.get(word, word) for word in re.findall(r"[^\W_]+", plain)]
    kind = direction = ""
    # "E Street" and "Avenue N" keep their letters, and "Park Street" its park.
    if len(words) > 1 and words[-1] in _DIRECTIONS and (len(words) > 2 or words[0] not in _TYPES):
        direction = _DIRECTIONS[words.pop()]
    if len(words) > 1 and words[-1] in _TYPES:
        kind = _TYPES[words.pop()]
    if len(words) > 1 and words[0] in _DIRECTIONS and not direction:
        direction = _DIRECTIONS[words.pop(0)]
    if len(words) > 1 and words[0] in _TYPES and words[0] not in _WORDS and not kind:
        kind = _TYPES[words.pop(0)]
    spelt = [_WORDS.get(word) or _TYPES.get(word) or word for word in words]
    return Name(" ".join([w for w in spelt if w not in _PARTICLES] or spelt), kind, direction)


def has_street_type(text: str) -> bool:
    return bool(parse_name(text).kind)


class StreetIndex:
    """The map's streets, by each of their names."""

    def __init__(self, network: "Network") -> None:
        self._edges: dict[Name, list[int]] = defaultdict(list)
        self._streets: dict[Name, str] = {}
        for index, edge in enumerate(network.edges):
            others = (part for key in _OTHER_NAMES for part in edge.tags.get(key, "").split(";"))
            for name in dict.fromkeys(map(parse_name, filter(None, (edge.street, *others)))):
                self._edges[name].append(index)
                self._streets.setdefault(name, edge.street or name.core)
        self._by_core: dict[str, list[Name]] = defaultdict(list)
        for name in self._edges:
            self._by_core[name.core.replace(" ", "")].append(name)
        self._found: dict[Name, list[Candidate]] = {}

    def exact(self, text: str) -> list[Candidate]:
        """Those of the same name, or whose type or direction only one of the two leaves out."""
        name = parse_name(text)
        same = self._by_core.get(name.core.replace(" ", ""), [])
        agreeing = sorted((n for n in same if _agrees(name, n)), key=lambda n: n[1:] != name[1:])
        return [self._candidate(other, is_sure=True) for other in agreeing]

    def candidates(self, text: str) -> list[Candidate]:
        """The likeliest first. A slip never changes a number, or east for west."""
        name = parse_name(text)
        if name not in self._found:
            core, words = name.core.replace(" ", ""), set(name.core.split())
            cores = get_close_matches(core, self._by_core, 4, _LIKENESS)
            near = [other for close in cores for other in self._by_core[close]]
            # People leave out a first name, and a misspelt type is taken for part of the name.
            near += [n for n in self._edges if _shares_words(words, n.core)]
            self._found[name] = self.exact(text) + [
                self._candidate(other, is_sure=False)
                for other in sorted(dict.fromkeys(near), key=lambda n: n.kind != name.kind)
                if re.findall(r"\d+", other.core) == re.findall(r"\d+", name.core)
                and len({other.direction, name.direction} - {""}) < 2
            ]
        return self._found[name]

    def _candidate(self, name: Name, *, is_sure: bool) -> Candidate:
        return Candidate(self._streets[name], tuple(self._edges[name]), is_sure)


def _agrees(one: Name, other: Name) -> bool:
    return all(a == b or not (a and b) for a, b in zip(one[1:], other[1:], strict=True))


def _shares_words(words: set[str], core: str) -> bool:
    return bool(words) and (words <= set(core.split()) or words > set(core.split()))
