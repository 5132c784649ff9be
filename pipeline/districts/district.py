"""A district, and how a large zone is cut into several that are planned apart."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from pipeline.core.arcs import edge_of
from pipeline.core.arrays import Floats
from pipeline.districts.unit import Unit
from pipeline.model.settings import Settings
from pipeline.solvers.bisection import bisect
from pipeline.streets.town import Town

WHOLE_TOWN = "Town"
"""The name of the one zone of a plan that was given none."""

DISTRICT_METRES = 240_000
"""The most kerb swept by hand in one district. Its piles are about a day's work for two trucks."""


@dataclass(frozen=True)
class District:
    zone: str
    prefix: str
    """Starts the ids of its beats, piles and crews."""
    settings: Settings
    """The zone's, with this district's share of the staff and the trucks."""
    units: tuple[Unit, ...]
    machine_kerbs: tuple[int, ...]
    other_kerbs: tuple[int, ...]
    """Not swept, or facing out of the zones."""
    shift: str | None = None
    """Its name, where the calendar has shifts. `settings` then have its hours."""


def split_zone(town: Town, zone: District) -> list[District]:
    """The zone itself if it is small enough, or compact districts with equal lengths of kerb."""
    metres = np.array([town.network.length(unit.kerbs) for unit in zone.units])
    count = math.ceil(metres.sum() / DISTRICT_METRES)
    if (fixed := zone.settings.staff.fixed) is not None:
        count = min(count, fixed)
    if count < 2:
        return [zone]
    centres = np.array([centre_of(town, unit.kerbs) for unit in zone.units])
    groups = [tuple(zone.units[k] for k in group) for group in bisect(centres, metres, count)]
    machine = _deal_to_nearest(town, groups, zone.machine_kerbs)
    others = _deal_to_nearest(town, groups, zone.other_kerbs)
    return [
        District(zone.zone, f"{zone.prefix}D{k + 1}-", zone.settings, units, machine[k], others[k])
        for k, units in enumerate(groups)
    ]


def _deal_to_nearest(
    town: Town, groups: Sequence[Sequence[Unit]], kerbs: Sequence[int]
) -> list[tuple[int, ...]]:
    owned = np.array([(k, kerb) for k, own in enumerate(groups) for u in own for kerb in u.kerbs])
    middles, wanted = town.network.middles, np.array(kerbs, int)
    owners = owned[KDTree(middles[edge_of(owned[:, 1])]).query(middles[edge_of(wanted)])[1], 0]
    return [tuple(wanted[owners == k].tolist()) for k in range(len(groups))]


def centre_of(town: Town, kerbs: Iterable[int]) -> Floats:
    return np.asarray(town.network.middles[[edge_of(kerb) for kerb in kerbs]].mean(axis=0))
