"""GPX 1.1 for a satnav: piles as waypoints, and a track for each trip and each beat."""

from xml.etree.ElementTree import Element

from pipeline.directions import words
from pipeline.export.job import ExportJob
from pipeline.export.markup import add, to_bytes
from pipeline.model.plan import Beat, Line, Point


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
    for route in job.plan.routes:
        _track(root, route.id, words.days(route.days, job.language), route.vehicle, route.line)
    for beat in job.plan.beats:
        _track(root, beat.id, words.days(beat.days, job.language), "beat", walk_line(beat))
    return to_bytes(root)


def walk_line(beat: Beat) -> Line:
    points: list[Point] = []
    for step in beat.steps:
        points += step.line[1:] if points and points[-1] == step.line[0] else step.line
    return tuple(points)


def _point(parent: Element, tag: str, point: Point) -> Element:
    return add(parent, tag, lat=f"{point[1]:.7f}", lon=f"{point[0]:.7f}")


def _track(root: Element, name: str, days: str, kind: str, line: Line) -> None:
    track = add(root, "trk")
    add(track, "name", name)
    add(track, "desc", days)
    add(track, "type", kind)
    segment = add(track, "trkseg")
    for point in line:
        _point(segment, "trkpt", point)
