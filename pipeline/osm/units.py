"""Measures as mappers write them; None where there is no number. Wiki: Map_features/Units."""

import re
from collections.abc import Callable

_NUMBER = r"([0-9]{1,9}(?:[.,][0-9]+)?|\.[0-9]+)"
_FOOT, _INCH, _POUND = 0.3048, 0.0254, 0.00045359237


def _spelt(factors: dict[str, float]) -> dict[str, float]:
    return {unit: factor for units, factor in factors.items() for unit in units.split("|")}


_METRES = _spelt({
    "|m|mt|mts|meter|meters|metre|metres|metro|metros|metri|м": 1, "cm": 0.01, "mm": 0.001,
    'in|inch|inches|"': _INCH, "yd|yds": 3 * _FOOT,
})  # fmt: skip
_TONNES = _spelt({
    "|t|to|tn|mt|ton|tons|tonne|tonnes|tonnen|tonelada|toneladas|metricton|metrictons|т": 1,
    "kg|kgs|kilo|kilos|kilograms": 0.001, "lb|lbs|pound|pounds": _POUND,
    "st|shortton|shorttons|ust|uston|ustons": 2000 * _POUND,
    "lt|longton|longtons": 2240 * _POUND, "cwt": 112 * _POUND,
})  # fmt: skip
_KMH = _spelt({"|km/h|kmh|kph": 1, "mph": 1.609344})
_MEASURE = re.compile(rf'{_NUMBER}\s*([^\W\d]+(?:[ /][^\W\d]+)?|"|)\.?')
_FEET_AND_INCHES = re.compile(
    rf"""{_NUMBER}\s*(?:'|ft\.?|feet|foot)[\s,-]*(?:{_NUMBER}\s*(?:"|in\.?|inch|inches)?)?"""
)
_QUOTES = str.maketrans("′’‘´`″”“", "'''''\"\"\"")
# No road's limit is this large, so a bare number above it lacks its "cm" or "kg".
_MOST_METRES, _MOST_TONNES = 100, 500


def metres(text: str) -> float | None:
    """Reads `3.5`, `3,5 m`, `3m50`, `350 cm` and `11'6"`."""
    text = text.strip().lower().translate(_QUOTES).replace("''", '"')
    if imperial := _FEET_AND_INCHES.fullmatch(text):
        return _number(imperial[1]) * _FOOT + _number(imperial[2] or "0") * _INCH
    if re.fullmatch("[0-9]{3}", text) and int(text) >= _MOST_METRES:
        text += "cm"
    return _convert(re.sub(r"^([0-9]+) ?m ?([0-9]{1,2})$", r"\1.\2", text), _METRES)


def tonnes(text: str) -> float | None:
    """Reads `3.5`, `3,5 t`, `3t5`, `3,500 kg`, `4 st` and `8000 lbs`."""
    # Before kilograms and pounds, a mark followed by three digits parts thousands.
    text = re.sub(r"[.,'\s](?=[0-9]{3}\s*(k|lb|pound))", "", text.strip().lower())
    if re.fullmatch("[0-9]{3,6}", text) and int(text) >= _MOST_TONNES:
        text += "kg"
    return _convert(re.sub(r"^([0-9]+) ?t ?([0-9])$", r"\1.\2", text), _TONNES)


def kmh(text: str) -> float | None:
    """Reads `50`, `50 km/h` and `30 mph`."""
    return _convert(text, _KMH)


MEASURES: dict[str, tuple[str, Callable[[str], float | None]]] = {
    "height": ("height_metres", metres),
    "width": ("width_metres", metres),
    "length": ("length_metres", metres),
    "axleload": ("axle_load_tonnes", tonnes),
    "bogieweight": ("bogie_tonnes", tonnes),
    **dict.fromkeys(
        ("weight", "weightrating", "gcweight", "gcweightrating", "emptyweight", "unladenweight"),
        ("weight_tonnes", tonnes),
    ),
}
"""What OSM can limit, with the attribute of `TruckSize` that it is held against, and its reader."""


def _convert(text: str, factors: dict[str, float]) -> float | None:
    measure = _MEASURE.fullmatch(text.strip().lower())
    if not measure or (unit := measure[2].replace(" ", "").replace("_", "")) not in factors:
        return None
    return _number(measure[1]) * factors[unit]


def _number(text: str) -> float:
    return float(text.replace(",", "."))
