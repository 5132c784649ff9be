"""Which blocks were swept on the working days before a date."""

import datetime as dt
from collections import defaultdict

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.calendar import Calendar
from app.crews.day_state import DayState
from app.crews.publishing import calendar_row
from app.models import DayRow, PlanRow, Tick
from pipeline.dispatch.priority import PastDay, due_blocks

_DAYS_REMEMBERED = 21


def history_before(session: Session, version: PlanRow, when: dt.date) -> list[PastDay]:
    """A sweeper who ticked anything that day is taken at their word, the others at the plan's."""
    plan, stored = load_plan(version), calendar_row(session, version.lineage_id)
    calendar = Calendar.of(stored)
    first = max(
        when - dt.timedelta(_DAYS_REMEMBERED), calendar.local(stored.first_published_at).date()
    )
    days = select(DayRow.date, DayRow.state).filter_by(lineage_id=version.lineage_id)
    states = {
        date: DayState.model_validate(state)
        for date, state in session.execute(days.where(DayRow.date.between(first, when)))
    }
    block_of = {kerb.id: kerb.block for kerb in plan.kerbs if kerb.block}
    sweeper_of = {beat.id: beat.sweeper for beat in plan.beats}
    history = []
    for date in (first + dt.timedelta(n) for n in range((when - first).days)):
        if (day := calendar.day_of(date)) is None:
            continue
        state = states.get(date, DayState())
        swept: dict[str, set[str]] = defaultdict(set)
        if staffing := state.staffing_for(version):
            for beat, blocks in staffing.blocks.items():
                swept[sweeper_of[beat]].update(blocks)
        else:
            # Block ids come from the map, so most of an earlier version's are still known.
            left = state.replanned.staffing.unswept if state.replanned else ()
            for beat, blocks in due_blocks(plan, day).items():
                swept[sweeper_of[beat]] |= {*blocks} - {each.block for each in left}
        ticks = select(Tick.crew, Tick.task).filter_by(
            lineage_id=version.lineage_id, date=date, kind="kerb", done=True
        )
        ticked: dict[str, set[str]] = defaultdict(set)
        for crew, kerb in session.execute(ticks):
            if kerb in block_of:
                ticked[crew].add(block_of[kerb])
        # Today is not over, so what is not yet ticked may still be swept.
        said = swept | ticked if date < calendar.today() else swept
        history.append(PastDay(day, set().union(*said.values())))
    return history
