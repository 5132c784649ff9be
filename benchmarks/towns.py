"""Every real map, planned whole at quick effort and audited.

Exits 1 on a fault, under 97% of residential kerb served, over 5% of piles stranded, over
10 minutes or over 2 GiB, or if Milan has over 1.08 times its floor of beats. With a baseline, Milan
must be 3 times faster, and Reisterstown have 10% fewer beats and half as many short ones.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, ElementTree, SubElement

from benchmarks.references import SHARED
from benchmarks.runs import HERE, add_baseline_option, audit, checked_out, plan, row

MAPS = SHARED / "maps"
MOST_OF_BASELINE = {
    "it-milan-large": {"seconds": 1 / 3},
    "us-reisterstown-suburb": {"beats": 0.9, "short_beats": 0.5},
}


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


def misses(name: str, figures: dict[str, float]) -> Iterator[str]:
    for what, value, ceiling in (
        ("faults", figures["faults"], 0),
        ("residential kerb not served", 1 - figures["residential_served"], 0.03),
        ("share of piles stranded", figures["stranded_piles"] / figures["piles"], 0.05),
        ("seconds", figures["seconds"], 600),
        ("GiB", figures["gibibytes"], 2),
        ("beats / floor", figures["beats"] / figures["beats_floor"] * ("milan" in name), 1.08),
    ):
        if value > ceiling:
            yield f"{name}: {what} is {value:.3f}, above {ceiling}"


def misses_on_baseline(name: str, now: dict[str, float], before: dict[str, float]) -> Iterator[str]:
    for key, most in MOST_OF_BASELINE.get(name, {}).items():
        if now[key] > most * before[key]:
            yield f"{name}: {key} is {now[key]:.0f}, above {most:.2f} of {before[key]:.0f}"


def measure(label: str, path: Path, folder: Path, source: Path) -> dict[str, float]:
    """Plans and audits a map, and prints its row."""
    options = ["--settings", str(MAPS / "left-hand.toml")] if path.name.startswith("gb-") else []
    run = plan(path, folder, "--effort", "quick", *options, source=source)
    readable = as_xml(path, folder / "map.osm") if path.suffix == ".json" else path
    f = audit(readable, folder / "plan.geojson", *options)
    row(label, f"{f['manual_km']:,.0f}", f"{f['residential_served']:.3f}",
        f"{f['beats']} / {f['beats_floor']}", f["short_beats"], f"{f['idle_walk_share']:.3f}",
        f["piles"], f["stranded_piles"], f"{f['truck_km']:,.0f}",
        f"{f['machine_route_km']:,.0f} / {f['machine_swept_km']:,.0f}", f["faults"],
        f"{run.seconds:.0f}", f"{run.gibibytes:.1f}")  # fmt: skip
    return f | {"seconds": run.seconds, "gibibytes": run.gibibytes}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of the maps' names")
    parser.add_argument("--keep", type=Path, help="a folder for the plans")
    add_baseline_option(parser)
    args = parser.parse_args()

    maps = sorted([*MAPS.glob("*.osm*"), *MAPS.glob("*.overpass.json")])
    missed: list[str] = []
    row("map", "kerb km", "served", "beats / floor", "short", "idle share", "piles", "stranded",
        "truck km", "machine km / swept", "faults", "wall s", "GiB")  # fmt: skip
    print("|---|" + "--:|" * 12)
    with TemporaryDirectory() as temporary, ExitStack() as stack:
        old = args.baseline and stack.enter_context(checked_out(args.baseline))
        for path in (path for path in maps if any(part in path.name for part in args.only or [""])):
            name, kept = path.name.partition(".")[0], Path(args.keep or temporary)
            figures = measure(name, path, kept / name, HERE)
            missed += misses(name, figures)
            if old:
                before = measure(args.baseline, path, kept / f"{name}-{args.baseline}", old)
                row("times faster", *[""] * 10, f"{before['seconds'] / figures['seconds']:.1f}", "")
                missed += misses_on_baseline(name, figures, before)
    print("", *missed or ["Every limit is met."], sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
