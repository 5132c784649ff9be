"""Four cities' schedules, as published, planned with machines that follow the signs.

Exits 1 on an audit fault, under 97% of San Francisco's rows right or more than one machine above
its bound, under 195 of Boston's rows placed, under 95% of San Diego's phrases read, or a row of
Cambridge's that is not placed.
"""

import argparse
import csv
import json
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.references import SHARED
from benchmarks.runs import audit, plan, python, row
from benchmarks.schedule_judge import Json, swept_slots, wrong_rows
from benchmarks.towns import as_xml
from pipeline.schedule.table import import_schedule

TABLES = SHARED / "cities/schedules"
SIGNS = SHARED / "settings/machine-signs.toml"


def san_francisco(folder: Path, effort: str) -> bool:
    town, table = TABLES / "sf-outer-sunset.rebuilt.osm.pbf", TABLES / "sf-outer-sunset.geojson"
    made, rows = _planned(town, table, folder, effort), json.loads(table.read_bytes())
    wrong, count = wrong_rows(rows, made), len(rows["features"])
    print(f"San Francisco's wrong rows: {wrong}", file=sys.stderr)
    is_sound = _report("San Francisco", count, count - len(wrong), town, folder, made)
    is_lean = made["summary"]["machines"] <= made["summary"]["machines_bound"] + 1
    return is_sound and is_lean and len(wrong) <= 0.03 * count


def boston(folder: Path, effort: str) -> bool:
    """The map has no house numbers, so each street that asks gets one click, on any side."""
    town, table = TABLES / "boston-back-bay.overpass.json", TABLES / "boston-back-bay.csv"
    warnings = _planned(town, table, folder, "quick")["notices"]
    asking = [own for own in warnings if own["code"] == "calendar.no_house_numbers"]
    clicks = "".join(
        f"\n[[odd_sides]]\nstreet = {json.dumps(own['values']['street'])}\n"
        f"at = [{own['location'][0] + 4e-5}, {own['location'][1] + 3e-5}]\n"
        for own in asking
    )
    (settings := folder / "clicked.toml").write_text(SIGNS.read_text() + clicks)
    made = _planned(town, table, folder, effort, settings)
    statuses = _statuses(folder)
    print(f"Boston: {len(asking)} clicks, {_rows_swept(made)} rows swept", file=sys.stderr)
    is_told = all(own["code"] != "calendar.no_house_numbers" for own in made["notices"])
    xml = as_xml(town, folder / "map.osm")
    is_sound = _report("Boston", len(statuses), _placed(statuses), xml, folder, made)
    return is_sound and is_told and _placed(statuses) >= 195


def cambridge(folder: Path, effort: str) -> bool:
    town, zones = SHARED / "cities/centrelines/cambridge-ma.geojson", "cambridge-districts.geojson"
    table = TABLES / "cambridge-2026-dates.csv"
    made = _planned(town, table, folder, effort, SIGNS, "--zones", TABLES / zones)
    python("-m", "app.cli", "convert", town, "--out", folder / "map.osm")
    statuses = _statuses(folder)
    is_sound = _report(
        "Cambridge",
        len(statuses),
        _placed(statuses),
        folder / "map.osm",
        folder,
        made,
        "--zones",
        TABLES / zones,
    )
    return is_sound and _placed(statuses) == len(statuses)


def san_diego(_folder: Path, _effort: str) -> bool:
    """A row counts if all of it is read with no doubt."""
    rows = import_schedule(TABLES / "san-diego-phrases.csv").accepted()
    read = [own for own in rows if not any(entry.fault for entry in own)]
    sure = sum(not any(entry.doubts for entry in own) for own in read)
    print(f"San Diego: {len(read) - sure} more rows are read with a doubt", file=sys.stderr)
    row("San Diego", len(rows), sure, *"–" * 4)
    return len(read) >= 0.95 * len(rows)


def _planned(
    town: Path, table: Path, folder: Path, effort: str, settings: Path = SIGNS, *more: str | Path
) -> Json:
    plan(town, folder, "--table", table, "--settings", settings, "--effort", effort, *more)
    return dict(json.loads((folder / "plan.geojson").read_bytes()))


def _statuses(folder: Path) -> dict[str, str]:
    with (folder / "schedule.csv").open(encoding="utf-8-sig", newline="") as file:
        return {own["row"]: own["status"] for own in csv.DictReader(file)}


def _placed(statuses: dict[str, str]) -> int:
    return sum(status != "not placed" for status in statuses.values())


def _rows_swept(made: Json) -> int:
    """Those with a kerb that a machine sweeps in the row's own hours."""
    hours = defaultdict(set)
    for kerb, slots in swept_slots(made).items():
        for *_, opens, closes in slots:
            clocks = (f"{minute // 60:02}:{minute % 60:02}" for minute in (opens, closes))
            hours[kerb.partition("~")[0]].add("-".join(clocks))
    rules = made["settings"]["rules"]
    return len({r["row"] for r in rules if any(r["when"][-11:] in hours[k] for k in r["kerbs"])})


def _report(
    city: str, rows: int, right: int, town: Path, folder: Path, made: Json, *more: str | Path
) -> bool:
    summary, faults = (
        made["summary"],
        audit(town, folder / "plan.geojson", "--settings", SIGNS, *more)["faults"],
    )
    left = summary["machine_left_km"]
    row(city, rows, right, summary["machines"], summary["machines_bound"], left, faults)
    return not faults


def main() -> None:
    cities = {city.__name__: city for city in (san_francisco, boston, san_diego, cambridge)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", nargs="*", metavar="CITY", help=", ".join(cities))
    parser.add_argument("--effort", default="normal")
    given = parser.parse_args()
    row("City", "Rows", "Right", "Machines", "Bound", "km left", "Faults")
    passed = []
    for name in given.cities or cities:
        with TemporaryDirectory(prefix="sweepplan-") as folder:
            passed.append(cities[name](Path(folder), given.effort))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
