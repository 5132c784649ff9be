"""What is given to a sweeper whole: a closed block, or a run of kerb that has none."""

from dataclasses import dataclass

import shapely

from pipeline.core.arcs import opposite
from pipeline.districts.block_parts import part_of_block
from pipeline.model.calendar import Frequency
from pipeline.streets.town import Town

_STRIP_METRES = 16


@dataclass(frozen=True, slots=True)
class Unit:
    kerbs: tuple[int, ...]
    closed: bool
    frequency: Frequency

    def id(self, town: Town) -> str:
        return f"K{town.network.kerb_id(min(self.kerbs))}"

    def load(self, town: Town) -> float:
        return sum(map(town.load, self.kerbs))

    def nodes(self, town: Town) -> list[int]:
        return sorted(
            {town.network.tail(arc) for kerb in self.kerbs for arc in (kerb, opposite(kerb))}
        )

    def area(self, town: Town) -> shapely.Geometry:
        """The block itself, a part of a shared one, or a strip of the frontage along a run."""
        if self.closed:
            return town.faces[town.face_of[self.kerbs[0]]].polygon()
        if part := part_of_block(town, self.kerbs):
            return part
        lines = [shapely.LineString(town.network.plane_line(kerb)) for kerb in self.kerbs]
        strips = shapely.buffer(
            shapely.simplify(lines, 1), _STRIP_METRES, quad_segs=2, single_sided=True
        )
        area = shapely.union_all(shapely.make_valid(strips, method="structure"), grid_size=0.01)
        return area if area.area else shapely.buffer(lines[0], 1, quad_segs=1)
