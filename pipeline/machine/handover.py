"""Decides, before any beat is drawn, which of the machine's kerbs go to hand sweepers."""

from collections.abc import Container, Sequence

from pipeline.districts.context import DistrictContext
from pipeline.machine.garage import deal_kerbs, open_garages
from pipeline.machine.routes import sweep_by_machine
from pipeline.machine.scraps import far_flung, is_within_a_walk
from pipeline.model.budget import budget_for
from pipeline.model.settings import Settings
from pipeline.streets.town import Town

_TRIAL_SHIFT = 0.96
"""A fixed fleet is tried with shorter shifts, so that what it keeps will fit when it is planned."""


def for_hand_sweepers(
    town: Town, settings: Settings, kerbs: Sequence[int], by_hand: Container[int]
) -> set[int]:
    """Of a zone's machine kerbs: those that it cannot do, and scraps if that is asked for."""
    machine = settings.machine
    if not kerbs:
        return set()
    left = set(deal_kerbs(open_garages(town, settings, kerbs)[0], kerbs)[1])
    given = {kerb for kerb in left if is_within_a_walk(town, kerb, by_hand)}
    if machine.scraps_to_beats:
        given.update(far_flung(town, [kerb for kerb in kerbs if kerb not in left], by_hand))
    if machine.count:
        shorter = machine.model_copy(update={"shift_minutes": machine.shift_minutes * _TRIAL_SHIFT})
        scope = DistrictContext(town, "", "", settings.model_copy(update={"machine": shorter}), ())
        default = settings.frequencies.default
        kept = {kerb: town.duties[kerb].frequency or default for kerb in kerbs if kerb not in given}
        trial = sweep_by_machine(scope, kept, budget_for("quick"))
        given.update(kerb for kerb in trial.missed if is_within_a_walk(town, kerb, by_hand))
    return given
