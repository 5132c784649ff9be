"""Measures as mappers write them; None where there is no number. Wiki: Map_features/Units."""

import re

_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"
_FOOT, _INCH = 0.3048, 0.0254
_METRES = {
    "": 1, "m": 1, "meter": 1, "meters": 1, "metre": 1, "metres": 1, "cm": 0.01, "in": _INCH,
}  # fmt: skip
_TONNES = {
    "": 1, "t": 1, "ton": 1, "tons": 1, "tonne": 1, "tonnes": 1, "kg": 0.001,
    "st": 0.90718474, "lt": 1.0160469, "lb": 0.00045359237, "lbs": 0.00045359237,
}  # fmt: skip
_KMH = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344}
_FEET_AND_INCHES = re.compile(rf"{_NUMBER}\s*(?:'|′|’|ft|feet|foot)[\s-]*{_NUMBER}?")


def metres(text: str) -> float | None:
    if imperial := _FEET_AND_INCHES.match(text.strip().lower()):
        return _number(imperial[1]) * _FOOT + _number(imperial[2] or "0") * _INCH
    return _convert(text, _METRES)


def tonnes(text: str) -> float | None:
    # Before kilograms and pounds, a comma or point followed by three digits marks thousands.
    return _convert(re.sub(r"[.,](?=[0-9]{3}\s*(kg|lb))", "", text.lower()), _TONNES)


def kmh(text: str) -> float | None:
    return _convert(text, _KMH)


def _convert(text: str, factors: dict[str, float]) -> float | None:
    measure = re.fullmatch(rf"{_NUMBER}\s*([a-z/]*)\.?", text.strip().lower())
    if not measure or measure[2] not in factors:
        return None
    return _number(measure[1]) * factors[measure[2]]


def _number(text: str) -> float:
    return float(text.replace(",", "."))
