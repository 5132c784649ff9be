"""Writes a pile as crews know it: by the streets that meet there."""

from pipeline.districts.context import DistrictContext
from pipeline.model.plan import Pile, Point
from pipeline.walks.steps import streets_at


def make_pile(
    scope: DistrictContext,
    pile: str,
    node: int,
    *,
    litres: float,
    pinned: bool,
    arrival: int | None,
) -> Pile:
    """`arrival` is the arc on whose near kerb the pile must stand, if on any."""
    network = scope.town.network
    junction = scope.access.within_reach(node)
    streets = tuple(dict.fromkeys(name for near in junction for name in streets_at(network, near)))
    return Pile(
        id=pile,
        point=network.points[node] if arrival is None else _on_near_kerb(scope, arrival),
        name=" & ".join(streets[:2]) or pile,
        streets=streets,
        zone=scope.zone,
        litres=round(litres, 1),
        stranded=scope.access.yard_of(node) is None,
        pinned=pinned,
        corner=None if arrival is None else network.points[node],
    )


def _on_near_kerb(scope: DistrictContext, arrival: int) -> Point:
    network = scope.town.network
    before, end = (complex(*xy) for xy in network.plane_line(arrival)[-2:])
    # Back from the corner as well as aside, so that it is plain which kerb is meant.
    aside = -0.6 - 0.8j if scope.settings.trucks.driving_side == "right" else -0.6 + 0.8j
    spot = end + (end - before) / abs(end - before) * aside * scope.access.kerb_offset
    return network.projection.to_degrees([(spot.real, spot.imag)])[0]
