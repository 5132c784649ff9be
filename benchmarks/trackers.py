"""200 simulated trackers on a real `sweepplan serve`, which is killed while they report.

Each reports every 5 s over a new connection, and a foreman watches. Exits 1 on any error before the
kill, if p95 reaches 200 ms, or if a position that was acknowledged is not in the database.
"""

import argparse
import asyncio
import random
import statistics
import sys
import time
from contextlib import closing, suppress
from dataclasses import dataclass, field
from urllib.parse import urlencode, urlsplit

import psutil
from sqlalchemy import select

from app.config import Config
from app.models import Position
from app.schema import open_database
from benchmarks.references import SHARED
from benchmarks.simulated_traces import Driver, simulate
from benchmarks.workbench import Site, running_site
from pipeline.core.arrays import Floats
from pipeline.export.geojson import read_plan

INTERVAL, FOREMAN_INTERVAL, MOST_P95_MS = 5, 10, 200


@dataclass
class Tally:
    milliseconds: list[float] = field(default_factory=list)
    acknowledged: set[tuple[str, int]] = field(default_factory=set)
    errors: int = 0
    is_killed: bool = False


async def tracker(site: Site, vehicle: str, key: str, points: Floats, tally: Tally) -> None:
    address = urlsplit(site.url)
    await asyncio.sleep(random.Random(vehicle).uniform(0, INTERVAL))
    for lon, lat in points.tolist():
        if tally.is_killed:
            return
        second, started, answer = int(time.time()), time.perf_counter(), b""
        query = urlencode({"id": key, "timestamp": second, "lat": lat, "lon": lon})
        with suppress(OSError):
            reader, writer = await asyncio.open_connection(address.hostname, address.port)
            with closing(writer):
                head = f"Host: {address.netloc}\r\nContent-Length: 0\r\nConnection: close"
                writer.write(f"POST /api/v1/osmand?{query} HTTP/1.1\r\n{head}\r\n\r\n".encode())
                answer = await reader.readline()
        taken = time.perf_counter() - started
        if answer.startswith(b"HTTP/1.1 200"):
            tally.acknowledged.add((vehicle, second))
            tally.milliseconds.append(1000 * taken)
        else:
            tally.errors += not tally.is_killed
        await asyncio.sleep(INTERVAL - taken)


async def crowd(site: Site, path: str, keys: dict[str, str], points: Floats, seconds: int) -> Tally:
    tally, stride = Tally(), len(points) // (2 * len(keys))
    reporting = asyncio.gather(
        *(tracker(site, *each, points[n * stride :], tally) for n, each in enumerate(keys.items()))
    )
    for _ in range(seconds // FOREMAN_INTERVAL):
        views = (asyncio.to_thread(site.api.get, f"{path}/{v}") for v in ("coverage", "vehicles"))
        answers, _ = await asyncio.gather(asyncio.gather(*views), asyncio.sleep(FOREMAN_INTERVAL))
        tally.errors += sum(answer.status_code != 200 for answer in answers)
    tally.is_killed = True
    for process in psutil.Process().children(recursive=True):
        process.kill()
    await reporting
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trackers", type=int, default=200)
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument("--database-url", help="an empty PostgreSQL database; default: SQLite")
    args = parser.parse_args()
    with running_site(database_url=args.database_url) as site:
        map_id = site.upload(SHARED / "maps/boulevard-200.osm")
        settings = {"streets": {"service": "machine"}}
        path = f"/plans/{site.plan(map_id, effort='quick', settings=settings)}"
        site.api.post(f"{path}/publish").raise_for_status()
        plan = read_plan(site.api.get(f"{path}/export/geojson").content)
        points = max(simulate(plan, Driver(interval=INTERVAL))[0], key=len).points
        keys = {
            name: site.api.post(f"{path}/trackers", json={"vehicle": name}).json()["key"]
            for name in (f"V{n}" for n in range(args.trackers))
        }
        tally = asyncio.run(crowd(site, path, keys, points, args.seconds))
        config = Config(data_dir=site.folder, database_url=args.database_url)
        with closing(open_database(config)) as database, database.session() as session:
            stored = set(map(tuple, session.execute(select(Position.vehicle, Position.second))))
    lost, cuts = len(tally.acknowledged - stored), statistics.quantiles(tally.milliseconds, n=100)
    print(
        f"{len(tally.acknowledged)} positions acknowledged, {lost} lost, {tally.errors} errors; "
        f"p50 {cuts[49]:.0f} ms, p95 {cuts[94]:.0f} ms, slowest {max(tally.milliseconds):.0f} ms"
    )
    return int(bool(lost or tally.errors) or cuts[94] >= MOST_P95_MS)


if __name__ == "__main__":
    sys.exit(main())
