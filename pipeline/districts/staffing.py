"""Shares a zone's sweepers and trucks among its districts, and the roster among the zones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.errors import InputError
from pipeline.inputs.names import fold, nearest
from pipeline.model.settings import Person, Settings
from pipeline.streets.town import Town


@dataclass(frozen=True)
class Workload:
    zone: str
    settings: Settings
    shifts: float
    centre: Floats


def share_staff(town: Town, settings: Settings, workloads: Sequence[Workload]) -> list[Settings]:
    """Each district's settings, with only its own people and trucks."""
    fixed: dict[int, int] = {}
    trucks: dict[int, int] = {}
    for zone in {load.zone for load in workloads}:
        members = [k for k, load in enumerate(workloads) if load.zone == zone]
        own, shifts = workloads[members[0]].settings, [workloads[k].shifts for k in members]
        trucks |= zip(members, _apportion(own.trucks.count, shifts), strict=True)
        if own.staff.fixed:
            fixed |= zip(members, _apportion(own.staff.fixed, shifts), strict=True)
    wanted = [fixed.get(k, load.shifts) for k, load in enumerate(workloads)]
    rosters = _deal_roster(town, settings, workloads, wanted)
    return [
        load.settings.model_copy(
            update={
                "roster": tuple(rosters[k]),
                "trucks": load.settings.trucks.model_copy(update={"count": trucks[k]}),
                "staff": load.settings.staff.model_copy(update={"fixed": fixed.get(k)}),
            }
        )
        for k, load in enumerate(workloads)
    ]


def _apportion(total: int, weights: Sequence[float]) -> list[int]:
    """One each, then each further one to whoever has most work per head."""
    shares = [1] * len(weights)
    for _ in range(total - len(weights)):
        shares[max(range(len(shares)), key=lambda k: weights[k] / shares[k])] += 1
    return shares


def _deal_roster(
    town: Town, settings: Settings, workloads: Sequence[Workload], wanted: Sequence[float]
) -> list[list[Person]]:
    """People with no zone go where hands are lacking, nearest to their base first."""
    rosters: list[list[Person]] = [[] for _ in workloads]
    bases = {base.name: base.at for base in settings.bases}
    zones = [load.zone for load in workloads]
    for person in sorted(settings.roster, key=lambda p: (p.zone is None, p.base is None)):
        zone = person.zone and _known(person, person.zone, zones, "planning.unknown_zone")
        base = person.base and _known(person, person.base, list(bases), "planning.unknown_base")
        lacking = {
            k: wanted[k] - len(rosters[k]) for k in range(len(zones)) if zone in (None, zones[k])
        }
        chosen = max(lacking, key=lacking.__getitem__)
        if base and lacking[chosen] > 0:
            place = town.network.projection.to_metres([bases[base]])[0]
            short = [k for k in lacking if lacking[k] > 0]
            chosen = short[
                int(np.argmin([np.hypot(*(workloads[k].centre - place)) for k in short]))
            ]
        rosters[chosen].append(person.model_copy(update={"base": base}))
    return rosters


def _known(person: Person, name: str, names: Sequence[str], code: str) -> str:
    if name in names:
        return name
    for known in names:
        if fold(known) == fold(name):
            return known
    raise InputError(code, person=person.name, name=name, nearest=nearest(name, names) or "–")
