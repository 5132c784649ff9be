"""How soon a real server stops a cancelled plan, and resumes one after it was killed.

Exits 1 unless every cancel takes under 2 s and every resumption under a minute.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import psutil

SWEEPPLAN = [sys.executable, "-m", "app.cli"]


def seconds_until(condition: Callable[[], object], since: float | None = None) -> float:
    since = since or time.monotonic()
    while not condition():
        if time.monotonic() - since > 300:
            raise TimeoutError
        time.sleep(0.02)
    return time.monotonic() - since


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@contextmanager
def serving(token: str) -> Iterator[tuple[psutil.Popen, httpx.Client]]:
    command = [*SWEEPPLAN, "serve", "--port", "0"]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout is not None
        url = re.findall(r"http\S+", server.stdout.readline())[0]
        headers = {"Authorization": f"Bearer {token}"}
        try:
            with httpx.Client(
                base_url=f"{url}/api/v1", headers=headers, timeout=60, trust_env=False
            ) as client:
                yield server, client
        finally:
            with suppress(psutil.NoSuchProcess):
                server.terminate()


def start_solving(client: httpx.Client, map_id: str) -> str:
    created = client.post("/plans", json={"map_id": map_id, "effort": "thorough"})
    path = f"/plans/{created.raise_for_status().json()['id']}"
    seconds_until(lambda: client.get(path).json()["progress"]["stage"] == "beats")
    time.sleep(3)  # for the solver's own processes to start
    return path


def time_cancel(server: psutil.Popen, client: httpx.Client, map_id: str) -> tuple[float, int]:
    path = start_solving(client, map_id)
    solvers, asked = server.children(recursive=True), time.monotonic()
    client.post(f"{path}/cancel").raise_for_status()
    return seconds_until(lambda: not any(map(is_alive, solvers)), asked), len(solvers)


def measure(map_file: Path, trials: int) -> bool:
    token = subprocess.check_output([*SWEEPPLAN, "token", "benchmark"], text=True).strip()
    with serving(token) as (server, client):
        map_id = client.post("/maps", files={"file": map_file.read_bytes()}).json()["id"]
        seconds_until(lambda: client.get(f"/maps/{map_id}").json()["status"] == "ready")
        slowest, processes = max(time_cancel(server, client, map_id) for _ in range(trials))
        print(f"cancel: {processes} processes gone in {slowest:.2f} s (slowest of {trials})")
        path = start_solving(client, map_id)
        server.kill()
        killed = time.monotonic()
    with serving(token) as (server, client):
        resumed = seconds_until(server.children, killed)
        client.post(f"{path}/cancel").raise_for_status()
    print(f"kill and restart: solving again after {resumed:.1f} s")
    return slowest < 2 and resumed < 60


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path, help="One that takes a minute or more to plan.")
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--database-url", default="", help="An empty PostgreSQL database.")
    args = parser.parse_args()
    with TemporaryDirectory() as folder:
        os.environ.update(
            SWEEPPLAN_DATA_DIR=folder,
            SWEEPPLAN_DATABASE_URL=args.database_url,
            SWEEPPLAN_LOG_LEVEL="error",
        )
        return int(not measure(args.map, args.trials))


if __name__ == "__main__":
    sys.exit(main())
