"""What GPS shows of a published plan: kerb by kerb, for an address, and over a period."""

import datetime as dt
from typing import Annotated, Any, Literal, TypeAlias

from fastapi import APIRouter, Depends, Query, Response
from pydantic import BaseModel, Field

from app.api.crew_deps import Day
from app.api.deps import LanguageDep, PlanDep, Planner, SessionDep
from app.api.downloads import BINARY, download
from app.api.foreman import LONGEST_PERIOD
from app.api.schemas import Body, NoticePublic
from app.caches import load_plan, load_town
from app.crews.publishing import calendar_of, live_version, version_on
from app.dispatch.day import Day as DispatchDay
from app.problems import Problem
from app.tracking.day import KerbResult, judge, kerb_results
from app.tracking.results import bring_up_to_date, followed_on
from pipeline.core.messages import Language
from pipeline.directions.compass import heading_out
from pipeline.directions.streets import StreetMap
from pipeline.export.formats import FORMATS
from pipeline.model.plan import Kerb, Line
from pipeline.tracking.evidence import remarks_on
from pipeline.tracking.speeds import MeasuredSpeed, measured_speeds, with_speeds

router = APIRouter(prefix="/plans/{plan_id}", tags=["gps"])

_PATIENCE_SECONDS = 2
_MOST_KERBS = 400
_SPEED_DATES = 10


class Coverage(BaseModel):
    date: dt.date
    vehicles: list[str] = Field(description="Those with a trace on that date.")
    pending: int = Field(description="Traces still to be matched. Ask again for the rest.")
    kerbs: list[KerbResult] = Field(description="Those that were due, or that a trace swept.")
    notices: list[NoticePublic]


class KerbAtAddress(BaseModel):
    id: str
    line: Line
    side: str = Field(description="Of the street: `n`, `e`, `s` or `w`.")
    between: tuple[str | None, str | None] = Field(description="The cross streets.")
    result: KerbResult | None = Field(description="Null if it was neither due nor swept.")


class AddressAnswer(BaseModel):
    street: str
    placed: bool = Field(
        description="By the map's house numbers. If not, all the street is listed."
    )
    kerbs: list[KerbAtAddress]


class MakeUpOrder(Body):
    date: Day = Field(description="On which the kerbs were missed.")
    how: Literal["route", "next_day"] = Field(
        description="A spare machine's route from now, or the next working day's shifts.",
        examples=["route"],
    )


class MadeUp(BaseModel):
    id: str
    date: dt.date
    kerbs: int = Field(description="That will be swept then.")
    crews: list[str] = Field(description="Whose routes are new or have changed.")
    left: list[str] = Field(description="Kerbs that no machine can get to.")


class Speeds(BaseModel):
    items: list[MeasuredSpeed]
    settings: dict[str, Any] = Field(description="The live version's, with the speeds measured.")


def _period(
    row: PlanDep,
    session: SessionDep,
    first: Annotated[Day | None, Query(alias="from", description="30 days before `to`.")] = None,
    last: Annotated[Day | None, Query(alias="to", description="By default today.")] = None,
) -> tuple[dt.date, dt.date]:
    last = last or calendar_of(session, row.lineage_id).today()
    first = first or last - dt.timedelta(30)
    if not 0 <= (last - first).days < LONGEST_PERIOD:
        raise Problem(422, "crew.bad_period", days=LONGEST_PERIOD)
    return first, last


Dates: TypeAlias = Annotated[tuple[dt.date, dt.date], Depends(_period)]


@router.get("/coverage")
def read_coverage(
    row: PlanDep, session: SessionDep, language: LanguageDep, date: Day | None = None
) -> Coverage:
    """Each kerb's result on a date, by default today. It holds no positions."""
    lineage_id, calendar = row.lineage_id, calendar_of(session, row.lineage_id)
    when = date or calendar.today()
    pending = bring_up_to_date(session, lineage_id, when, _PATIENCE_SECONDS)
    followed = judge(session, version_on(session, lineage_id, when), calendar, when).followed
    return Coverage(
        date=when,
        vehicles=[each.vehicle for each in followed],
        pending=pending,
        kerbs=kerb_results(session, lineage_id, when),
        notices=[NoticePublic.of(notice, language) for notice in remarks_on(followed)],
    )


@router.get("/coverage/address")
def read_address_coverage(
    row: PlanDep,
    session: SessionDep,
    q: Annotated[str, Query(min_length=1, max_length=200, examples=["12 Oak St"])],
    date: Day | None = None,
) -> AddressAnswer:
    """Whether an address was swept on a date, by default today. `/trace` has the positions."""
    from pipeline.schedule.addresses import find_address

    when = date or calendar_of(session, row.lineage_id).today()
    version = version_on(session, row.lineage_id, when)
    plan = load_plan(version)
    if (address := find_address(load_town(version.map, plan.settings), q)) is None:
        raise Problem(404, "gps.no_such_street", address=q)
    bring_up_to_date(session, row.lineage_id, when)
    results = {each.id: each for each in kerb_results(session, row.lineage_id, when)}
    streets = StreetMap(plan.kerbs)
    kerbs = [
        KerbAtAddress(
            id=kerb.id,
            line=kerb.line,
            side=_compass_side(kerb),
            between=(
                streets.crossing(kerb.line[::-1], kerb.street),
                streets.crossing(kerb.line, kerb.street),
            ),
            result=results.get(kerb.id),
        )
        for kerb in filter(None, map(streets.kerbs.get, address.kerbs))
    ]
    return AddressAnswer(street=address.street, placed=address.is_placed, kerbs=kerbs[:_MOST_KERBS])


def _compass_side(kerb: Kerb) -> str:
    along = heading_out((kerb.line[0], kerb.line[-1]))
    return "nesw"[round(along / 90 + (1 if kerb.side == "right" else -1)) % 4]


@router.post("/make-ups", status_code=201)
def make_up_missed(user: Planner, row: PlanDep, given: MakeUpOrder, session: SessionDep) -> MadeUp:
    """Route the machine kerbs that were missed on a date, and that are not yet being made up."""
    lineage_id, calendar = row.lineage_id, calendar_of(session, row.lineage_id)
    bring_up_to_date(session, lineage_id, given.date)
    kerbs = [k.id for k in kerb_results(session, lineage_id, given.date) if k.can_make_up]
    today, is_now = calendar.today(), given.how == "route"
    day = DispatchDay(session, lineage_id, today if is_now else calendar.next_working_day(today))
    order = day.make_up(user.name, given.date, kerbs, now=is_now)
    return MadeUp(
        id=order.id,
        date=day.date,
        kerbs=len(order.kerbs) - len(order.work.left),
        crews=list(dict.fromkeys(route.crew for route in order.work.routes)),
        left=list(order.work.left),
    )


@router.delete("/make-ups", status_code=204)
def withdraw_make_ups(user: Planner, row: PlanDep, session: SessionDep, date: Day, on: Day) -> None:
    """Take back what was missed on `date` from the work of the date `on`."""
    DispatchDay(session, row.lineage_id, on).withdraw_make_ups(user.name, date)


@router.get("/coverage/speeds")
def read_speeds(row: PlanDep, session: SessionDep, dates: Dates) -> Speeds:
    """The machines' real speeds, over the period's last ten dates that have traces."""
    from app.tracking.period import traced_dates

    plan, passages = load_plan(live_version(session, row.lineage_id)), []
    for when in traced_dates(session, row.lineage_id, *dates)[-_SPEED_DATES:]:
        bring_up_to_date(session, row.lineage_id, when)
        followed = followed_on(session, row.lineage_id, when)
        passages += [p for each in followed if not each.on_foot for p in each.passages]
    speeds = measured_speeds(plan, passages)
    return Speeds(items=speeds, settings=with_speeds(plan.settings, speeds))


@router.get("/coverage/report/{format}", response_class=Response, responses=BINARY)
def export_coverage(
    row: PlanDep,
    format: Literal["pdf", "xlsx"],
    session: SessionDep,
    dates: Dates,
    accepted: LanguageDep,
    language: Annotated[Language | None, Query(description="Overrides Accept-Language.")] = None,
) -> Response:
    """Kerb planned and swept, and loads tipped, by month and zone, in the plan's units."""
    from app.tracking.period import period_of
    from pipeline.export.period_report import write_pdf, write_workbook

    period = period_of(session, live_version(session, row.lineage_id), *dates)
    content = (write_pdf if format == "pdf" else write_workbook)(period, language or accepted)
    stem = f"{row.name} GPS {dates[0]} {dates[1]}"
    return download(content, FORMATS[format].media_type, stem, FORMATS[format].suffix)
