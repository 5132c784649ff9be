"""Loads a plan's streets and solvers while the foreman is still ticking names."""

from importlib import import_module

from app.caches import load_plan, load_town
from app.database import Database
from app.models import PlanRow


def warm_up(database: Database, plan_id: str) -> None:
    with database.session() as session:
        if (row := session.get(PlanRow, plan_id)) is None:
            return
        settings = load_plan(row).settings
        town = load_town(row.map, settings)
    town.driving(settings.trucks)
    import_module("pipeline.dispatch.short_day")
