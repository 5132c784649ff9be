"""Replays a finished plan on the map, from its lines alone and apart from the code that made it."""

from pipeline.check.kerbs import kerb_faults
from pipeline.check.routes import route_faults
from pipeline.check.timetable import timetable_faults
from pipeline.check.walks import replay_walks
from pipeline.core.errors import CheckError
from pipeline.core.messages import Notice
from pipeline.model.plan import Plan
from pipeline.streets.town import Town


def find_faults(town: Town, plan: Plan, *, is_whole: bool = True) -> list[Notice]:
    """Part of a plan need list only the kerbs that it sweeps."""
    walks = replay_walks(town, plan)
    kerbs = kerb_faults(town, plan, walks.swept, is_whole=is_whole, shifts=walks.shifts)
    return [*walks.faults, *kerbs, *route_faults(town, plan, walks), *timetable_faults(town, plan)]


def check_plan(town: Town, plan: Plan) -> None:
    if faults := find_faults(town, plan):
        raise CheckError("check.failed", count=len(faults), first=faults[0].text())
