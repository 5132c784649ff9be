"""The overview of an edited plan, for which only what has changed is drawn again."""

import gzip
from collections.abc import Sequence
from dataclasses import replace
from threading import Condition
from typing import TypeVar

from cachetools import LRUCache, cached
from pydantic_core import from_json

from app.caches import load_plan
from app.models import PlanRow
from app.views.overview import overview
from pipeline.core.memory import not_collecting
from pipeline.export.geojson import Json
from pipeline.model.plan import Beat, Pile, Plan, Route
from pipeline.revision.extracts import districts_of, have_machines_changed

Item = TypeVar("Item", Beat, Pile, Route)


@cached(LRUCache(maxsize=3), key=lambda row: row.id, condition=Condition())
def _saved(row: PlanRow) -> Json:
    assert row.overview is not None, "a ready plan has its overview"
    with not_collecting():
        saved: Json = from_json(gzip.decompress(row.overview))
    return saved


def edited_overview(row: PlanRow, plan: Plan) -> Json:
    """`plan` is the row's own after edits. Among several districts, beats keep their colours."""
    if len(districts_of(plan)) < 2 or have_machines_changed(load_plan(row), plan):
        return overview(plan)
    saved, before = _saved(row), load_plan(row)
    if plan is before:
        return saved
    colours = {name: f["properties"]["colour"] for name, f in _named(saved, "beat").items()}
    beats = _changed(before.beats, plan.beats)
    names = {beat.id for beat in beats}
    redrawn = overview(
        replace(
            plan,
            kerbs=(),
            blocks=tuple(block for block in plan.blocks if block.beat in names),
            beats=beats,
            piles=_changed(before.piles, plan.piles),
            routes=_changed(before.routes, plan.routes),
        )
    )
    for name, beat in _named(redrawn, "beat").items():
        beat["properties"]["colour"] = colours[name]
    redone: dict[str, Sequence[Beat | Pile | Route]] = {
        "beat": plan.beats,
        "pile": plan.piles,
        "route": plan.routes,
    }
    rest = [f for f in saved["features"] if f["properties"]["kind"] not in redone]
    features = rest[: len(plan.zones)]
    for kind, items in redone.items():
        drawn = _named(saved, kind) | _named(redrawn, kind)
        features += [drawn[item.id] for item in items]
    features += rest[len(plan.zones) :]
    return saved | {"features": features, "sweepers": redrawn["sweepers"]}


def _changed(before: Sequence[Item], after: Sequence[Item]) -> tuple[Item, ...]:
    old = {item.id: item for item in before}
    return tuple(item for item in after if old.get(item.id) != item)


def _named(drawing: Json, kind: str) -> dict[str, Json]:
    features = (f for f in drawing["features"] if f["properties"]["kind"] == kind)
    return {feature["properties"]["id"]: feature for feature in features}
