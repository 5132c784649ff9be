"""Conversions. The pipeline counts metres, minutes and litres; settings and figures may not."""

from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from pipeline.core.arrays import Floats

Amount = TypeVar("Amount", float, "Floats")

MINUTES_PER_DAY = 1440
_MINUTES_PER_METRE_AT_1_KMH = 0.06


def travel_minutes(metres: Amount, kmh: float) -> Amount:
    return metres * _MINUTES_PER_METRE_AT_1_KMH / kmh


def travel_metres(minutes: Amount, kmh: float) -> Amount:
    return minutes * kmh / _MINUTES_PER_METRE_AT_1_KMH


def to_km(metres: float) -> float:
    return metres / 1000


def to_hours(minutes: float) -> float:
    return minutes / 60


def to_litres(cubic_metres: float) -> float:
    return cubic_metres * 1000
