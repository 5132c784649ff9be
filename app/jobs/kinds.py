"""Every kind of job. Their names are stored in the database."""

from typing import Any

from app.jobs import maps, plans
from app.jobs.kind import JobKind

_ALL: list[JobKind[Any, Any]] = [
    maps.READ_MAP,
    maps.FETCH_MAP,
    plans.PLAN,
    plans.PLAN_PART,
    plans.MERGE_PLAN,
    plans.REPLAN,
]
KINDS = {kind.name: kind for kind in _ALL}
