"""Prometheus metrics. Request figures are this process's; job figures are the whole database's."""

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    generate_latest,
)
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.models import Job, MapRow, PlanRow
from app.models.base import utc_now


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Counter(
            "sweepplan_requests",
            "Requests answered.",
            ["method", "route", "status"],
            registry=registry,
        )
        self._seconds = Histogram(
            "sweepplan_request_seconds", "Time to answer.", ["method", "route"], registry=registry
        )
        self._jobs = Gauge("sweepplan_jobs", "Jobs by state.", ["state"], registry=registry)
        self._waited = Gauge(
            "sweepplan_oldest_queued_job_seconds", "Age of the oldest job.", registry=registry
        )
        self._rows = {
            model: Gauge(f"sweepplan_{name}", f"Stored {name}.", ["status"], registry=registry)
            for model, name in ((MapRow, "maps"), (PlanRow, "plans"))
        }

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(method, route).observe(seconds)

    def render(self, session: Session) -> bytes:
        for state in ("queued", "running"):
            count = session.scalar(select(func.count()).where(Job.state == state))
            self._jobs.labels(state).set(count or 0)
        oldest = session.scalar(select(func.min(Job.created_at)).where(Job.state == "queued"))
        self._waited.set((utc_now() - oldest).total_seconds() if oldest else 0)
        for model, gauge in self._rows.items():
            for status in ("queued", "running", "ready", "failed", "cancelled"):
                count = session.scalar(select(func.count()).where(model.status == status))
                gauge.labels(status).set(count or 0)
        return generate_latest(self._registry)
