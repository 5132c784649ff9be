"""The ground that goes with some of a block's sides."""

from collections.abc import Sequence

import numpy as np
import shapely

from pipeline.streets.town import Town

_STEP_METRES = 8
_GRID_METRES = 0.05


def part_of_block(town: Town, kerbs: Sequence[int]) -> shapely.Geometry | None:
    """The land nearer to these kerbs than to the rest of their block.

    None unless they all border one block that a single sweeper could have had whole.
    """
    number, *others = {town.face_of.get(kerb) for kerb in kerbs}
    if others or number is None or town.face_kinds[number] != "block":
        return None
    face, sweepers = town.faces[number], town.settings.sweepers
    if sweepers.sweeping_minutes(sum(map(town.load, face.arcs))) > sweepers.max_minutes or any(
        town.duties[arc].service != "manual" for arc in face.arcs
    ):
        return None
    lines = [shapely.LineString(town.network.plane_line(arc)) for arc in face.arcs]
    along, arcs = shapely.get_coordinates(
        shapely.segmentize(lines, _STEP_METRES), return_index=True
    )
    is_inner = arcs[1:] == arcs[:-1]
    middles = ((along[1:] + along[:-1]) / 2)[is_inner].round(1)
    points, first = np.unique(middles, axis=0, return_index=True)
    is_own = np.isin(np.array(face.arcs)[arcs[1:][is_inner][first]], kerbs)
    block = face.polygon()
    diagram = shapely.voronoi_polygons(shapely.MultiPoint(points), extend_to=block, ordered=True)
    cells = shapely.make_valid(shapely.get_parts(diagram)[is_own], method="structure")
    nearer = shapely.union_all(cells, grid_size=_GRID_METRES).simplify(_STEP_METRES / 4)
    parts = shapely.get_parts(shapely.intersection(nearer, block, grid_size=_GRID_METRES))
    area = shapely.MultiPolygon([part for part in parts if part.area > 1])
    return area if area.area else None
