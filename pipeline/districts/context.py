"""What every stage needs to know of the district that it works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely

from pipeline.districts.bases import Bases
from pipeline.districts.exits import Exits
from pipeline.districts.unit import Unit
from pipeline.model.settings import Settings
from pipeline.model.shifts import shift_number
from pipeline.routing.access import TruckAccess
from pipeline.streets.town import Town


@dataclass(frozen=True)
class DistrictContext:
    town: Town
    zone: str
    prefix: str
    settings: Settings
    manual_kerbs: Sequence[int]
    shift: str | None = None

    def block_id(self, unit: Unit) -> str:
        """A later shift may sweep the same block again, so its ids differ."""
        number = shift_number(self.settings, self.shift)
        return unit.id(self.town) + (f"T{number + 1}" if number else "")

    def area_of(self, unit: Unit) -> shapely.Geometry:
        if unit not in self._areas:
            self._areas[unit] = unit.area(self.town)
        return self._areas[unit]

    @cached_property
    def _areas(self) -> dict[Unit, shapely.Geometry]:
        return {}

    @cached_property
    def bases(self) -> Bases:
        return Bases(self.town, self.settings)

    @cached_property
    def access(self) -> TruckAccess:
        return TruckAccess(self.town, self.settings, self.manual_kerbs)

    @cached_property
    def exits(self) -> Exits:
        return Exits(self.town, self.access, self.manual_kerbs, self.settings.piles.carry_metres)
