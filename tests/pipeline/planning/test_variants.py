"""A thorough plan compares several sets of beats by their piles and their driving."""

from dataclasses import replace

from pipeline.beats.allocation import Allocation, allocations
from pipeline.core.progress import silent
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import budget_for
from pipeline.planning import variants
from pipeline.planning.fieldwork import KeptFromPlan
from pipeline.planning.layout import lay_out
from tests.support.maps import grid

BUDGET = replace(budget_for("quick"), variants=4)


def district():
    town = grid(6, 5).town()
    (own,) = lay_out(town, (), town.settings)
    kerbs = sorted(kerb for unit in own.units for kerb in unit.kerbs)
    return DistrictContext(town, own.zone, own.prefix, own.settings, kerbs), own.units


def test_every_variant_has_all_the_blocks_and_as_many_sweepers():
    scope, units = district()
    found = list(allocations(scope, units, BUDGET, Allocation()))
    assert [len(each.sweepers) for each in found] == [len(found[0].sweepers)] * 4
    for each in found:
        assert sorted(u.kerbs for b in each.beats for u in b.units) == sorted(
            u.kerbs for u in units
        )


def test_the_cheapest_variant_is_kept(monkeypatch):
    scope, units = district()
    work_out, seen = variants.work_out, []

    def watched(scope, beats, *rest):
        seen.append((beats, work_out(scope, beats, *rest)))
        return seen[-1][1]

    monkeypatch.setattr(variants, "work_out", watched)
    kept, work = variants.best_variant(scope, units, Allocation(), KeptFromPlan(), BUDGET, silent)
    costs = [variants.cost_of((kept, each)) for _, each in seen]
    assert variants.cost_of((kept, work)) == min(costs) < max(costs)
    assert any(beats is kept.beats and each is work for beats, each in seen)
