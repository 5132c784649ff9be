"""How far each crew has got on one date."""

import datetime as dt
from collections import defaultdict
from typing import Self

from pydantic import BaseModel, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.day import work_day
from app.crews.publishing import calendar_of, version_on
from app.crews.tasks import TaskKey, tasks_by_crew
from app.models import CrewReport, Tick
from app.models.crews import ReportKind, TaskKind
from pipeline.directions.work import Crew, crews_of, in_crew_order
from pipeline.model.plan import Point


class Count(BaseModel):
    due: int
    done: int


class CrewProgress(BaseModel):
    crew: Crew
    off: bool = Field(description="Absent, or out of service.")
    kerbs: Count
    piles: Count
    call_outs: Count
    due_kerbs: list[str]
    done_kerbs: list[str]
    last_tick_at: dt.datetime | None


class StopProgress(BaseModel):
    kind: TaskKind
    id: str
    crew: str
    place: str | None
    location: Point
    done: bool


class ReportPublic(BaseModel):
    id: str
    crew: str
    date: dt.date
    kind: ReportKind
    note: str
    street: str | None
    location: Point | None
    reported_at: dt.datetime
    resolved_at: dt.datetime | None

    @classmethod
    def of(cls, row: CrewReport) -> Self:
        plain = {name: getattr(row, name) for name in cls.model_fields if name != "location"}
        located = row.longitude is not None and row.latitude is not None
        return cls.model_validate(
            plain | {"location": (row.longitude, row.latitude) if located else None}
        )


class Progress(BaseModel):
    plan_id: str = Field(description="The version in force on that date.")
    name: str
    date: dt.date
    today: dt.date
    day: int | None = Field(description="Of the two-week cycle; null on a day off.")
    time_zone: str
    crews: list[CrewProgress]
    stops: list[StopProgress] = Field(description="Piles and call-outs.")
    reports: list[ReportPublic] = Field(description="That date's, and earlier ones still open.")


def progress_on(session: Session, lineage_id: str, asked: dt.date | None) -> Progress:
    calendar = calendar_of(session, lineage_id)
    when = asked or calendar.today()
    row, day = version_on(session, lineage_id, when), calendar.day_of(when)
    work = work_day(session, row, when)
    due = tasks_by_crew(work, day)
    done, last_tick = _ticks(session, lineage_id, when)
    # Work that changed hands after it was ticked is done all the same.
    done_by_anyone = set().union(*done.values())
    crews = crews_of(load_plan(row)) | crews_of(work.plan)

    def of_crew(crew: str) -> CrewProgress:
        finished = done[crew] | (done_by_anyone & set(due.get(crew, ())))
        tasks = [*due.get(crew, ()), *sorted(finished - set(due.get(crew, ())))]

        def count(kind: TaskKind) -> Count:
            wanted = [task for task in tasks if task[0] == kind]
            return Count(due=len(wanted), done=len(finished.intersection(wanted)))

        return CrewProgress(
            crew=crews.get(crew, Crew(crew)),
            off=crew in work.off,
            kerbs=count("kerb"),
            piles=count("pile"),
            call_outs=count("call_out"),
            due_kerbs=[id for kind, id in tasks if kind == "kerb"],
            done_kerbs=[id for kind, id in tasks if kind == "kerb" and (kind, id) in finished],
            last_tick_at=last_tick.get(crew),
        )

    return Progress(
        plan_id=row.id,
        name=row.name,
        date=when,
        today=calendar.today(),
        day=day,
        time_zone=calendar.time_zone,
        crews=[of_crew(crew) for crew in in_crew_order({*due, *done, *work.off}, crews)],
        stops=[
            StopProgress(kind=kind, id=id, crew=crew, place=task.place, location=task.point,
                         done=(kind, id) in done_by_anyone)
            for crew, tasks in due.items()
            for (kind, id), task in tasks.items()
            if kind != "kerb"
        ],
        reports=_reports(session, lineage_id, when),
    )  # fmt: skip


def _ticks(
    session: Session, lineage_id: str, when: dt.date
) -> tuple[dict[str, set[TaskKey]], dict[str, dt.datetime]]:
    done: dict[str, set[TaskKey]] = defaultdict(set)
    last: dict[str, dt.datetime] = {}
    ticks = select(Tick.crew, Tick.kind, Tick.task, Tick.ticked_at, Tick.received_at)
    rows = session.execute(ticks.filter_by(lineage_id=lineage_id, date=when, done=True))
    for crew, kind, task, ticked, received in rows:
        done[crew].add((kind, task))
        moment = min(ticked, received)  # A phone's clock may be fast.
        last[crew] = max(moment, last.get(crew, moment))
    return done, last


def _reports(session: Session, lineage_id: str, when: dt.date) -> list[ReportPublic]:
    still_open = (CrewReport.date < when) & CrewReport.resolved_at.is_(None)
    reports = select(CrewReport).filter_by(lineage_id=lineage_id)
    reports = reports.where((CrewReport.date == when) | still_open)
    newest = reports.order_by(CrewReport.reported_at.desc(), CrewReport.id).limit(500)
    return [ReportPublic.of(row) for row in session.scalars(newest)]
