"""Conversions. The pipeline counts metres, minutes and litres; settings and figures may not."""

from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar

if TYPE_CHECKING:
    from pipeline.core.arrays import Floats

Amount = TypeVar("Amount", float, "Floats")

Units: TypeAlias = Literal["metric", "us"]

US_UNITS = {
    "m": (1 / 0.3048, "ft"),
    "km": (1 / 1.609344, "mi"),
    "km/h": (1 / 1.609344, "mph"),
    "m³": (1 / 0.9144**3, "yd³"),
    "t": (1 / 0.90718474, "tn"),
}
"""For each metric unit that is shown, how many of its US counterpart it is."""

KMH_PER_UNIT = {"kmh": 1.0, "mph": 1.609344, "knots": 1.852, "mps": 3.6}
MINUTES_PER_DAY = 1440
_MINUTES_PER_METRE_AT_1_KMH = 0.06


def travel_minutes(metres: Amount, kmh: float) -> Amount:
    return metres * _MINUTES_PER_METRE_AT_1_KMH / kmh


def travel_metres(minutes: Amount, kmh: float) -> Amount:
    return minutes * kmh / _MINUTES_PER_METRE_AT_1_KMH


def to_metres_a_second(kmh: Amount) -> Amount:
    return kmh / 3.6


def to_kmh(metres_a_second: float) -> float:
    return metres_a_second * 3.6


def to_km(metres: float) -> float:
    return metres / 1000


def to_hours(minutes: float) -> float:
    return minutes / 60


def to_litres(cubic_metres: float) -> float:
    return cubic_metres * 1000


def shown_in(units: Units, amount: float, metric_unit: str) -> tuple[float, str]:
    """An amount in one of the keys of `US_UNITS`, and its unit, as the planner wants to see it."""
    factor, unit = US_UNITS[metric_unit] if units == "us" else (1, metric_unit)
    return amount * factor, unit
