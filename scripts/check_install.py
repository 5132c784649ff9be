"""Install Sweepplan into a new environment outside the checkout, then plan and serve from it.

Usage: python scripts/check_install.py WHEEL_OR_GIT_URL
"""

import json
import os
import re
import subprocess
import sys
import time
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

CONSTRAINTS = Path(__file__).resolve().parents[1] / "constraints.txt"
PAGES = [
    "/",
    "/docs",
    "/openapi.json",
    "/static/leaflet/leaflet.js",
    "/static/shared/api.js",
    "/static/swagger-ui/swagger-ui-bundle.js",
]


def require(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(f"check_install: {failure}")


def install(requirement: str) -> str:
    venv.create("venv", symlinks=True)
    uv = [sys.executable, "-m", "uv", "pip", "install", "--python", "venv/bin/python", "--quiet"]
    subprocess.run([*uv, "--constraint", str(CONSTRAINTS), requirement], check=True)
    return str(Path("venv/bin/sweepplan").absolute())


def check_plan(sweepplan: str) -> None:
    subprocess.run([sweepplan, "sample", "--out", "town.osm"], check=True)
    subprocess.run([sweepplan, "plan", "town.osm", "--effort", "quick", "--out", "out"], check=True)
    plan = json.loads(Path("out/plan.geojson").read_bytes())
    kinds = {feature["properties"]["kind"] for feature in plan["features"]}
    require(kinds >= {"kerb", "beat", "step", "pile", "route"}, f"the plan has only {kinds}")
    require(b"leaflet" in Path("out/map.html").read_bytes(), "map.html has no map")


def wait_until_ready(client: httpx.Client, created: httpx.Response) -> str:
    path = f"{created.url.path}/{created.raise_for_status().json()['id']}"
    deadline = time.monotonic() + 180
    while (answer := client.get(path).raise_for_status().json())["status"] != "ready":
        require(answer["status"] != "failed" and time.monotonic() < deadline, f"{path}: {answer}")
        time.sleep(0.5)
    return str(answer["id"])


def check_service(client: httpx.Client) -> None:
    for page in PAGES:
        client.get(page).raise_for_status()
    upload = client.post("/api/v1/maps", files={"file": Path("town.osm").read_bytes()})
    request = {"map_id": wait_until_ready(client, upload), "effort": "quick"}
    plan_id = wait_until_ready(client, client.post("/api/v1/plans", json=request))
    export = f"/api/v1/plans/{plan_id}/export"
    served = client.get(f"{export}/geojson").raise_for_status().json()
    require(served == json.loads(Path("out/plan.geojson").read_bytes()), "the two plans differ")
    for name in ("pdf", "gpkg", "shp", "gpx", "kml", "osm", "csv", "xlsx", "html"):
        client.get(f"{export}/{name}").raise_for_status()


def check_serve(sweepplan: str) -> None:
    token = subprocess.check_output([sweepplan, "token", "check"], text=True).strip()
    command = [sweepplan, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            url = re.findall(r"http\S+", server.stdout.readline())
            require(url, "serve printed no address")
            headers = {"Authorization": f"Bearer {token}"}
            with httpx.Client(base_url=url[0], headers=headers, timeout=120, trust_env=False) as c:
                check_service(c)
        finally:
            server.terminate()


def main(requirement: str) -> None:
    if Path(requirement).exists():
        requirement = str(Path(requirement).resolve())
    for name in [name for name in os.environ if name.startswith(("SWEEPPLAN_", "PYTHONPATH"))]:
        del os.environ[name]
    with TemporaryDirectory(prefix="sweepplan-install-") as folder:
        os.chdir(folder)
        os.environ["SWEEPPLAN_DATA_DIR"] = str(Path(folder) / "data")
        sweepplan = install(requirement)
        check_plan(sweepplan)
        check_serve(sweepplan)
    print("check_install: plan and serve work outside the checkout")


if __name__ == "__main__":
    require(len(sys.argv) == 2, "give one wheel or git URL")
    main(sys.argv[1])
