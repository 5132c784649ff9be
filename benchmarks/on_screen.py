"""How soon a city's plan is on screen, and how smoothly its map pans.

Exits 1 unless the plan shows within 5 s and 95% of the frames while panning take at most 50 ms.
"""

import argparse
import statistics
import sys
import time
from itertools import pairwise
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.references import SHARED
from benchmarks.workbench import running_site
from pipeline.export.geojson import read_plan

MOST_SECONDS, MOST_FRAME_MS = 5, 50
_BEATS_CANVAS, _STREETS_CANVAS = "5", "10"

_IS_PAINTED = """(layers) => layers.every((zIndex) => {
  const canvas = [...document.querySelectorAll("canvas")].find((c) => c.style.zIndex === zIndex);
  if (!canvas) return false;
  const thumbnail = new OffscreenCanvas(64, 64).getContext("2d");
  thumbnail.drawImage(canvas, 0, 0, 64, 64);
  return thumbnail.getImageData(0, 0, 64, 64).data.some(Boolean);
})"""
_TIME_FRAMES = """() => {
  window.frameTimes = [];
  const note = (time) => frameTimes.push(time) && requestAnimationFrame(note);
  requestAnimationFrame(note);
}"""
_LAST_ANSWER_MS = "Math.max(...performance.getEntries().map((e) => e.responseEnd ?? 0))"
_BYTES_RECEIVED = "performance.getEntries().reduce((sum, e) => sum + (e.transferSize ?? 0), 0)"


def seconds_to_show(page: Page, address: str) -> float:
    started = time.perf_counter()
    page.goto(address, wait_until="commit")
    page.wait_for_selector(".tiles")
    page.wait_for_function(_IS_PAINTED, arg=[_BEATS_CANVAS, _STREETS_CANVAS], polling=100)
    return time.perf_counter() - started


def seconds_to_load_all(page: Page) -> float:
    """From opening the page to its last answer, which from close by is the walks."""
    page.wait_for_load_state("networkidle")
    return float(page.evaluate(_LAST_ANSWER_MS)) / 1000


def frames_while_panning(page: Page) -> list[float]:
    """Milliseconds, over eight drags with the repainting and loading that follow each."""
    page.evaluate(_TIME_FRAMES)
    for east, south in [(300, 0), (0, 250), (-300, 0), (0, -250)] * 2:
        page.mouse.move(900, 480)
        page.mouse.down()
        page.mouse.move(900 + east, 480 + south, steps=40)
        page.mouse.up()
        page.wait_for_timeout(200)
    times: list[float] = page.evaluate("frameTimes")
    return [after - before for before, after in pairwise(times)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--map", type=Path, default=SHARED / "maps/it-milan-large.osm.pbf")
    parser.add_argument("--plan", type=Path, help="that map's plan.geojson, to save making it")
    args = parser.parse_args()

    failed = False
    with running_site() as site:
        map_id = site.upload(args.map)
        if args.plan:
            plan_id = site.store(map_id, read_plan(args.plan.read_bytes()))
        else:
            plan_id = site.plan(map_id, effort="quick")
        overview = site.api.get(f"/plans/{plan_id}/overview").json()["features"]
        piles = [
            f["geometry"]["coordinates"] for f in overview if f["properties"]["kind"] == "pile"
        ]
        lon, lat = map(statistics.median, zip(*piles, strict=True))
        summary = site.api.get(f"/plans/{plan_id}").json()["summary"]
        print(f"{summary['beats']} beats, {len(piles)} piles, {summary['manual_km']:.0f} km\n")
        print("| view | on screen s | all detail s | MB | median frame ms | p95 ms | slowest ms |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for view, zoom in (("whole plan", None), ("a district", 14.5), ("a few streets", 16.5)):
            address = f"{site.url}/#/plans/{plan_id}" + (f"?at={lon},{lat},{zoom}" if zoom else "")
            with site.browser() as page:
                seconds = seconds_to_show(page, address)
                loaded = max(seconds, seconds_to_load_all(page))
                megabytes = page.evaluate(_BYTES_RECEIVED) / 1e6
                frames = frames_while_panning(page)
            p95 = statistics.quantiles(frames, n=20)[-1]
            print(
                f"| {view} | {seconds:.1f} | {loaded:.1f} | {megabytes:.1f} "
                f"| {statistics.median(frames):.0f} | {p95:.0f} | {max(frames):.0f} |",
                flush=True,
            )
            failed |= seconds > MOST_SECONDS or round(p95) > MOST_FRAME_MS
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
