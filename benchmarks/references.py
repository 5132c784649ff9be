"""The public instances and real maps that are kept beside the checkout."""

import csv
import os
from pathlib import Path

SHARED = Path(os.environ.get("SWEEPPLAN_SHARED", Path(__file__).parents[2] / "shared"))


def best_known(collection: str, names: list[str]) -> dict[Path, int]:
    """Each instance's file and reference value; all of the collection if no name is given."""
    folder = SHARED / "bench"
    with (folder / "best_known.csv").open(newline="") as file:
        return {
            folder / row["file"]: int(row["value"])
            for row in csv.DictReader(file)
            if row["set"] == collection and (not names or row["instance"] in names)
        }
