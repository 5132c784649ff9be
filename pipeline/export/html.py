"""A folium map in one file. It carries Leaflet and its own streets, so it needs no network."""

import json
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, Figure
from xstatic.pkg import leaflet

from pipeline.core.messages import say
from pipeline.directions import words
from pipeline.directions.streets import StreetMap
from pipeline.export.captions import plan_figures, trip_figures, trip_title
from pipeline.export.colours import beat_colours, machine_colours
from pipeline.export.job import ExportJob
from pipeline.export.machines import is_left, stretches, territories
from pipeline.model.plan import Beat, Kerb, Line, Point, Route

# Whether each is switched on at first: beside beats, and without any.
_LAYERS = {
    "beats": (True, True), "walks": (True, True), "piles": (True, True), "trucks": (False, True),
    "sweeping": (False, True), "driving": (False, False), "halts": (False, True),
    "left": (False, True), "unswept": (False, False),
}  # fmt: skip
_HERE = Path(__file__).parent


class _Verbatim(Element):
    """Branca would run any other element's text, street names included, as a Jinja template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Packer:
    """Writes a line as millionths of a degree, latitude first, each point from the one before."""

    def __init__(self, longitude: float) -> None:
        self.west = longitude - 180  # keeps a town on the antimeridian in one piece

    def __call__(self, line: Line) -> list[int]:
        packed, last_x, last_y = [], 0, 0
        for longitude, latitude in line:
            x, y = round((self.west + (longitude - self.west) % 360) * 1e6), round(latitude * 1e6)
            packed += [y - last_y, x - last_x]
            last_x, last_y = x, y
        return packed


def write(job: ExportJob) -> bytes:
    chart = folium.Map(tiles=None, prefer_canvas=True, font_size="14px")
    chart.default_js, chart.default_css, chart.glyphicons_css = [], [], ""
    content = _data(job)
    groups = {
        name: folium.FeatureGroup(job.say(f"layer_{name}"), show=shown[not job.plan.beats])
        for name, shown in _LAYERS.items()
        if _has_content(name, content)
    }
    control = folium.LayerControl(collapsed=False)
    # Folium's random ids would make every export of the same plan differ.
    for name, element in {"plan": chart, "layers": control, **groups}.items():
        element._id = name
    for element in (*groups.values(), control):
        element.add_to(chart)

    page = chart.get_root()
    assert isinstance(page, Figure)
    page.title = escape(job.title)
    library = Path(leaflet.BASE_DIR)
    for tag, path in (
        ("style", library / "leaflet.css"),
        ("style", _HERE / "html_map.css"),
        ("script", library / "leaflet.js"),
        ("script", _HERE / "html_map.js"),
    ):
        page.header.add_child(_Verbatim(f"<{tag}>{path.read_text('utf-8')}</{tag}>"))
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    page.html.add_child(_Verbatim(f'<script type="application/json" id="plan">{data}</script>'))
    layers = ",".join(f"{name}:{group.get_name()}" for name, group in groups.items())
    start = f'addEventListener("DOMContentLoaded",()=>drawPlan({chart.get_name()},{{{layers}}}));'
    page.script.add_child(_Verbatim(start))
    return page.render().replace("<html>", f'<html lang="{job.language}">', 1).encode()


def _has_content(layer: str, content: dict[str, Any]) -> bool:
    if layer in ("sweeping", "driving"):
        return any(trip[layer] for trip in content["machines"])
    return bool(content["beats" if layer == "walks" else layer])


def _data(job: ExportJob) -> dict[str, Any]:
    plan = job.plan
    pack = _Packer(job.whole.kerbs[0].line[0][0] if job.whole.kerbs else 0)
    colours = beat_colours(plan.beats)
    colours |= machine_colours(territories(plan.routes), over_beats=bool(plan.beats))
    trips = [route for route in plan.routes if route.vehicle == "machine"]

    def why(kerb: Kerb) -> list[Any]:
        reason = say(f"reason.{kerb.reason or kerb.missed_reason}", job.language)
        return [reason, kerb.side, pack(kerb.line)]

    return {
        "title": job.title,
        "figures": plan_figures(job, plan),
        "miles": job.whole.settings.display.units == "us",
        "hint": job.say("click_hint"),
        "credit": job.say("credit"),
        "streets": [
            [each.street, pack(each.line)] for each in StreetMap(job.whole.kerbs).stretches
        ],
        "beats": [
            {
                "id": beat.id,
                "about": _about_beat(job, beat),
                "colour": colours[beat.id],
                "shape": [[pack(ring) for ring in polygon] for polygon in beat.shape],
                "steps": [[step.side, pack(step.line)] for step in beat.steps],
            }
            for beat in plan.beats
        ],
        "piles": [
            {
                "about": [job.say("pile_title", id=pile.id), pile.name]
                + ([job.say("stranded")] if pile.stranded else []),
                "stranded": pile.stranded,
                "at": pack((pile.point,)),
            }
            for pile in plan.piles
        ],
        "trucks": [
            {"about": _about_route(job, route), "line": pack(route.line)}
            for route in plan.routes
            if route.vehicle == "truck"
        ],
        "machines": [
            {
                "about": _about_route(job, route),
                "colour": colours[route.crew],
                "sweeping": [pack(line) for line in stretches(route, sweeping=True)],
                "driving": [pack(line) for line in stretches(route, sweeping=False)],
            }
            for route in trips
        ],
        "halts": [[about, pack((point,))] for point, about in _halts_by_place(job, trips).items()],
        "unswept": [why(k) for k in plan.kerbs if k.service == "none" and k.reason],
        "left": [why(k) for k in plan.kerbs if is_left(k)],
    }


def _about_beat(job: ExportJob, beat: Beat) -> list[str]:
    title = job.say("beat_title", id=beat.id)
    return [title, beat.zone, words.duration(beat.minutes), job.days(beat.days)]


def _about_route(job: ExportJob, route: Route) -> list[str]:
    return [trip_title(job, route), trip_figures(job, route), job.days(route.days)]


def _halts_by_place(job: ExportJob, trips: list[Route]) -> dict[Point, list[str]]:
    """A line for each thing done at a place, with the machines that do it."""
    crews: dict[Point, dict[str, dict[str, None]]] = {}
    for route in trips:
        for kind, point in _halts(route):
            crews.setdefault(point, {}).setdefault(kind, {})[route.crew] = None
    return {
        point: [f"{job.say(f'cue_{kind}')}: {', '.join(names)}" for kind, names in kinds.items()]
        for point, kinds in crews.items()
    }


def _halts(route: Route) -> Iterator[tuple[str, Point]]:
    yield from (("break", route.line[leg.vertex]) for leg in route.legs if leg.break_minutes)
    if route.empties:
        yield "tip", route.line[-1]
    if route.refills:
        yield "refill", route.line[-1]
