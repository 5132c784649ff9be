"""The machines' work for a screen: which kerb each pass sweeps, and what is left."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from app.views.layer import features, lines_of, simplified
from pipeline.directions.driving import side_passed
from pipeline.export.geojson import Json, route_feature
from pipeline.model.plan import Kerb, Line, Plan, Route
from pipeline.model.settings import Side

OVERVIEW_ZOOM = 15


def machine_kerbs(plan: Plan) -> dict[str, Kerb]:
    """By id, whether or not a machine gets to them."""
    return {kerb.id: kerb for kerb in plan.kerbs if kerb.service == "machine"}


def _legs(route: Route, kerbs: Mapping[str, Kerb]) -> Iterator[tuple[Side | None, int, int]]:
    """Each leg's first and last vertex, after the side that it sweeps: None with brooms up."""
    ends = [leg.vertex for leg in route.legs[1:]] + [len(route.line) - 1]
    for leg, end in zip(route.legs, ends, strict=False):
        kerb = next((kerbs[id] for id in leg.kerbs if id in kerbs), None)
        yield side_passed(kerb, route.line[leg.vertex : end + 1]) if kerb else None, leg.vertex, end


def passes(route: Route, kerbs: Mapping[str, Kerb]) -> list[Json]:
    """The trip as simplified lines, cut wherever the brooms move or change sides."""
    found: list[tuple[Side | None, Line]] = []
    for side, group in groupby(_legs(route, kerbs), lambda leg: leg[0]):
        run = list(group)
        if len(line := route.line[run[0][1] : run[-1][2] + 1]) > 1:
            found.append((side, line))
    shapes = simplified(lines_of([line for _, line in found]), OVERVIEW_ZOOM)
    return [
        {"side": side, "line": shape["coordinates"]}
        for (side, _), shape in zip(found, shapes, strict=True)
    ]


def with_sides(route: Route, kerbs: Mapping[str, Kerb]) -> Json:
    """The route's feature, with a `side` on each leg that sweeps."""
    feature = route_feature(route)
    for leg, (side, _, _) in zip(feature["properties"]["legs"], _legs(route, kerbs), strict=True):
        if side:
            leg["side"] = side
    return feature


def left_features(kerbs: list[Kerb]) -> list[Json]:
    """Kerbs that were meant for a machine, and that none sweeps."""
    shown = ("id", "street", "side", "metres")
    return features(
        simplified(lines_of([kerb.line for kerb in kerbs]), OVERVIEW_ZOOM),
        (
            {"kind": "left", "reason": kerb.reason or kerb.missed_reason}
            | {name: getattr(kerb, name) for name in shown}
            for kerb in kerbs
        ),
    )


def minutes_on_duty(trips: list[Route], plan: Plan) -> float:
    """From one day's first departure until the last tipping or refill is over."""
    if not trips:
        return 0
    last = max(trips, key=lambda trip: trip.trip)
    machine = plan.settings.for_zone(last.zone).machine
    standing = last.empties * machine.minutes_at_tip + last.refills * machine.minutes_at_water
    return last.end_minute + standing - min(trip.start_minute for trip in trips)
