"""Decides who sweeps each kerb, or why nobody does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from pipeline.model.calendar import Frequency
from pipeline.model.needs import Timing
from pipeline.model.settings import Service, Streets
from pipeline.osm.classes import (
    FOOTPATH_TAGS,
    MOTORWAY_CLASSES,
    has_rural_tags,
    is_private,
    is_tunnel,
    is_unpaved,
    is_walkable,
)
from pipeline.streets.built_up import find_built_up
from pipeline.streets.connectivity import find_roads_of_no_return
from pipeline.streets.faces import Face
from pipeline.streets.islands import FaceKind, is_median_nose
from pipeline.streets.network import Edge, Network
from pipeline.streets.scraps import find_scraps, find_walled_off

_AS_USUAL = Timing()


@dataclass(frozen=True, slots=True)
class Duty:
    """What a kerb needs. With no frequency of its own it takes its zone's."""

    service: Service
    reason: str | None = None
    frequency: Frequency | None = None
    effort: float = 1
    timing: Timing = _AS_USUAL
    narrow: bool | None = None


_duty = cache(Duty)
"""A city's kerbs share a dozen duties, which keeps it small and quick to pickle."""


def find_duplicates(network: Network) -> set[int]:
    """Edges that repeat another's line over nodes of their own, as a double import leaves them."""

    def unlikeliness(index: int) -> tuple[bool, bool, int]:
        edge = network.edges[index]
        joins = len(network.leaving[edge.tail]) + len(network.leaving[edge.head])
        return edge.highway == "service", is_private(edge.tags), -joins

    middles = network.xy[network.ends].sum(axis=1).view(complex).ravel()
    _, group, sizes = np.unique(middles, return_inverse=True, return_counts=True)
    seen = set()
    duplicates = set()
    for index in sorted(np.flatnonzero(sizes[group] > 1).tolist(), key=unlikeliness):
        line = min(network.line(2 * index), network.line(2 * index + 1))
        if line in seen:
            duplicates.add(index)
        seen.add(line)
    return duplicates


def bounds_blocks(edge: Edge, streets: Streets) -> bool:
    """Service and private roads lie inside blocks, unless the town sweeps them."""
    swept = (*streets.always, *streets.built_up, *streets.on_foot)
    if edge.tags == FOOTPATH_TAGS or (edge.highway == "service" and "service" not in swept):
        return False
    return edge.highway not in MOTORWAY_CLASSES and not is_private(edge.tags)


def assign_duties(
    network: Network,
    faces: Sequence[Face],
    kinds: Sequence[FaceKind],
    duplicates: set[int],
    streets: Streets,
    kerbless: Mapping[int, str] | None = None,
) -> list[Duty]:
    """One duty per arc, for the kerb on its left. `kerbless` has the reason for some arcs."""
    duties: list[Duty] = []
    by_tags: dict[tuple[int, bool], Duty] = {}
    for edge, built_up in zip(network.edges, find_built_up(network, faces).tolist(), strict=True):
        if (key := (id(edge.tags), built_up)) not in by_tags:
            by_tags[key] = _street_duty(edge, built_up, streets)
        duties += (by_tags[key],) * 2
    for index in duplicates:
        duties[2 * index] = duties[2 * index + 1] = _duty("none", "duplicate")
    for arc, reason in (kerbless or {}).items():
        duties[arc] = _duty("none", reason)
    for face, kind in zip(faces, kinds, strict=True):
        if kind == "block":
            continue
        for arc in face.arcs:
            if duties[arc].service == "none" or network.edge(arc).highway in streets.on_foot:
                continue
            if kind == "junction" or (kind == "median" and is_median_nose(network, face, arc)):
                duties[arc] = _duty("none", "junction")
            else:
                duties[arc] = _duty("machine")
    larger_roads = set(streets.built_up) - set(streets.always)
    for arc in find_roads_of_no_return(network, _by_hand(duties), larger_roads):
        duties[arc] = _duty("none", "no_return")
    for arc in find_scraps(network, _by_hand(duties), streets.always):
        duties[arc] = _duty("none", "isolated")
    for arc in find_walled_off(network, _by_hand(duties)):
        duties[arc] = _duty("none", "locked")
    return duties


def _by_hand(duties: Sequence[Duty]) -> list[int]:
    return [arc for arc, duty in enumerate(duties) if duty.service == "manual"]


def _street_duty(edge: Edge, built_up: bool, streets: Streets) -> Duty:
    highway, tags = edge.highway, edge.tags
    anywhere = highway in streets.always or highway in streets.on_foot
    if tags == FOOTPATH_TAGS:
        return _duty("none", "footpath")
    if highway in MOTORWAY_CLASSES or (tags.get("motorroad") == "yes" and not anywhere):
        return _duty("none", "motorway")
    if not (anywhere or highway in streets.built_up or highway in streets.by_machine):
        return _duty("none", "class_not_swept")
    if is_tunnel(tags):
        return _duty("none", "tunnel")
    if is_private(tags):
        return _duty("none", "private")
    if is_unpaved(tags) and not streets.sweep_unpaved:
        return _duty("none", "unpaved")
    if not (anywhere or built_up):
        return _duty("none", "rural")
    if highway in streets.on_foot:
        return _duty("manual")
    unsafe = not is_walkable(tags) or (has_rural_tags(tags) and not anywhere)
    return _duty("machine" if highway in streets.by_machine or unsafe else streets.service)
