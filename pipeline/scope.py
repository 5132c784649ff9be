"""What every stage needs to know of the district that it works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pipeline.piles.exits import Exits
from pipeline.settings import Settings
from pipeline.streets.town import Town
from pipeline.trucks.access import TruckAccess
from pipeline.walks.bases import Bases


@dataclass(frozen=True)
class Scope:
    town: Town
    zone: str
    prefix: str
    settings: Settings
    manual_kerbs: Sequence[int]

    @cached_property
    def bases(self) -> Bases:
        return Bases(self.town, self.settings)

    @cached_property
    def access(self) -> TruckAccess:
        return TruckAccess(self.town, self.settings, self.manual_kerbs)

    @cached_property
    def exits(self) -> Exits:
        return Exits(self.town, self.access, self.manual_kerbs, self.settings.piles.carry_metres)
