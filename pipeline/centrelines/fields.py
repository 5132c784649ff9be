"""Which of a layer's columns holds which field: by the planner's word, else by name and values."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from pipeline.centrelines import one_ways
from pipeline.centrelines.classes import class_tags, state_tags
from pipeline.core.errors import InputError
from pipeline.inputs.columns import IGNORE, Choices
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold

Column: TypeAlias = Sequence[str]
"""A value for each feature, empty where it has none."""

_ROAD = "(?:street|str|st|road|rd|route|rte|way|linear|via|calle|voie|rue)"
_NAME = "(?:names?|nam|nme|nm|nombre|nom|nome|naam)"
_LEVEL = "(?:z?lev(?:el)?|lvl|elev(?:ation)?|z|grade|nivel)(?:co(?:de)?)?"
_NUMBER = "(?:add?r?(?:ess)?|ad|house|hn|num(?:ber)?|range|alt(?:ura)?|civic|no)*"
_LEFT, _RIGHT = "(?:l|lf|le?ft|lt|izq|gch|gauche)", "(?:r|ri?g?ht|rt|rgt|der|drt|droite)"
_FROM, _TO = "(?:f|fr|fro?m|lo|low|min|start|beg|ini|deb)", "(?:t|to|hi|high|max|end|fin)"
_ANOTHER_STREET = re.compile(
    r"^(from|to(?!p)|frm|[ft](st|cross)|x|cross|low|high(?!way))|alias|alt|old|prev|former|left|right"
    r"|user|edit|creat|city|muni|county|town|owner|neigh|distr|ward|zone|file|barrio|comuna|class"
)
_STREET_WORD = re.compile(
    r"\b(st|street|ave?|avenue|rd|road|dr|drive|blvd|ln|lane|way|ct|pl|calle|avenida|rua|rue|via)\b"
    r"|(strasse|straat|weg|gatan|gade|katu)\b"
)
_COMPASS = {"n", "s", "e", "w", "ne", "nw", "se", "sw", "north", "south", "east", "west"}


def _range(side: str, end: str) -> tuple[str, ...]:
    return (f"{_NUMBER}(?:{side}{_NUMBER}{end}|{end}{_NUMBER}{side}){_NUMBER}",)


_HEADINGS: dict[str, tuple[str, ...]] = {
    "left_from": _range(_LEFT, _FROM), "left_to": _range(_LEFT, _TO),
    "right_from": _range(_RIGHT, _FROM), "right_to": _range(_RIGHT, _TO),
    "level_from": (f"{_FROM}{_LEVEL}|{_LEVEL}{_FROM}",),
    "level_to": (f"{_TO}{_LEVEL}|{_LEVEL}{_TO}",),
    "level": (f"{_ROAD}?{_LEVEL}|layer|zorder|niveau|pos(ition)?(parrapportau)?sol",),
    "bridge": ("(is)?(bridge|puente)(flag|yn)?",),
    "tunnel": ("(is)?(tunnel|tunel)(flag|yn)?",),
    "one_way": (
        ".*(onewa?y|1way|einbahn).*",
        ".*(traf|travel|trvl|flow|sentido|circul).*|sens.*|mano|.*directionality",
        f"({_ROAD}|summary)?(dir|direction)(code|cd)?",
    ),
    "name": (
        f"(full|whole|complete|std)?{_ROAD}?(full)?{_NAME}(full|complete|1)?|{_ROAD}|full{_ROAD}"
        f"|{_NAME}(de)?(la)?({_ROAD}|oficial|mapa)|{_ROAD}?label|logradouro|strasse|odonyme",
        f".*({_NAME}|street|label).*",
    ),
    "class": (
        "highway|fclass|mtfcc|cfcc|fcc",
        ".*(class|clase|clas$|func|hierarch|jerarq|categor).*|fc|nfc|featurecode.*|nature",
        f"({_ROAD}|seg|segment|rw|feat|feature)?(type?|tipo|kind)({_ROAD}|desc)?",
        "(is)?(major|arterial|main).*",
    ),
    "kind": (
        f".*(class|clase|func).*|({_ROAD}|seg|segment|rw|feat|feature)?(type?|tipo|kind)"
        f"({_ROAD}|desc)?|formofway|.*structure.*|layer",
    ),
    "name_type": (f"{_ROAD}?(suf|suffix|pos|post|name)?(type?|suffix|suf|sfx)",),
    "name_prefix": (f"{_ROAD}?(pre|prefix)(dir|direction)?|{_ROAD}?dir(pre|prefix)?",),
    "name_suffix": (f"{_ROAD}?(suf|suffix|pos|post)(dir|direction)|dirsuf(fix)?",),
    "owner": ("(is)?priv.*", ".*(owner|juris|maint|respons|dominio).*"),
    "status": (".*(status|estado|lifecycle).*",),
    "surface": (".*(surf|pave|superficie|calzada).*",),
    "id": (
        "(street|st|road|rd)?(se?gme?n?t|seg|cent(er|re)?line|cl|rcl|link|physical|tramo|trc)"
        "(id|no|num|key|code)|cnn|tlid|idtra?(mo|c)|compkey|transid",
        "id|uid|uniqueid|facilityid|assetid|identifier|codigo|osmid",
        "(?!objectid|globalid|ogcfid|fid|oid).*(id|key)",
        "globalid|objectid1?|ogcfid|fid|oid",
    ),
}  # fmt: skip
"""For each field, patterns of its heading from the likeliest down. Earlier fields choose first."""

FIELDS = tuple(dict.fromkeys(("name", "class", "one_way", "level", "id", *_HEADINGS)))


def assign_fields(columns: Mapping[str, Column], choices: Choices) -> dict[str, str]:
    """The heading for each field that has one. Raises InputError for a choice that cannot hold."""
    chosen, spoken_for = _chosen(list(columns), choices)
    filled = {h: [v for v in column if v] for h, column in columns.items() if h not in spoken_for}
    for field, patterns in _HEADINGS.items():
        if field in chosen:
            continue
        ranked = [
            ((-tier, merit), heading)
            for heading, values in filled.items()
            if values and (tier := _tier(heading, patterns, field)) is not None
            if (merit := _merit(field, tier, values, len(columns[heading])))
        ]
        if ranked:
            chosen[field] = max(ranked, key=lambda entry: entry[0])[1]
            del filled[chosen[field]]
    return chosen


def _chosen(headings: Sequence[str], choices: Choices) -> tuple[dict[str, str], set[str]]:
    known = {str(n): h for n, h in enumerate(headings, 1)} | {fold(h): h for h in headings}
    chosen: dict[str, str] = {}
    for given, field in choices.columns.items():
        if fold(given) not in known:
            listed = ", ".join(map(shown, headings))
            raise InputError("sheet.no_such_column", column=shown(given), columns=listed)
        if field not in (*FIELDS, IGNORE):
            listed = ", ".join((*FIELDS, IGNORE))
            raise InputError("sheet.unknown_field", field=shown(field), fields=listed)
        if field in chosen:
            raise InputError("sheet.column_twice", first=shown(chosen[field]), second=shown(given))
        if field != IGNORE:
            chosen[field] = known[fold(given)]
    return chosen, {known[fold(given)] for given in choices.columns}


def _tier(heading: str, patterns: Sequence[str], field: str) -> int | None:
    """A name may be under any heading, if its values show it."""
    key = re.sub(r"[\W_]+", "", fold(heading[:40]))
    if field == "name" and _ANOTHER_STREET.search(key):
        return None
    tiers = (tier for tier, pattern in enumerate(patterns) if re.fullmatch(pattern, key))
    return next(tiers, len(patterns) if field == "name" else None)


def _merit(field: str, tier: int, values: Column, rows: int) -> float:
    """How well a column's values suit the field: 0 for not at all."""
    counts = Counter(values)

    def share(test: Callable[[str], object]) -> float:
        return sum(count for value, count in counts.items() if test(value)) / len(values)

    if field == "name":
        typed = share(lambda value: _STREET_WORD.search(fold(value)))
        worded = share(lambda value: any(map(str.isalpha, value)))
        is_unheaded = tier == len(_HEADINGS["name"])
        fits = worded > 0.3 and (not is_unheaded or (typed > 0.3 and share(_has_space) > 0.3))
        return fits * (1 + typed + share(_has_space)) * len(values) / rows
    if field == "id":
        return (len(counts) >= 0.98 * rows) * len(counts)
    if field == "one_way":
        return one_ways.merit({**counts, "": rows - len(values)}, is_vague=tier == 2)
    if field in ("class", "kind"):
        if share(_is_street_type) > 0.5 and len(counts) > 1 and share(_is_abbreviated) > 0.2:
            return 0
        known = share(lambda value: class_tags(value) is not None)
        return (len(counts) <= 60) * (known + 0.01 * (field == "class"))
    if field in ("owner", "status", "surface"):
        return share(lambda value: state_tags(field, value, is_flag=field == "owner" and not tier))
    if field in ("name_prefix", "name_suffix"):
        return share(lambda value: fold(value) in _COMPASS) > 0.8
    if field == "name_type":
        return share(_is_street_type) > 0.5
    if field.startswith("level"):
        return share(lambda value: re.fullmatch(r"-?\d{1,2}", value)) > 0.9 and len(counts) < 20
    return field in ("bridge", "tunnel") or share(lambda v: re.fullmatch(r"-?\d+", v)) > 0.8


def _has_space(value: str) -> bool:
    return " " in value


def _is_street_type(value: str) -> bool:
    return bool(_STREET_WORD.fullmatch(fold(value).rstrip(".")))


def _is_abbreviated(value: str) -> bool:
    """`Ave` or `Drive` ends a name, where `Street` or `Road` may also be a class."""
    return _is_street_type(value) and fold(value) not in ("street", "road", "lane", "calle")
