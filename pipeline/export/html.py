"""A folium map in one file. It carries Leaflet and its own streets, so it needs no network."""

import json
from html import escape
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, Figure
from xstatic.pkg import leaflet

from pipeline.core.messages import say
from pipeline.directions import words
from pipeline.directions.streets import StreetMap
from pipeline.export.colours import beat_colours
from pipeline.export.job import ExportJob
from pipeline.model.plan import Beat, Kerb, Line, Route

_LAYERS = {
    "beats": True, "walks": True, "piles": True, "trucks": False, "machine": False,
    "unswept": False,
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
    chart = folium.Map(tiles=None, prefer_canvas=True, control_scale=True, font_size="14px")
    chart.default_js, chart.default_css, chart.glyphicons_css = [], [], ""
    only_vehicles = not job.plan.beats
    groups = {
        name: folium.FeatureGroup(job.say(f"layer_{name}"), show=show or only_vehicles)
        for name, show in _LAYERS.items()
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
    data = json.dumps(_data(job), separators=(",", ":")).replace("<", "\\u003c")
    page.html.add_child(_Verbatim(f'<script type="application/json" id="plan">{data}</script>'))
    layers = ",".join(f"{name}:{group.get_name()}" for name, group in groups.items())
    start = f'addEventListener("DOMContentLoaded",()=>drawPlan({chart.get_name()},{{{layers}}}));'
    page.script.add_child(_Verbatim(start))
    return page.render().replace("<html>", f'<html lang="{job.language}">', 1).encode()


def _data(job: ExportJob) -> dict[str, Any]:
    plan = job.plan
    pack = _Packer(job.whole.kerbs[0].line[0][0] if job.whole.kerbs else 0)
    colours = beat_colours(plan.beats)
    streets = StreetMap(job.whole.kerbs).stretches
    return {
        "title": job.title,
        "figures": job.say(
            "figures",
            sweepers=len(plan.sweepers),
            beats=len(plan.beats),
            piles=len(plan.piles),
            vehicles=len({route.crew for route in plan.routes}),
        ),
        "hint": job.say("click_hint"),
        "credit": job.say("credit"),
        "streets": [[street.street, pack(street.line)] for street in streets],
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
        "routes": [
            {"about": _about_route(job, route), "vehicle": route.vehicle, "line": pack(route.line)}
            for route in plan.routes
        ],
        "unswept": [
            [_why_unswept(job, kerb), kerb.side, pack(kerb.line)]
            for kerb in plan.kerbs
            if kerb.service == "none"
        ],
    }


def _about_beat(job: ExportJob, beat: Beat) -> list[str]:
    title = job.say("beat_title", id=beat.id)
    return [title, beat.zone, words.duration(beat.minutes), words.days(beat.days, job.language)]


def _about_route(job: ExportJob, route: Route) -> list[str]:
    return [
        f"{job.say(f'{route.vehicle}_title', id=route.crew)} · {job.say('trip', n=route.trip)}",
        words.distance(route.metres, job.language),
        f"{words.clock(route.start_minute)}–{words.clock(route.end_minute)}",
        words.days(route.days, job.language),
    ]


def _why_unswept(job: ExportJob, kerb: Kerb) -> str:
    return say(f"reason.{kerb.reason}", job.language) if kerb.reason else ""
