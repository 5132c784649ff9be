"""The database tables, a file per resource. Importing one here registers it."""

from app.models.accounts import SignInAttempt, Token, User
from app.models.audit import AuditEntry
from app.models.base import Base
from app.models.crews import CalendarRow, CrewLink, CrewReport, Tick
from app.models.days import DayRow
from app.models.drafts import Draft
from app.models.idempotency import IdempotencyRecord
from app.models.jobs import Job
from app.models.maps import MapChunk, MapRow
from app.models.plans import PlanRow
from app.models.tracking import Position, SweptDay, TipLoad, TraceDay, Tracker
from app.models.visits import VisitRow

__all__ = [
    "AuditEntry",
    "Base",
    "CalendarRow",
    "CrewLink",
    "CrewReport",
    "DayRow",
    "Draft",
    "IdempotencyRecord",
    "Job",
    "MapChunk",
    "MapRow",
    "PlanRow",
    "Position",
    "SignInAttempt",
    "SweptDay",
    "Tick",
    "TipLoad",
    "Token",
    "TraceDay",
    "Tracker",
    "User",
    "VisitRow",
]
