"""The places where a pile could stand, as stops of the trucks' tour."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.spatial import KDTree

from pipeline.core.units import travel_metres
from pipeline.districts.context import DistrictContext
from pipeline.routing.near_distances import near_distances
from pipeline.solvers.tsp.construct import cheapest_successors, patch
from pipeline.solvers.vrp.chain import Roads, make_roads

_MOST_WAYS = 7000
"""Their distances take 100 MB. Beyond this, stops keep only some of their headings."""
_FEWEST_PILES_PER_TRUCK = 4


def roads_between(
    scope: DistrictContext, sites: Sequence[int], toured: int, neighbours: int, exact: int
) -> Roads:
    """A break for each truck, then `sites`, of which about `toured` will be in the tour.

    With none toured, or off the main network, a site has no ways and so costs no driving.
    """
    access, trucks, xy = scope.access, scope.settings.trucks, scope.town.network.xy
    yard = access.yards[0] if toured and access.yards else None
    most = max(1, _MOST_WAYS // len(sites))
    ways = [
        access.arrivals(s, yard)[:most] if yard and access.yard_of(s) is yard else [] for s in sites
    ]
    breaks = max(1, min(trucks.count, toured // _FEWEST_PILES_PER_TRUCK))
    nodes = [yard.depot if yard else sites[0]] * breaks + list(sites)
    counts = [1] * breaks + [len(own) for own in ways]
    metres = np.zeros((breaks, breaks), np.uint16)
    if yard:
        states = [state for own in ways for state in own]
        sources, targets = ([end] * breaks + states for end in (yard.from_depot, yard.to_tip))
        places = xy[np.repeat(nodes, counts)]
        metres = near_distances(yard, np.array(sources), np.array(targets), places, exact)
    ranks = list(range(2, min(neighbours + 1, len(nodes)) + 1))
    near = KDTree(xy[nodes]).query(xy[nodes], ranks)[1]
    work = np.full(len(nodes), travel_metres(trucks.minutes_per_stop, trucks.speed_kmh), float)
    work[:breaks] = travel_metres(trucks.minutes_at_tip, trucks.speed_kmh)
    return make_roads(metres, counts, near, work, breaks)


def first_tour(roads: Roads, chosen: Collection[int]) -> list[int]:
    """A rough order of those chosen stops that have ways, with the breaks evenly spaced."""
    stops = [0, *(s for s in sorted(chosen) if roads.first_way[s] < roads.first_way[s + 1])]
    if len(stops) > 2:
        ways = roads.first_way[stops]
        costs = roads.metres[np.ix_(ways, ways)].astype(float)
        stops = [stops[k] for k in patch(costs, cheapest_successors(costs))]
    days = np.array_split(np.array(stops[1:], int), roads.breaks)
    return [stop for number, day in enumerate(days) for stop in (number, *day.tolist())]
