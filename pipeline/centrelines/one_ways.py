"""The many ways in which a column says where traffic runs."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Literal, TypeAlias

from pipeline.inputs.names import fold

Flow: TypeAlias = Literal[
    "both", "along", "against", "closed", "rising", "falling", "north", "east", "south", "west"
]
"""`along` is as the line is drawn, and `rising` is towards higher house numbers."""

_SPELLINGS: dict[Flow, str] = {
    "both": "0|b|n|no|false|both.*|bi.*|tw|two.*|2way|notoneway|none|doble.*|double.*|ambos|duplo",
    "along": "1|\\+|y|yes|true|si|oui|f|ft|fromto|forward|with|positive|sensdirect|direct[oa]?"
    "|oneway|1way|unico|(oneway)?(with|in|same|along)(the)?(digiti.*|direction.*)",
    "against": "-1|-|t|tf|tofrom|reversed?|backward|negative|sensinverse|invers[oa]"
    "|(oneway)?(against|opposite|inopposite).*",
    "closed": "nv|nonvehicular|closed|peatonal",
    "rising": "creciente|increasing|inc",
    "falling": "decreciente|decreasing|dec",
    "north": "nb|north(bound)?", "east": "e|eb|east(bound)?",
    "south": "s|sb|south(bound)?", "west": "w|wb|west(bound)?",
}  # fmt: skip
_COMPASS = ("north", "east", "south", "west")


def read_flows(counts: Mapping[str, int]) -> dict[str, Flow]:
    """The meaning of each value that has one. `counts` has every value, the empty one too.

    Some codes mean one thing or another by the company that they keep.
    """
    keys = {value: _key(value) for value in counts if value}
    tally: Counter[str] = Counter()
    for value, count in counts.items():
        tally[keys.get(value, "")] += count
    used, commonest = set(tally) - {""}, tally.most_common(1)[0][0]
    special: dict[str, Flow] = {}
    if used <= {"t", "f"} and commonest == "f":
        special = {"f": "both", "t": "along"}
    elif used <= {"s", "n"} and tally["n"] >= 2 * tally["s"]:
        special = {"s": "along"}  # Sí and no.
    elif "w" in used and "a" in used:
        special = {"w": "along", "a": "against", "t": "both"}
    elif used & {"s", "e", "w"}:
        special = {"n": "north"}
    elif used & {"ft", "tf"} and commonest != "n":
        special = {"n": "closed"}  # ArcGIS's code for a line that is not driven either way.
    elif used <= {"0", "1", "2", "3"} and used & {"2", "3"}:
        two_way = "0" if "0" in used else commonest
        codes = [code for code in "123" if code != two_way]
        special = {codes[0]: "along", codes[1]: "against", two_way: "both"}
    found = {value: special.get(key) or _spelt(key) for value, key in keys.items()}
    return {value: flow for value, flow in found.items() if flow}


def merit(counts: Mapping[str, int], *, is_vague: bool) -> float:
    """How well a column tells one-ways; best if it tells their direction too.

    Under a vague heading such as `Dir`, compass points are part of the street's name.
    """
    flows = read_flows(counts)
    share = sum(counts[value] for value in flows) / sum(n for v, n in counts.items() if v)
    kinds = set(flows.values())
    is_name = not kinds.isdisjoint(_COMPASS) and max(map(len, counts)) != 2
    if share < 0.8 or (is_vague and (is_name or kinds == {"both"})):
        return 0
    return share + bool(kinds - {"both", "along"})


def _key(value: str) -> str:
    text = fold(value)
    return text if re.fullmatch(r"[-+]|-\d", text) else re.sub(r"[\W_]+", "", text)


def _spelt(key: str) -> Flow | None:
    return next((flow for flow, words in _SPELLINGS.items() if re.fullmatch(words, key)), None)
