"""From a district's assignments to its walks, piles and truck routes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import shapely

from pipeline.core.errors import InputError
from pipeline.core.ids import fresh_ids, natural_order
from pipeline.core.progress import Progress, silent
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget
from pipeline.model.plan import Beat, Block, Pile, Route
from pipeline.model.shifts import shift_number
from pipeline.piles.bound import piles_bound
from pipeline.piles.drops import Walk, finish_walk
from pipeline.piles.naming import make_pile
from pipeline.piles.placement import place_with_trucks
from pipeline.piles.relief import Heaps, relieved
from pipeline.piles.sites import FREE
from pipeline.routing.itineraries import Router, drive
from pipeline.streets.moves import minutes_of
from pipeline.trucks.collection import collect
from pipeline.walks.crossings import Crossings
from pipeline.walks.deliveries import deliveries
from pipeline.walks.spurs import with_spurs
from pipeline.walks.steps import make_steps
from pipeline.walks.tours import Tour, make_tour

_FAMILIAR_PILE = 0.6
"""The cost of a pile that an earlier plan had, against 1 for a new one."""

PileChooser: TypeAlias = Callable[
    [Mapping[str, Tour], Budget, Mapping[int, float], Collection[int]], dict[str, dict[int, int]]
]
"""From beats' tours, known sites and barred ones, to each beat's pile at each node of a drop."""


@dataclass(frozen=True)
class KeptFromPlan:
    """What is carried over from an earlier plan."""

    beats: Mapping[str, Beat] = field(default_factory=dict)
    """Those whose walks and drops stay exactly as they are."""
    piles: Mapping[int, Pile] = field(default_factory=dict)
    """By node."""
    barred: frozenset[int] = frozenset()
    """Nodes from which the planner has taken a pile away."""
    routes: Sequence[Route] = ()
    trucks_out: frozenset[str] = frozenset()
    blocks: Mapping[str, Sequence[Block]] = field(default_factory=dict)
    """Those of `beats`, where they need not be drawn again."""


@dataclass(frozen=True)
class Fieldwork:
    blocks: list[Block]
    beats: list[Beat]
    piles: list[Pile]
    routes: list[Route]
    order_gap: float | None
    piles_bound: int = 0


def work_out(
    scope: DistrictContext,
    assignments: Sequence[Assignment],
    precedent: KeptFromPlan,
    budget: Budget,
    progress: Progress = silent,
    chooser: PileChooser | None = None,
    router: Router = drive,
) -> Fieldwork:
    """A `chooser` and a `router` stand in for the joint searches for piles and truck routes."""
    progress("walks", 0.4)
    fresh = [beat for beat in assignments if beat.id not in precedent.beats]
    walks, truck_order = _walks(scope, fresh, precedent, budget.share(0.6), progress, chooser)
    paces, days = {a.sweeper: a.pace for a in assignments}, {beat.id: beat.days for beat in fresh}
    if scope.settings.trucks.capacity_m3:
        standing = _standing(scope, assignments, precedent, paces)
        walks = relieved(scope, walks, days, standing, precedent.barred)
    ids = {node: pile.id for node, pile in precedent.piles.items()}
    new_ids = fresh_ids(scope.prefix, "P", set(ids.values()))
    for node in (node for walk in walks.values() for node in walk.drops.values()):
        if node not in ids:
            ids[node] = next(new_ids)
    blocks, beats = list[Block](), []
    for assignment in assignments:
        drawn = precedent.blocks.get(assignment.id, ())
        areas = [] if drawn else [scope.area_of(unit) for unit in assignment.units]
        blocks += drawn or _blocks(scope, assignment, areas)
        if old := precedent.beats.get(assignment.id):
            beats.append(replace(old, days=assignment.days, locked=assignment.locked))
        else:
            beats.append(_beat(scope, assignment, areas, walks[assignment.id], ids))

    progress("trucks", 0.7)
    due = deliveries(scope.town, scope.settings, beats, paces)
    used = {pile for day in due.values() for pile in day}
    nodes = {ids[n]: n for n in sorted(ids, key=lambda n: natural_order(ids[n])) if ids[n] in used}
    suggested = [ids[node] for node in truck_order if node in ids]
    trucks = collect(
        scope, nodes, due, budget, precedent.routes, precedent.trucks_out, suggested, router
    )
    pinned = {pile.id for pile in precedent.piles.values() if pile.pinned}
    piles = [
        make_pile(
            scope,
            pile,
            node,
            litres=max(day[pile].litres for day in due.values() if pile in day),
            pinned=pile in pinned,
            arrival=trucks.arrivals.get(pile),
        )
        for pile, node in nodes.items()
    ]
    return Fieldwork(
        blocks, beats, piles, trucks.routes, trucks.order_gap, piles_bound(scope, beats)
    )


def _standing(
    scope: DistrictContext,
    assignments: Sequence[Assignment],
    precedent: KeptFromPlan,
    paces: Mapping[str, float],
) -> Heaps:
    """What the beats that stay as they are bring to their piles."""
    kept = [
        replace(precedent.beats[a.id], days=a.days) for a in assignments if a.id in precedent.beats
    ]
    nodes = {pile.id: node for node, pile in precedent.piles.items()}
    due = deliveries(scope.town, scope.settings, kept, paces)
    return {(nodes[p], day): own[p].litres for day, own in due.items() for p in own if p in nodes}


def _walks(
    scope: DistrictContext,
    beats: Sequence[Assignment],
    precedent: KeptFromPlan,
    budget: Budget,
    progress: Progress,
    chooser: PileChooser | None,
) -> tuple[dict[str, Walk], list[int]]:
    """Also returns the piles' nodes in the order for which they were chosen."""
    if not beats:
        return {}, []
    crossings = Crossings(scope.town.network)
    tours: list[Tour] = []
    for beat in beats:
        if (tour := make_tour(scope, beat, crossings)) is None:
            raise InputError("edit.no_walk", beat=beat.id)
        tours.append(with_spurs(scope, tour, budget))
    progress("piles", 0.45)
    standing = {step.drop for beat in precedent.beats.values() for step in beat.steps}
    pinned = {node for node, pile in precedent.piles.items() if pile.pinned}
    known = {
        node: FREE if pile.pinned or pile.id in standing else _FAMILIAR_PILE
        for node, pile in precedent.piles.items()
        if pile.pinned or scope.access.yard_of(node)
    }
    if chooser:
        named = {beat.id: tour for beat, tour in zip(beats, tours, strict=True)}
        chosen = chooser(named, budget, known, precedent.barred)
        return {b: finish_walk(scope, named[b], chosen[b], pinned, crossings) for b in named}, []
    placed = place_with_trucks(scope, tours, budget, known, precedent.barred).result
    tours, sites = placed.tours, placed.sites
    pile_at = {
        node: site
        for site in sorted(sites, key=lambda site: (site in pinned, -sites[site].cost))
        for node in sites[site].serves
    }
    return {
        beat.id: finish_walk(scope, tour, pile_at, pinned, crossings)
        for beat, tour in zip(beats, tours, strict=True)
    }, placed.truck_order


def _blocks(
    scope: DistrictContext, beat: Assignment, areas: Sequence[shapely.Geometry]
) -> list[Block]:
    town, is_later = scope.town, shift_number(scope.settings, scope.shift) > 0
    return [
        Block(
            id=scope.block_id(unit),
            shape=shape,
            closed=unit.closed,
            zone=scope.zone,
            beat=beat.id,
            minutes=round(scope.settings.sweepers.sweeping_minutes(unit.load(town)), 2),
            kerbs=tuple(map(town.network.kerb_id, unit.kerbs)) if is_later else (),
        )
        for unit, shape in zip(beat.units, town.network.projection.to_shapes(areas), strict=True)
    ]


def _beat(
    scope: DistrictContext,
    beat: Assignment,
    areas: Sequence[shapely.Geometry],
    walk: Walk,
    pile_ids: Mapping[int, str],
) -> Beat:
    network = scope.town.network
    drops = {index: pile_ids[node] for index, node in walk.drops.items()}
    return Beat(
        id=beat.id,
        shape=network.projection.to_shape(shapely.union_all(areas, grid_size=0.05)),
        zone=scope.zone,
        minutes=round(minutes_of(scope.town, walk.moves, scope.settings.sweepers, beat.pace), 1),
        days=beat.days,
        frequency=beat.frequency,
        sweeper=beat.sweeper,
        steps=tuple(make_steps(network, walk.moves, drops)),
        base=walk.base,
        locked=beat.locked,
        shift=scope.shift,
    )
