"""A beat before it has a walk."""

from dataclasses import dataclass

from pipeline.districts.unit import Unit
from pipeline.model.calendar import Days, Frequency


@dataclass(frozen=True)
class Assignment:
    id: str
    units: tuple[Unit, ...]
    frequency: Frequency
    days: Days
    sweeper: str
    pace: float = 1
    base: str | None = None
    """None leaves it to whichever base is nearest."""
    locked: bool = False

    @property
    def kerbs(self) -> list[int]:
        return [kerb for unit in self.units for kerb in unit.kerbs]
