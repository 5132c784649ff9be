"""A plan in the form that the database stores."""

import gzip
from dataclasses import asdict, dataclass
from typing import Self

from app.views.overview import pack_overview
from pipeline.export.geojson import Json, write_plan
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
        return cls(
            gzip.compress(write_plan(plan), compresslevel=5, mtime=0),
            pack_overview(plan),
            plan.summary.model_dump(mode="json"),
            [asdict(notice) for notice in plan.notices],
        )
