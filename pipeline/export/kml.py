"""KML 2.2 for Google Earth and phone map apps: folders of beats, walks, routes and piles."""

from html import escape
from xml.etree.ElementTree import Element

from pipeline.directions import words
from pipeline.directions.places import Places
from pipeline.export.colours import PALETTE, beat_colours, machine_colours
from pipeline.export.gpx import walk_line
from pipeline.export.job import ExportJob
from pipeline.export.machines import cues, stretches, territories
from pipeline.export.markup import add, to_bytes
from pipeline.export.tables import two_points
from pipeline.model.plan import Line, Shape

_VEHICLE_COLOURS = {"truck": "#111111", "machine": "#882255"}


def write(job: ExportJob) -> bytes:
    plan = job.plan
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    add(document, "name", job.title)
    add(document, "description", job.say("credit"))
    for colour in (*PALETTE, *_VEHICLE_COLOURS.values()):
        _style(document, colour)

    colours = beat_colours(plan.beats)
    areas, walks, routes, piles = (
        _folder(document, job.say(f"layer_{name}"))
        for name in ("beats", "walks", "routes", "piles")
    )
    for beat in plan.beats:
        days = job.days(beat.days)
        about = f"{beat.zone} · {words.duration(beat.minutes)} · {days}"
        _area(_placemark(areas, beat.id, about, colours[beat.id]), beat.shape)
        _line(_placemark(walks, beat.id, about, colours[beat.id]), walk_line(beat))
    for route in plan.routes:
        days = job.days(route.days)
        about = f"{route.zone} · {job.distance(route.metres)} · {days}"
        _line(_placemark(routes, route.id, about, _VEHICLE_COLOURS[route.vehicle]), route.line)
    for pile in plan.piles:
        _coordinates(add(_placemark(piles, pile.id, pile.name), "Point"), (pile.point,))
    for folder in (areas, walks, routes, piles, *_machine_folders(document, job)):
        if folder.find("Placemark") is None:
            document.remove(folder)
    return to_bytes(root)


def _machine_folders(document: Element, job: ExportJob) -> tuple[Element, Element]:
    """What is swept, over the whole trips, and where the driver must act."""
    sweeping, marks = (_folder(document, job.say(f"layer_{n}")) for n in ("sweeping", "cues"))
    colours = machine_colours(territories(job.plan.routes), over_beats=False)
    places = Places(job.whole, job.language)
    for route in job.plan.routes:
        if lines := stretches(route, sweeping=True):
            placemark = _placemark(sweeping, route.id, job.days(route.days), colours[route.crew])
            parts = add(placemark, "MultiGeometry")
            for line in lines:
                _line(parts, line)
        for cue in cues(route, places):
            name = f"{job.say(f'cue_{cue.kind}')} {route.id}/{cue.number}"
            _coordinates(add(_placemark(marks, name, cue.text), "Point"), (cue.point,))
    return sweeping, marks


def _style(document: Element, colour: str) -> None:
    blue_green_red = colour[5:7] + colour[3:5] + colour[1:3]
    style = add(document, "Style", id=f"c{colour[1:]}")
    line = add(style, "LineStyle")
    add(line, "color", f"ff{blue_green_red}")
    add(line, "width", "3")
    area = add(style, "PolyStyle")
    add(area, "color", f"55{blue_green_red}")
    add(area, "outline", "0")


def _folder(document: Element, name: str) -> Element:
    folder = add(document, "Folder")
    add(folder, "name", name)
    return folder


def _placemark(folder: Element, name: str, about: str, colour: str | None = None) -> Element:
    placemark = add(folder, "Placemark")
    add(placemark, "name", name)
    add(placemark, "description", escape(about, quote=False))  # viewers show it as HTML
    if colour:
        add(placemark, "styleUrl", f"#c{colour[1:]}")
    return placemark


def _coordinates(parent: Element, line: Line) -> None:
    add(parent, "coordinates", " ".join(f"{x:.7f},{y:.7f}" for x, y in line))


def _line(placemark: Element, line: Line) -> None:
    string = add(placemark, "LineString")
    add(string, "tessellate", "1")
    _coordinates(string, two_points(line))


def _area(placemark: Element, shape: Shape) -> None:
    parts = add(placemark, "MultiGeometry")
    for rings in shape:
        polygon = add(parts, "Polygon")
        for index, ring in enumerate(rings):
            boundary = add(polygon, "innerBoundaryIs" if index else "outerBoundaryIs")
            _coordinates(add(boundary, "LinearRing"), ring)
