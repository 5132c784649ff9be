"""What a map holds and what is wrong with it, before any plan is made."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from pydantic import BaseModel, ConfigDict, Field
from scipy.sparse.csgraph import breadth_first_order

from pipeline.core.arcs import arcs_of, edge_of
from pipeline.core.messages import Notice
from pipeline.core.units import to_km
from pipeline.model.plan import Kerb
from pipeline.model.settings import Service, Side
from pipeline.streets.network import Edge
from pipeline.streets.town import Town


class MapReport(BaseModel):
    model_config = ConfigDict(frozen=True)

    km_by_service: dict[Service, float]
    km_by_reason: dict[str, float] = Field(description="Why kerbs are not swept.")
    blocks: int = Field(description="Closed blocks with a kerb to sweep by hand.")
    medians: int
    bounds: tuple[float, float, float, float] = Field(
        description="Of the swept streets: west, south, east, north. Across the antimeridian, "
        "west is the larger."
    )
    driving_side: Side | None = Field(description="As the map shows it, where it does.")
    problems: tuple[Notice, ...]


def list_kerbs(town: Town) -> tuple[Kerb, ...]:
    return tuple(town.kerb(arc) for arc in range(len(town.duties)))


def report_map(town: Town) -> MapReport:
    by_service: dict[Service, float] = {"manual": 0, "machine": 0, "none": 0}
    by_reason: dict[str, float] = defaultdict(float)
    for arc, duty in enumerate(town.duties):
        by_service[duty.service] += to_km(town.network.metres(arc))
        if duty.reason:
            by_reason[duty.reason] += to_km(town.network.metres(arc))
    edges = town.network.edges
    swept = [edges[edge_of(arc)] for arc, duty in enumerate(town.duties) if duty.service != "none"]
    points = np.array([point for edge in swept or edges for point in edge.line])
    lons, lats = points.T
    eastings = (lons - lons[0] + 180) % 360
    return MapReport(
        km_by_service={service: round(km, 2) for service, km in by_service.items()},
        km_by_reason={reason: round(km, 2) for reason, km in sorted(by_reason.items())},
        blocks=sum(
            any(town.duties[arc].service == "manual" for arc in face.arcs)
            for face in town.faces_of("block")
        ),
        medians=len(town.faces_of("median")),
        bounds=(lons[eastings.argmin()], lats.min(), lons[eastings.argmax()], lats.max()),
        driving_side=town.driving_side,
        problems=(
            *driving_side_doubt(town, town.settings.trucks.driving_side),
            *town.notices,
            *_cut_off_streets(town),
            *_crossings_without_nodes(town),
            *town.osm.problems,
        ),
    )


def driving_side_doubt(town: Town, setting: Side) -> list[Notice]:
    if town.driving_side in (None, setting):
        return []
    return [Notice(f"streets.other_driving_side_{town.driving_side}")]


def _cut_off_streets(town: Town) -> Iterator[Notice]:
    """Swept roads that a truck cannot get to from the main network, or back from; one per way."""
    network, graph = town.network, town.driving(town.settings.trucks)
    entered: set[int] = set()
    served: set[int] = set()
    if graph.circuits:
        reached = breadth_first_order(graph.moves, graph.circuits[0][0], return_predecessors=False)
        entered = {edge_of(graph.arcs[state]) for state in reached}
        served = {edge_of(graph.arcs[state]) for state in graph.circuits[0]}
    cut_off: dict[tuple[int, str], list[int]] = defaultdict(list)
    for index, edge in enumerate(network.edges):
        swept = any(town.duties[2 * index + side].service != "none" for side in (0, 1))
        if swept and index not in served and edge.highway not in town.settings.streets.on_foot:
            cut_off[edge.way, "no_way_out" if index in entered else "no_way_in"].append(index)
    for (way, code), edges in cut_off.items():
        metres = round(network.length(arcs_of(edge)[0] for edge in edges))
        street, place = network.edges[edges[0]].street, network.middle(edges[len(edges) // 2])
        code = f"streets.{code}" if street else f"streets.{code}_unnamed"
        yield Notice(code, {"street": street or "", "metres": metres}, place, f"way/{way}")


def _crossings_without_nodes(town: Town) -> Iterator[Notice]:
    network = town.network
    for first, second in town.level_crossings:
        spot = network.geometries[first].intersection(network.geometries[second]).centroid
        yield Notice(
            "streets.crossing_without_node",
            {"street": _label(network.edges[first]), "other": _label(network.edges[second])},
            network.projection.to_degrees([(spot.x, spot.y)])[0],
            f"way/{network.edges[first].way}",
        )


def _label(edge: Edge) -> str:
    return edge.street or f"way/{edge.way}"
