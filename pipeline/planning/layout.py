"""Deals the town's kerbs to zones and districts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from pipeline.beats.turns import unit_turns
from pipeline.beats.units import as_block, group_runs
from pipeline.core.arcs import edge_of
from pipeline.core.arrays import Floats
from pipeline.core.errors import InputError
from pipeline.districts.bases import Bases
from pipeline.districts.district import WHOLE_TOWN, District, centre_of, split_zone
from pipeline.districts.seams import mend_seams
from pipeline.districts.staffing import Workload, share_staff
from pipeline.districts.unit import Unit
from pipeline.inputs.zones import off_map_error
from pipeline.machine.handover import for_hand_sweepers
from pipeline.model.plan import Zone
from pipeline.model.settings import Settings
from pipeline.model.shifts import in_shift, shift_names, shifts_due
from pipeline.streets.faces import Face
from pipeline.streets.town import Town

_FRONTAGE_KERB_WIDTHS = 4
_LONGEST_BLOCK_METRES = 3000
_OUTSIDE = -1


def lay_out(town: Town, zones: Sequence[Zone], settings: Settings) -> list[District]:
    names = [zone.name for zone in zones] or [WHOLE_TOWN]
    own_settings = [settings.for_zone(name) for name in names]
    areas = [town.network.projection.to_area(zone.shape) for zone in zones]
    zone_of = _zones_at(areas, frontages(town))
    # A schedule's districts may end at the kerb, short of the land behind it.
    signed = [k for k, d in enumerate(town.duties) if d.service == "machine" and d.timing.visits]
    for kerb, zone in zip(signed, _zones_at(areas, town.network.kerb_points[signed]), strict=True):
        zone_of[kerb] = zone_of[kerb] if zone == _OUTSIDE else zone
    units = _blocks(town, areas, [*own_settings, settings], zone_of)
    in_blocks = {kerb for own in units for unit in own for kerb in unit.kerbs}
    others: list[list[int]] = [[] for _ in names]
    machine: list[list[int]] = [[] for _ in names]
    loose: list[list[int]] = [[] for _ in names]
    borders = _bordered_zones(town, areas, zone_of)
    for kerb, duty in enumerate(town.duties):
        if zone_of[kerb] == _OUTSIDE:
            if borders[edge_of(kerb)] != _OUTSIDE:
                others[borders[edge_of(kerb)]].append(kerb)
        elif kerb not in in_blocks:
            lists = {"manual": loose, "machine": machine, "none": others}[duty.service]
            lists[zone_of[kerb]].append(kerb)
    districts, fleets = [], []
    for zone, (name, own) in enumerate(zip(names, own_settings, strict=True)):
        if not (units[zone] or loose[zone] or machine[zone] or others[zone]):
            if not zones:
                raise InputError("planning.nothing_to_sweep")
            places = town.network.projection.to_degrees(town.network.middles)
            raise off_map_error(zones[zone], places)
        if units[zone] or loose[zone]:
            manual = {*loose[zone], *(kerb for unit in units[zone] for kerb in unit.kerbs)}
            by_hand = for_hand_sweepers(town, own, machine[zone], manual)
            loose[zone] += by_hand
            machine[zone] = [kerb for kerb in machine[zone] if kerb not in by_hand]
        prefix = f"Z{zone + 1}-" if len(names) > 1 else ""
        whole = District(name, prefix, own, (), tuple(machine[zone]), tuple(others[zone]))
        parts, *later = _by_shift(town, whole, units[zone], loose[zone])
        if len(parts) > 1 and machine[zone]:
            # Machines cross the borders between districts, so their work is a part of its own.
            fleets.append(replace(whole, other_kerbs=()))
            parts = [replace(part, machine_kerbs=()) for part in parts]
        districts += [*parts, *(part for shift in later for part in shift if part.units)]
    if not any(district.units or district.machine_kerbs for district in districts):
        raise InputError("planning.nothing_to_sweep")
    shares = share_staff(town, settings, [_workload(town, district) for district in districts])
    return fleets + [replace(d, settings=own) for d, own in zip(districts, shares, strict=True)]


def _by_shift(
    town: Town, zone: District, blocks: Sequence[Unit], loose: Sequence[int]
) -> Iterator[list[District]]:
    """The districts of each shift. Those of the first also list what is not swept by hand."""
    kerbs = [*loose, *(kerb for block in blocks for kerb in block.kerbs)]
    for number, shift in enumerate(shift_names(zone.settings)):
        settings, whole, due = in_shift(zone.settings, shift), blocks, set(kerbs)
        if shift is not None:
            due = {k for k in kerbs if shift in shifts_due(town.duties[k].timing, settings)}
            bases = Bases(town, settings)
            whole = [
                block
                for block in blocks
                if due.issuperset(block.kerbs)
                and as_block(town, town.faces[town.face_of[block.kerbs[0]]], settings, bases)
            ]
        runs = group_runs(town, due.difference(*(block.kerbs for block in whole)), settings)
        own = replace(zone, settings=settings, units=(*whole, *runs))
        if number:
            own = replace(
                own, prefix=f"{own.prefix}T{number + 1}-", machine_kerbs=(), other_kerbs=()
            )
        yield [replace(part, shift=shift) for part in mend_seams(town, split_zone(town, own))]


def frontages(town: Town) -> Floats:
    """The point that puts each kerb in a zone.

    For a pavement it is on the land behind, so a rough border along a street parts its sides.
    """
    middles, kerbs = np.repeat(town.network.middles, 2, axis=0), town.network.kerb_points
    behind = middles + (kerbs - middles) * _FRONTAGE_KERB_WIDTHS
    islands = {
        arc
        for face, kind in zip(town.faces, town.face_kinds, strict=True)
        if kind != "block"
        for arc in face.arcs
    }
    has_land = [
        [duty.service == "manual" or (duty.service == "machine" and arc not in islands)]
        for arc, duty in enumerate(town.duties)
    ]
    return np.where(has_land, behind, kerbs)


def _workload(town: Town, district: District) -> Workload:
    daily = sum(
        unit.load(town) / len(unit_turns(town, unit, district.settings).patterns)
        for unit in district.units
    )
    kerbs = [kerb for unit in district.units for kerb in unit.kerbs]
    kerbs = kerbs or [*district.machine_kerbs, *district.other_kerbs]
    sweepers = district.settings.sweepers
    shifts = sweepers.sweeping_minutes(daily) / sweepers.max_minutes
    return Workload(district.zone, district.settings, shifts, centre_of(town, kerbs))


def _zones_at(areas: Sequence[shapely.Geometry], points: Floats) -> list[int]:
    found = np.full(len(points), _OUTSIDE if areas else 0)
    for zone in reversed(range(len(areas))):
        found[shapely.intersects_xy(areas[zone], *points.T)] = zone
    return list(found.tolist())


def _zones_of_faces(areas: Sequence[shapely.Geometry], faces: Sequence[Face]) -> list[int]:
    if not areas:
        return [0] * len(faces)
    inner = shapely.point_on_surface([face.polygon() for face in faces])
    return _zones_at(areas, np.column_stack([shapely.get_x(inner), shapely.get_y(inner)]))


def _blocks(
    town: Town, areas: Sequence[shapely.Geometry], settings: Sequence[Settings], zone_of: list[int]
) -> list[list[Unit]]:
    """Each zone's closed blocks, whose kerbs are moved to that zone in `zone_of`.

    The last of `settings` judges the blocks outside every zone.
    """
    faces = town.faces_of("block")
    bases = [Bases(town, own) for own in settings]
    blocks: list[list[Unit]] = [[] for _ in settings]
    for face, zone in zip(faces, _zones_of_faces(areas, faces), strict=True):
        if zone == _OUTSIDE and all(zone_of[arc] == _OUTSIDE for arc in face.arcs):
            continue
        if block := as_block(town, face, settings[zone], bases[zone]):
            blocks[zone].append(block)
            for kerb in block.kerbs:
                zone_of[kerb] = zone
        else:
            for kerb in _ring_for_the_machine(town, face):
                zone_of[kerb] = zone
    return blocks[:-1]


def _ring_for_the_machine(town: Town, face: Face) -> list[int]:
    """A block's kerbs where the machine has most of them, unless it is more of a district."""
    kerbs = [arc for arc in face.arcs if town.duties[arc].service == "machine"]
    is_block = face.perimeter <= min(_LONGEST_BLOCK_METRES, 2 * town.network.length(kerbs))
    return kerbs if is_block else []


def _bordered_zones(town: Town, areas: Sequence[shapely.Geometry], zone_of: list[int]) -> list[int]:
    """For each edge, a zone that has one of its kerbs or a stretch of its length."""
    borders = np.array(zone_of).reshape(-1, 2).max(axis=1)
    beside = np.array(_zones_at(areas, town.network.kerb_points)).reshape(-1, 2).max(axis=1)
    borders = np.where(borders == _OUTSIDE, beside, borders)
    for zone, area in enumerate(areas):
        inside = town.network.edge_tree.query(area.buffer(-5), "intersects")
        borders[inside[borders[inside] == _OUTSIDE]] = zone
    return list(borders.tolist())
