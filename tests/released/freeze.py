"""Records what a release offers and writes. From the root of that release's own checkout:

    PYTHONPATH=. python PATH/TO/tests/released/freeze.py VERSION

A sample that exists is never replaced.
"""

import gzip
import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# By their bare names, since `tests` is the release's package here.
from commands import describe_commands
from names import describe_names

from app.backup import write_backup
from app.cli import cli
from pipeline.inputs.settings_file import read_settings
from tests.support.lived_in import furnish
from tests.support.roomy import OSM, best_move, roomy_plan
from tests.support.service import running_api


def keep(name, content):
    path = Path(__file__).parent / sys.argv[1] / f"{name}.gz"
    path.parent.mkdir(exist_ok=True)
    if not isinstance(content, bytes):
        content = json.dumps(content, indent=1).encode()
    if not path.exists():
        path.write_bytes(gzip.compress(content, mtime=0))


def publish_an_edit(api, client):
    """The path of a later version, with a block moved, a beat locked and a pile pinned."""
    plan = roomy_plan()
    block, taker = best_move(plan)
    path = f"/api/v1/plans/{api.store_plan(plan, OSM)}"
    for edits in (
        [{"action": "move_block", "block": block.id, "beat": taker.id}],
        [{"action": "lock_beat", "beat": taker.id}, {"action": "pin_pile", "pile": "P1"}],
    ):
        saved = client.post(f"{path}/versions", json={"edits": edits}).raise_for_status()
        path = f"/api/v1/plans/{saved.json()['id']}"
    client.post(f"{path}/publish").raise_for_status()
    return path


def keep_a_site(api, folder):
    ids, authorization = furnish(api), api.authorization("admin")
    client = api.client(None)
    client.headers.update(authorization)
    edited, worked = publish_an_edit(api, client), f"/api/v1/plans/{ids['plan_id']}"
    write_backup(api.database, folder / "copy.db")
    keep("database.db", (folder / "copy.db").read_bytes())
    keep("plan.geojson", client.get(f"{edited}/export/geojson").raise_for_status().content)
    paths = [
        *(f"/api/v1/{part}" for part in ("users", "audit", "maps", f"drafts/{ids['draft_id']}")),
        *(f"{edited}{part}" for part in ("", "/request", "/changes", "/piles", "/beats/B1")),
        *(f"{worked}{part}" for part in ("", "/request", f"/routes/{ids['route_id']}")),
    ]
    answers = {path: client.get(path).raise_for_status().json() for path in paths}
    site = {"authorization": authorization, "edited": edited, "worked": worked, "ids": ids}
    keep("site.json", site | {"answers": answers})


if __name__ == "__main__":
    keep("names.json", describe_names())
    keep("commands.json", describe_commands(cli))
    example = Path("docs/example/settings.toml")
    keep("settings.toml", example.read_bytes())
    keep("settings.json", read_settings(example).model_dump(mode="json"))
    with TemporaryDirectory() as folder, running_api(Path(folder), workers=0) as api:
        keep("openapi.json", api.client(None).get("/openapi.json").json())
        keep_a_site(api, Path(folder))
