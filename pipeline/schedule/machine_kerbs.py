"""The machine's kerbs in a plan, with the signs and the routes that its rules give them."""

from collections import defaultdict
from dataclasses import dataclass

from pipeline.model.calendar import Visit
from pipeline.model.plan import Plan, Point
from pipeline.model.settings import Rule
from pipeline.streets.selecting import KerbSelector
from pipeline.streets.sides import island_kerbs
from pipeline.streets.town import Town


@dataclass(frozen=True)
class MachineKerbs:
    """Kerbs are arcs. Only those that the plan sweeps by machine are here."""

    visits: dict[int, tuple[Visit, ...]]
    zone: dict[int, str]
    rules: dict[int, list[Rule]]
    """Those that give the kerb a time or a route, in order."""
    depots: dict[str, Point]
    """Where each zone's machines start."""


def selector_for(town: Town) -> KerbSelector:
    islands = island_kerbs(town.faces, town.face_kinds)
    return KerbSelector(town.network, town.settings.odd_sides, islands)


def machine_kerbs(town: Town, plan: Plan) -> MachineKerbs:
    """`town` must be under the plan's settings."""
    every_day = tuple(map(Visit, plan.calendar.days))
    depots = {r.zone: r.line[0] for r in plan.routes if r.vehicle == "machine" and r.trip == 1}
    kerbs = {
        town.arc_of_kerb[kerb.id]: kerb
        for kerb in plan.kerbs
        if kerb.service == "machine" and not kerb.reason and kerb.zone in depots
    }
    rules, selector = defaultdict(list), selector_for(town)
    for rule in plan.settings.rules:
        for arc in selector.select(rule, 0)[0] if rule.when or rule.route else ():
            if arc in kerbs:
                rules[arc].append(rule)
    visits = {arc: kerb.visits or every_day for arc, kerb in kerbs.items()}
    return MachineKerbs(visits, {a: k.zone or "" for a, k in kerbs.items()}, dict(rules), depots)
