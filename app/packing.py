"""A plan in the form that the database stores."""

import gzip
from dataclasses import asdict, dataclass
from typing import Self

from app.caches import WORTH_KEEPING_BYTES
from app.views.overview import pack_overview
from pipeline.core.snapshots import keep
from pipeline.export.geojson import Json, write_plan
from pipeline.model.compacting import compacted
from pipeline.model.plan import Plan


@dataclass(frozen=True)
class PackedPlan:
    """Packing a city takes seconds, so it is done before any lock."""

    result: bytes
    overview: bytes
    summary: Json
    notices: list[Json]

    @classmethod
    def of(cls, plan: Plan) -> Self:
        """A large plan is also left in the cache on disk, for `load_plan`."""
        result = gzip.compress(write_plan(plan), compresslevel=3, mtime=0)
        if len(result) >= WORTH_KEEPING_BYTES:
            keep(result, lambda: compacted(plan))
        return cls(
            result,
            pack_overview(plan),
            plan.summary.model_dump(mode="json"),
            [asdict(notice) for notice in plan.notices],
        )
