"""The overview of an edited plan, for which only the districts that changed are drawn again."""

import gzip
from collections.abc import Sequence
from threading import Condition

from cachetools import LRUCache, cached
from pydantic_core import from_json

from app.caches import load_plan
from app.models import PlanRow
from app.views.overview import overview
from pipeline.core.memory import not_collecting
from pipeline.export.geojson import Json
from pipeline.model.plan import Beat, Pile, Plan, Route
from pipeline.revision.extracts import (
    changed_districts,
    districts_of,
    have_machines_changed,
    only_districts,
)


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
    saved, changed = _saved(row), changed_districts(load_plan(row), plan)
    if not changed:
        return saved
    colours = {name: f["properties"]["colour"] for name, f in _named(saved, "beat").items()}
    redrawn = overview(only_districts(plan, changed))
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


def _named(drawing: Json, kind: str) -> dict[str, Json]:
    features = (f for f in drawing["features"] if f["properties"]["kind"] == kind)
    return {feature["properties"]["id"]: feature for feature in features}
