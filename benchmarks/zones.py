"""Four zones of 200 blocks, by Sweepplan and by the published staged method.

Every figure but the times is the independent auditor's. Exits 1 if Sweepplan misses a ceiling.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.references import SHARED
from benchmarks.runs import audit, plan, python, row
from benchmarks.staged import PARTITION_SECONDS

MOST_SECONDS, MOST_SHORT_SHARE, MOST_IDLE_SHARE = 30, 0.05, 0.10


@dataclass(frozen=True)
class Case:
    name: str
    map: str
    zones: str | None
    ceilings: tuple[float, float, float]
    """Beats over their floor, piles per km, and truck km per km swept."""

    @property
    def map_path(self) -> Path:
        return SHARED / "maps" / self.map

    @property
    def zones_path(self) -> Path | None:
        return SHARED / "maps" / self.zones if self.zones else None

    @property
    def zone_options(self) -> list[str | Path]:
        return ["--zones", self.zones_path] if self.zones_path else []


CASES = {
    "boulevard": Case("boulevard-200", "boulevard-200.osm", None, (1.08, 0.66, 0.165)),
    "tandil": Case("Tandil", "ar-tandil.osm", "ar-tandil.zones.geojson", (1.12, 0.95, 0.27)),
    "portland": Case("Portland", "us-portland.osm.pbf", "us-portland.zones.geojson",
                     (1.12, 0.72, 0.34)),
    "bogota": Case("Bogotá", "co-bogota-fontibon.osm.gz", "co-bogota-fontibon.zones.geojson",
                   (1.12, 0.94, 0.36)),
}  # fmt: skip


@dataclass(frozen=True)
class Run:
    figures: dict[str, float]
    seconds: float
    remark: str = ""

    @property
    def ratios(self) -> tuple[float, float, float]:
        f = self.figures
        return f["beats"] / f["beats_floor"], f["piles_per_km"], f["truck_km"] / f["manual_km"]

    def cells(self) -> list[str]:
        f, (beats, piles, driving) = self.figures, self.ratios
        return [
            f"{f['beats']} / {f['beats_floor']}", f"{beats:.3f}", f"{f['short_beats']}",
            f"{f['idle_walk_share']:.3f}", f"{f['piles']}", f"{piles:.3f}", f"{f['truck_km']:.1f}",
            f"{driving:.3f}", f"{f['faults']}", f"{self.seconds:.1f}",
        ]  # fmt: skip


def run_ours(case: Case, folder: Path, seed: int) -> Run:
    run = plan(case.map_path, folder, *case.zone_options, "--effort", "normal", "--seed", str(seed))
    return Run(audit(case.map_path, folder / "plan.geojson", *case.zone_options), run.seconds)


def run_staged(case: Case, folder: Path, limit: float) -> Run:
    files = [case.map_path, folder / "plan.geojson", folder / "staged.geojson"]
    run = python("-m", "benchmarks.staged", *files, "--seconds", str(limit))
    return Run(audit(case.map_path, files[-1], *case.zone_options), run.seconds, run.output)


def misses(case: Case, run: Run) -> Iterator[str]:
    f, names = run.figures, ("beats / floor", "piles per km", "truck km per km")
    for name, value, ceiling in (
        *zip(names, run.ratios, case.ceilings, strict=True),
        ("share of short beats", f["short_beats"] / f["beats"], MOST_SHORT_SHARE),
        ("idle share", f["idle_walk_share"], MOST_IDLE_SHARE),
        ("faults", f["faults"], 0),
        ("seconds", run.seconds, MOST_SECONDS),
    ):
        if value > ceiling:
            yield f"{case.name}: {name} is {value:.3f}, above {ceiling}"


def print_tables(cases: Sequence[Case], ours: Sequence[Run], staged: Sequence[Run]) -> None:
    row("zone", "method", "beats / floor", "ratio", "short", "idle share", "piles", "per km",
        "truck km", "per km", "faults", "wall s")  # fmt: skip
    print("|---|---|" + "--:|" * 10)
    for case, new, old in zip(cases, ours, staged, strict=True):
        row(case.name, "Sweepplan", *new.cells())
        row("", "staged", *old.cells())
    print()
    row("zone", "staged set partition", "fewer beats", "fewer piles", "fewer truck km")
    print("|---|---|--:|--:|--:|")
    for case, new, old in zip(cases, ours, staged, strict=True):
        savings = (
            1 - new.figures[key] / old.figures[key] for key in ("beats", "piles", "truck_km")
        )
        row(case.name, old.remark, *(f"{saving:.0%}" for saving in savings))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--staged-seconds", type=float, default=PARTITION_SECONDS, help="for its set partition"
    )
    parser.add_argument("--keep", type=Path, help="a folder for the plans")
    args = parser.parse_args()

    cases = [CASES[name] for name in args.only]
    with TemporaryDirectory() as temporary:
        folders = [Path(args.keep or temporary, name) for name in args.only]
        ours = [run_ours(c, folder, args.seed) for c, folder in zip(cases, folders, strict=True)]
        # The staged method uses one core, so two zones run side by side.
        with ThreadPoolExecutor(2) as pool:
            staged = list(pool.map(run_staged, cases, folders, [args.staged_seconds] * len(cases)))
    print_tables(cases, ours, staged)
    missed = [miss for case, run in zip(cases, ours, strict=True) for miss in misses(case, run)]
    print("", *missed or ["Every ceiling is met."], sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
