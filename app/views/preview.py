"""A plan with edits that are not saved yet."""

from collections.abc import Sequence
from threading import Lock
from typing import TYPE_CHECKING

from cachetools import LRUCache

from app.caches import load_plan, load_town
from app.models import PlanRow
from pipeline.core.messages import Notice
from pipeline.export.geojson import Json, route_feature, step_features
from pipeline.model.edits import Edit
from pipeline.model.plan import Plan

if TYPE_CHECKING:
    from pipeline.revision.editing import Edited

# Edited plans share all that did not change with their original, so each costs little.
_results: "LRUCache[tuple[str, tuple[Edit, ...]], Edited]" = LRUCache(maxsize=64)
_lock = Lock()


def edited_plan(row: PlanRow, edits: Sequence[Edit]) -> tuple[Plan, tuple[Notice, ...]]:
    """The plan and the limits it breaks.

    Edits are applied one at a time and each result is kept, so that the tenth is as quick as the
    first, undoing is free, and what is saved is what was shown.
    """
    from pipeline.revision.editing import Edited, edit_further

    plan = load_plan(row)
    town = load_town(row.map, plan.settings)
    town.driving(plan.settings.trucks)  # Built on opening the step, to spare the first edit.
    with _lock:
        keys = [(row.id, tuple(edits[:count])) for count in range(1, len(edits) + 1)]
        done = max((len(key[1]) for key in keys if key in _results), default=0)
        result = _results[keys[done - 1]] if done else None
    for key, edit in zip(keys[done:], edits[done:], strict=True):
        result = edit_further(town, result or Edited(plan, ()), edit)
        with _lock:
            _results[key] = result
    return (result.plan, result.broken) if result else (plan, ())


def moved_blocks(before: Plan, after: Plan) -> dict[str, str]:
    owners = {block.id: block.beat for block in before.blocks}
    return {block.id: block.beat for block in after.blocks if owners.get(block.id) != block.beat}


def changed_features(before: Plan, after: Plan) -> list[Json]:
    """The steps of each beat whose walk differs, and every trip of each vehicle whose work does."""
    walks = {beat.id: beat.steps for beat in before.beats}
    old, new = ({route.id: route for route in plan.routes} for plan in (before, after))
    crews = {r.crew for r in (*before.routes, *after.routes) if old.get(r.id) != new.get(r.id)}
    return [
        *(
            f
            for beat in after.beats
            if walks.get(beat.id) != beat.steps
            for f in step_features(beat)
        ),
        *(route_feature(route) for route in after.routes if route.crew in crews),
    ]
