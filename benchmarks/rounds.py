"""A foreman's round, beside driving to the middle of each beat and searching from there.

    python -m benchmarks.rounds MAP PLAN.geojson [--sweepers 15] [--start-time 07:00]

Meetings are replayed against the walks in the plan's file, with none of the planner's code.
The searcher visits the beats' middles in the shortest order. At each, he follows the beat's walk
from its nearest point, in the sweeper's direction and at his own speed, until he is within 30 m.
He is spared one-way streets while he searches, which flatters him.
"""

import argparse
import json
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Geod

from pipeline.api import load_plan
from pipeline.core.arrays import Floats
from pipeline.core.units import travel_metres
from pipeline.inspection.model import USUAL_KMH, Mode, RoundRequest
from pipeline.inspection.roads import roads_for
from pipeline.inspection.rounds import plan_round
from pipeline.inspection.stops import Kerbside, Ways
from pipeline.model.settings import minute_of_day
from pipeline.osm.reader import read_map
from pipeline.solvers.tsp import solve_atsp
from pipeline.streets.town import Town, build_town

SIGHT_METRES, VISIT_MINUTES, _STRIDE_METRES = 30, 5, 5
_GLOBE = Geod(ellps="WGS84")


def replay(document: dict[str, Any], beat: str) -> Floats:
    """Rows of minute, longitude and latitude, for a sweeper of usual pace on usual kerbs."""
    sweepers = document["settings"]["sweepers"]
    per_metre = {
        "sweep": sweepers["minutes_per_100m"] / 100,
        "walk": 0.06 / sweepers["walking_kmh"],
    }
    steps = [f for f in document["features"] if f["properties"]["kind"] == "step"]
    steps = [f for f in steps if f["properties"]["beat"] == beat]
    steps.sort(key=lambda step: step["properties"]["seq"])
    rows = [(float(minute_of_day(sweepers["start_time"])), *steps[0]["geometry"]["coordinates"][0])]
    for step in steps:
        for here, there in pairwise(step["geometry"]["coordinates"]):
            minutes = _GLOBE.inv(*here, *there)[2] * per_metre[step["properties"]["action"]]
            rows.append((rows[-1][0] + minutes, *there))
    return np.array(rows)


def _place(walk: Floats, minute: float) -> tuple[float, float]:
    lon, lat = (float(np.interp(minute, walk[:, 0], walk[:, axis])) for axis in (1, 2))
    return lon, lat


def search_from_middles(
    town: Town, walks: list[Floats], request: RoundRequest
) -> tuple[int, float, float]:
    """The sweepers found, and the minutes and metres that it took."""
    project, roads = town.network.projection.to_metres, roads_for(town, request.mode)
    tracks = []
    for walk in walks:
        xy = project(walk[:, 1:])
        along = np.r_[0, np.hypot(*np.diff(xy, axis=0).T).cumsum()]
        marks = np.arange(0, along[-1], _STRIDE_METRES)
        track = np.column_stack([np.interp(marks, along, axis) for axis in xy.T])
        tracks.append(np.roll(track, -np.hypot(*(track - track.mean(0)).T).argmin(), axis=0))
    kerbside = Kerbside(town.network, roads, np.concatenate(tracks)[::20])

    def between(places: list[Floats]) -> Floats:
        stops = kerbside.stops_near(np.array(places), 1000)
        rows, least = np.arange(len(stops.points)), np.full((len(places),) * 2, np.inf)
        metres = Ways(roads, stops).metres(rows[:, None], rows[None, :])
        np.minimum.at(least, (stops.points[:, None], stops.points[None, :]), metres)
        return least

    here, speed = project([request.start])[0], travel_metres(1.0, USUAL_KMH[request.mode])
    gaps = between([here, *(track[0] for track in tracks)])
    gaps[:, 0] = 0
    order = solve_atsp(gaps.astype(np.int64)).order
    start = minute_of_day(request.start_time or "")
    found, metres = 0, 0.0
    for index in order[1:]:
        walk, track = walks[index - 1], tracks[index - 1]
        metres += between([here, track[0]])[0, 1]
        for here in track:
            minute = start + metres / speed + found * VISIT_MINUTES
            gap = np.hypot(*(project([_place(walk, minute)])[0] - here))
            if minute <= walk[-1, 0] and gap <= SIGHT_METRES:
                found += 1
                break
            metres += _STRIDE_METRES
    return found, metres / speed + found * VISIT_MINUTES, metres


def main() -> None:
    """Prints a row for each way to travel and each method."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--sweepers", type=int, default=15)
    parser.add_argument("--start-time", default="07:00")
    given = parser.parse_args()
    plan, document = load_plan(given.plan), json.loads(given.plan.read_bytes())
    town = build_town(read_map(given.map), plan.settings)
    working = [beat for beat in plan.beats if 1 in beat.days]
    # Spread over the whole plan, which is harder than neighbours.
    beats = [working[k] for k in np.linspace(0, len(working) - 1, given.sweepers).astype(int)]
    walks = {beat.id: replay(document, beat.id) for beat in beats}
    print("| by | method | met | minutes | km | farthest from the sweeper, m | CPU s |")
    print("|---|---|--:|--:|--:|--:|--:|")
    modes: tuple[Mode, ...] = ("car", "bicycle", "foot")
    for mode in modes:
        request = RoundRequest(
            start=beats[0].steps[0].line[0],
            start_time=given.start_time,
            mode=mode,
            visit_minutes=VISIT_MINUTES,
            sweepers=tuple(beat.sweeper for beat in beats),
        )
        for goal, name in (("finish", "earliest finish"), ("distance", "least distance")):
            began = time.process_time()
            made = plan_round(town, plan, 1, request.model_copy(update={"goal": goal}))
            seconds, minutes = time.process_time() - began, made.end_minute - made.start_minute
            gaps = [
                _GLOBE.inv(*m.point, *_place(walks[m.beat], m.minute))[2] for m in made.meetings
            ]
            print(
                f"| {mode} | {name} | {len(gaps)} | {minutes:.0f} | {made.metres / 1000:.1f} "
                f"| {max(gaps, default=0):.1f} | {seconds:.2f} |"
            )
        found, minutes, metres = search_from_middles(town, list(walks.values()), request)
        print(
            f"| {mode} | middle, then search | {found} | {minutes:.0f} | {metres / 1000:.1f} | | |"
        )


if __name__ == "__main__":
    main()
