"""Which side of a street is the odd one, as the map's addresses tell."""

from collections.abc import Sequence

import numpy as np
import shapely

from pipeline.core.arcs import arcs_of
from pipeline.inputs.names import fold
from pipeline.osm.own_tags import ODD_SIDE_TAG
from pipeline.streets.network import Network

_FURTHEST_METRES = 60
_FEWEST_HOUSES = 2
_AGREEING_SHARE = 0.8


def numbered_odd_kerbs(network: Network, street: Sequence[int]) -> dict[int, int]:
    """The arc on the odd side, for those of one street's edges whose houses clearly agree."""
    return _by_houses(network, street) | {
        edge: arcs_of(edge)[side == "right"]
        for edge in street
        if (side := network.edges[edge].tags.get(ODD_SIDE_TAG)) in ("left", "right")
    }


def _by_houses(network: Network, street: Sequence[int]) -> dict[int, int]:
    names = {fold(network.edges[edge].street or "") for edge in street}
    own = [houses for name, houses in network.addresses.items() if fold(name) in names]
    if not own:
        return {}
    houses = np.concatenate(own, dtype=float)
    xy, lines = network.projection.to_metres(houses[:, :2]), network.geometries[list(street)]
    house, line = shapely.STRtree(lines).query_nearest(
        shapely.points(xy), max_distance=_FURTHEST_METRES, all_matches=False
    )
    along = shapely.line_locate_point(lines[line], shapely.points(xy[house]))
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[line], metres))
        for metres in (np.maximum(0, along - 1), along + 1)
    )
    (dx, dy), (px, py) = (ahead - behind).T, (xy[house] - behind).T
    says_left = (dx * py > dy * px) == (houses[house, 2] % 2 == 1)
    counts, lefts = (np.bincount(line, votes, len(street)) for votes in (None, says_left))
    return {
        edge: arcs_of(edge)[int(left < count / 2)]
        for edge, count, left in zip(street, counts, lefts, strict=True)
        if count >= _FEWEST_HOUSES and max(left, count - left) >= _AGREEING_SHARE * count
    }
