"""Reads a finished plan back into assignments, and works out again what has changed in them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from pipeline.core.errors import InputError
from pipeline.core.ids import natural_order, prefix_of
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.budget import Budget, budget_for
from pipeline.model.calendar import FREQUENCIES
from pipeline.model.plan import Block, Pile, Plan, Point
from pipeline.model.shifts import in_shift, kerbs_by_block
from pipeline.planning.fieldwork import KeptFromPlan, work_out
from pipeline.revision.extracts import only_districts
from pipeline.streets.town import Town


def hasty_budget(seed: int) -> Budget:
    """For a planner who is waiting. Few walks change, and routes start from their old order."""
    return replace(budget_for("quick", seed), pile_moves=250, fleet_iterations=150)


def node_at(town: Town, point: Point) -> int | None:
    def index() -> dict[Point, int]:
        swept = [arc for arc, duty in enumerate(town.duties) if duty.service == "manual"]
        nodes = [*range(len(town.network.points)), *map(town.network.tail, swept)]
        return {town.network.points[node]: node for node in nodes}

    return town.remember("nodes by point", index).get(point)


def piles_by_node(town: Town, piles: Sequence[Pile]) -> dict[int, Pile]:
    nodes = [node_at(town, pile.corner or pile.point) for pile in piles]
    return {node: pile for node, pile in zip(nodes, piles, strict=True) if node is not None}


class Rework:
    def __init__(self, town: Town, plan: Plan, prefixes: Collection[str] | None = None) -> None:
        """Given `prefixes`, it reads only those districts."""
        self.town, self._whole = town, plan
        self.plan = plan if prefixes is None else only_districts(plan, prefixes)
        self.beats = {beat.id: beat for beat in self.plan.beats}
        self._scopes: dict[str, DistrictContext] = {}

    @cached_property
    def units(self) -> dict[str, Unit]:
        """By block id."""
        if any(kerb.id not in self.town.arc_of_kerb for kerb in self.plan.kerbs):
            raise InputError("edit.other_map")
        kerbs = kerbs_by_block(self.plan)
        return {
            block.id: Unit(
                tuple(self.town.arc_of_kerb[kerb.id] for kerb in kerbs[block.id]),
                block.closed,
                min((k.frequency or "daily" for k in kerbs[block.id]), key=FREQUENCIES.index),
            )
            for block in self.plan.blocks
        }

    @cached_property
    def assignments(self) -> dict[str, Assignment]:
        units: dict[str, list[Unit]] = defaultdict(list)
        for block in self.plan.blocks:
            units[block.beat].append(self.units[block.id])
        paces = {sweeper.id: sweeper.pace for sweeper in self.plan.sweepers}
        return {
            b.id: Assignment(
                b.id,
                tuple(units[b.id]),
                b.frequency,
                b.days,
                b.sweeper,
                paces[b.sweeper],
                b.base,
                b.locked,
            )
            for b in self.plan.beats
        }

    def scope(self, beat: str) -> DistrictContext:
        """The district of a beat, as it was planned."""
        prefix, zone = prefix_of(beat), self.beats[beat].zone
        if prefix not in self._scopes:
            own = [a for a in self.assignments.values() if prefix_of(a.id) == prefix]
            kerbs = sorted(kerb for assignment in own for kerb in assignment.kerbs)
            shift = self.beats[beat].shift
            settings = in_shift(self.plan.settings.for_zone(zone), shift)
            scope = DistrictContext(self.town, zone, prefix, settings, kerbs, shift)
            if any(b.zone == zone and prefix_of(b.id) != prefix for b in self._whole.beats):
                scope = with_trucks(scope, len(self.trucks(prefix)))
            self._scopes[prefix] = scope
        return self._scopes[prefix]

    def trucks(self, prefix: str, day: int | None = None) -> set[str]:
        return {
            route.crew
            for route in self.plan.routes
            if route.vehicle == "truck"
            and prefix_of(route.crew) == prefix
            and day in (None, *route.days)
        }

    def precedent(self, prefix: str, changed: Collection[str]) -> KeptFromPlan:
        """Everything in the district but the `changed` beats."""
        piles = [pile for pile in self.plan.piles if prefix_of(pile.id) == prefix]
        crews = self.trucks(prefix)
        beats = {n: b for n, b in self.beats.items() if prefix_of(n) == prefix and n not in changed}
        blocks: dict[str, list[Block]] = defaultdict(list)
        for block in (block for block in self.plan.blocks if block.beat in beats):
            blocks[block.beat].append(block)
        return KeptFromPlan(
            beats=beats,
            blocks=dict(blocks),
            piles=piles_by_node(self.town, piles),
            routes=[route for route in self.plan.routes if route.crew in crews],
        )


def with_trucks(scope: DistrictContext, count: int) -> DistrictContext:
    trucks = scope.settings.trucks.model_copy(update={"count": max(1, count)})
    return replace(scope, settings=scope.settings.model_copy(update={"trucks": trucks}))


def with_district_redone(
    plan: Plan,
    scope: DistrictContext,
    assignments: Mapping[str, Assignment],
    precedent: KeptFromPlan,
) -> Plan:
    """`assignments` may hold other districts' too. Figures are left to the caller."""
    prefix = scope.prefix
    own = [beat for beat in assignments.values() if prefix_of(beat.id) == prefix and beat.units]
    work = work_out(scope, own, precedent, hasty_budget(plan.seed))
    blocks = [*(block for block in plan.blocks if prefix_of(block.beat) != prefix), *work.blocks]
    beats = [*(beat for beat in plan.beats if prefix_of(beat.id) != prefix), *work.beats]
    piles = [*(pile for pile in plan.piles if prefix_of(pile.id) != prefix), *work.piles]
    routes = [r for r in plan.routes if r.vehicle == "machine" or prefix_of(r.crew) != prefix]
    zones = tuple(
        zone.model_copy(
            update={"district_pile_bounds": zone.district_pile_bounds | {prefix: work.piles_bound}}
        )
        if zone.name == scope.zone
        else zone
        for zone in plan.summary.zones
    )
    return replace(
        plan,
        summary=plan.summary.model_copy(update={"zones": zones}),
        blocks=tuple(sorted(blocks, key=lambda block: natural_order(block.beat))),
        beats=tuple(sorted(beats, key=lambda beat: natural_order(beat.id))),
        piles=tuple(sorted(piles, key=lambda pile: natural_order(pile.id))),
        routes=(*work.routes, *routes),
    )
