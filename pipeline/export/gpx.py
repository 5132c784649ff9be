"""GPX 1.1 for a satnav: a track for each trip and each beat, and waypoints for the piles and
for each place where a machine's driver must act."""

from xml.etree.ElementTree import Element

from pipeline.directions.places import Places
from pipeline.export.job import ExportJob
from pipeline.export.machines import cues
from pipeline.export.markup import add, to_bytes
from pipeline.export.thinning import thinned
from pipeline.model.plan import Beat, Line, Point, Route

# Garmin's names for symbols, which most other devices and apps know too.
_SYMBOLS = {
    "brooms_down": "Flag, Green", "brooms_up": "Flag, Red", "tip": "Truck Stop",
    "refill": "Drinking Water", "break": "Restaurant", "wait": "Parking Area",
}  # fmt: skip


def write(job: ExportJob) -> bytes:
    root = Element(
        "gpx", version="1.1", creator="Sweepplan", xmlns="http://www.topografix.com/GPX/1/1"
    )
    metadata = add(root, "metadata")
    add(metadata, "name", job.title)
    rights = add(metadata, "copyright", author="OpenStreetMap contributors")
    add(rights, "license", "https://opendatacommons.org/licenses/odbl/")
    for pile in job.plan.piles:
        waypoint = _point(root, "wpt", pile.point)
        add(waypoint, "name", pile.id)
        add(waypoint, "desc", pile.name)
    places = Places(job.whole, job.language)
    for route in job.plan.routes:
        for cue in cues(route, places):
            waypoint = _point(root, "wpt", cue.point)
            add(waypoint, "name", f"{job.say(f'cue_{cue.kind}')} {route.id}/{cue.number}")
            add(waypoint, "desc", cue.text)
            add(waypoint, "sym", _SYMBOLS[cue.kind])
            add(waypoint, "type", cue.kind)
    for route in job.plan.routes:
        _tracks(root, job, route, route.vehicle, route.line)
    for beat in job.plan.beats:
        _tracks(root, job, beat, "beat", walk_line(beat))
    return to_bytes(root)


def walk_line(beat: Beat) -> Line:
    """The steps of a beat as one line."""
    points: list[Point] = []
    for step in beat.steps:
        points += step.line[1:] if points and points[-1] == step.line[0] else step.line
    return tuple(points)


def _point(parent: Element, tag: str, point: Point) -> Element:
    return add(parent, tag, lat=f"{point[1]:.7f}", lon=f"{point[0]:.7f}")


def _tracks(root: Element, job: ExportJob, work: Beat | Route, kind: str, line: Line) -> None:
    parts = thinned(line, job.max_points) if job.max_points else [line]
    for count, part in enumerate(parts, 1):
        track = add(root, "trk")
        add(track, "name", work.id if len(parts) == 1 else f"{work.id} ({count}/{len(parts)})")
        add(track, "desc", job.days(work.days))
        add(track, "type", kind)
        segment = add(track, "trkseg")
        for point in part:
            _point(segment, "trkpt", point)
