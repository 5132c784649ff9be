"""What there is to tick off: kerbs to sweep, piles to collect and call-outs to make."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TypeAlias

from app.crews.day import WorkDay
from app.models.crews import TaskKind
from pipeline.directions.work import crews_of
from pipeline.model.plan import Line, Point

TaskKey: TypeAlias = tuple[TaskKind, str]


@dataclass(frozen=True, slots=True)
class Task:
    """What the record keeps of a task besides its id."""

    person: str | None
    zone: str | None
    place: str | None
    point: Point
    side: str | None = None
    metres: float | None = None


def tasks_by_crew(work: WorkDay, day: int | None) -> dict[str, dict[TaskKey, Task]]:
    plan, crews = work.plan, crews_of(work.plan)
    kerbs = {kerb.id: kerb for kerb in plan.kerbs}
    piles = {pile.id: pile for pile in plan.piles}
    beats = [beat for beat in plan.beats if day in beat.days]
    routes = [route for route in plan.routes if day in route.days]
    swept = [(beat.sweeper, k) for beat in beats for step in beat.steps for k in step.kerbs]
    swept += [(route.crew, k) for route in routes for leg in route.legs for k in leg.kerbs]

    tasks: dict[str, dict[TaskKey, Task]] = defaultdict(dict)
    for crew, kerb in ((crew, kerbs[kerb_id]) for crew, kerb_id in swept):
        name = crews[crew].name if crew in crews else None
        middle = _middle(kerb.line)
        task = Task(name, kerb.zone, kerb.street, middle, kerb.side, kerb.metres)
        tasks[crew]["kerb", kerb.id] = task
    for route in routes:
        for pile in (piles[pile_id] for pile_id in route.piles):
            tasks[route.crew]["pile", pile.id] = Task(None, pile.zone, pile.name, pile.point)
    for visit in work.call_outs:
        tasks[visit.crew]["call_out", visit.id] = Task(None, None, visit.note or None, visit.point)
    return dict(tasks)


def _middle(line: Line) -> Point:
    (x0, y0), (x1, y1) = line[(len(line) - 1) // 2], line[len(line) // 2]
    return round((x0 + x1) / 2, 7), round((y0 + y1) / 2, 7)
