"""Finds where more vehicles want a resource than it has places."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from pipeline.model.plan import Route
from pipeline.timetable.clock import ticks
from pipeline.timetable.delays import delay_at
from pipeline.timetable.resources import Resource, VehicleDay


def clashes(vehicles: Sequence[VehicleDay], routes: Sequence[Sequence[Route]]) -> Counter[Resource]:
    """Arrivals that find a resource full, on its worst day. `routes` carry each one's delays."""
    holds: dict[Resource, list[tuple[int, int, int]]] = defaultdict(list)
    for number, (vehicle, trips) in enumerate(zip(vehicles, routes, strict=True)):
        for use in vehicle.uses:
            late = ticks(delay_at(trips[use.spot.trip], use.spot.vertex))
            holds[use.resource].append((use.begins + late, use.ends + late, number))
    found: Counter[Resource] = Counter()
    for resource, spans in holds.items():
        present: list[tuple[int, int]] = []
        crowded: Counter[int] = Counter()
        for begins, ends, number in sorted(spans):
            if present := [(until, other) for until, other in present if until > begins]:
                others = Counter(day for _, other in present for day in vehicles[other].days)
                crowded.update(d for d in vehicles[number].days if others[d] >= resource.places)
            present.append((ends, number))
        if crowded:
            found[resource] = max(crowded.values())
    return found


def companies(
    vehicles: Sequence[VehicleDay], shared: Collection[Resource], troubled: Iterable[Resource]
) -> list[list[int]]:
    """The groups of vehicles that `shared` resources tie together, and that use a troubled one."""
    import networkx as nx  # It is slow to load, and most plans have no clash.

    graph = nx.Graph()
    for number, vehicle in enumerate(vehicles):
        used = {use.resource for use in vehicle.uses if use.resource in shared}
        graph.add_edges_from((number, (resource, day)) for resource in used for day in vehicle.days)
    wanted = set(troubled)
    return sorted(
        sorted(node for node in nodes if isinstance(node, int))
        for nodes in nx.connected_components(graph)
        if any(node[0] in wanted for node in nodes if not isinstance(node, int))
    )
