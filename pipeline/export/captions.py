"""The short descriptions that several formats give of a plan and of a trip."""

from pipeline.directions import words
from pipeline.export.job import ExportJob
from pipeline.export.machines import is_by_machine, metres_with_brooms_down
from pipeline.model.plan import Plan, Route


def plan_figures(job: ExportJob, part: Plan) -> str:
    """One line of counts for `part`, which may be a zone of the job's plan."""
    vehicles = len({route.crew for route in part.routes})
    if is_by_machine(part):
        swept = {kerb for route in part.routes for leg in route.legs for kerb in leg.kerbs}
        metres = sum(kerb.metres for kerb in part.kerbs if kerb.id in swept)
        length = job.distance(metres)
        return job.say("machine_figures", machines=vehicles, distance=length)
    counts = {"sweepers": len(part.sweepers), "beats": len(part.beats), "piles": len(part.piles)}
    return job.say("figures", vehicles=vehicles, **counts)


def trip_title(job: ExportJob, route: Route) -> str:
    """Such as "Truck T1 · Trip 2"."""
    return f"{job.say(f'{route.vehicle}_title', id=route.crew)} · {job.say('trip', n=route.trip)}"


def trip_figures(job: ExportJob, route: Route) -> str:
    """Its hours, its length, and what it collects or sweeps."""
    figures = [
        f"{words.clock(route.start_minute)}–{words.clock(route.end_minute)}",
        job.distance(route.metres),
    ]
    if route.stops:
        figures.append(job.say("pile_count", n=len(route.stops)))
    if swept := metres_with_brooms_down(route):
        figures.append(job.say("swept", distance=job.distance(swept)))
    return " · ".join(figures)
