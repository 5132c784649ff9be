"""Every real map, planned whole at quick effort and audited.

Exits 1 on a fault, under 97% of residential kerb served, over 5% of piles stranded, over
10 minutes or over 4 GiB, or if Milan has over 1.15 times its floor of beats.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, ElementTree, SubElement

from benchmarks.references import SHARED
from benchmarks.runs import Finished, audit, plan, row

MAPS = SHARED / "maps"


def as_xml(overpass: Path, target: Path) -> Path:
    """The auditor reads no JSON. This conversion shares no code with Sweepplan's reader."""
    root = Element("osm", version="0.6")
    for item in json.loads(overpass.read_bytes())["elements"]:
        own = {key: str(item[key]) for key in ("id", "lat", "lon") if key in item}
        element = SubElement(root, item["type"], own)
        for node in item.get("nodes", ()):
            SubElement(element, "nd", ref=str(node))
        for member in item.get("members", ()):
            SubElement(element, "member", {k: str(member[k]) for k in ("type", "ref", "role")})
        for key, value in item.get("tags", {}).items():
            SubElement(element, "tag", k=key, v=value)
    ElementTree(root).write(target, "utf-8", xml_declaration=True)
    return target


def misses(name: str, figures: dict[str, float], run: Finished) -> Iterator[str]:
    for what, value, ceiling in (
        ("faults", figures["faults"], 0),
        ("residential kerb not served", 1 - figures["residential_served"], 0.03),
        ("share of piles stranded", figures["stranded_piles"] / figures["piles"], 0.05),
        ("seconds", run.seconds, 600),
        ("GiB", run.gibibytes, 4),
        ("beats / floor", figures["beats"] / figures["beats_floor"] * ("milan" in name), 1.15),
    ):
        if value > ceiling:
            yield f"{name}: {what} is {value:.3f}, above {ceiling}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of the maps' names")
    parser.add_argument("--keep", type=Path, help="a folder for the plans")
    args = parser.parse_args()

    maps = sorted([*MAPS.glob("*.osm*"), *MAPS.glob("*.overpass.json")])
    missed: list[str] = []
    row("map", "kerb km", "served", "beats / floor", "short", "idle share", "piles", "stranded",
        "truck km", "faults", "wall s", "GiB")  # fmt: skip
    print("|---|" + "--:|" * 11)
    with TemporaryDirectory() as temporary:
        for path in (path for path in maps if any(part in path.name for part in args.only or [""])):
            name = path.name.partition(".")[0]
            folder = Path(args.keep or temporary, name)
            options = ["--settings", str(MAPS / "left-hand.toml")] if name.startswith("gb-") else []
            run = plan(path, folder, "--effort", "quick", *options)
            readable = as_xml(path, Path(temporary, "map.osm")) if path.suffix == ".json" else path
            f = audit(readable, folder / "plan.geojson", *options)
            row(name, f"{f['manual_km']:,.0f}", f"{f['residential_served']:.3f}",
                f"{f['beats']} / {f['beats_floor']}", f["short_beats"],
                f"{f['idle_walk_share']:.3f}", f["piles"], f["stranded_piles"],
                f"{f['truck_km']:,.0f}", f["faults"], f"{run.seconds:.0f}",
                f"{run.gibibytes:.1f}")  # fmt: skip
            missed += misses(name, f, run)
    print("", *missed or ["Every limit is met."], sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
