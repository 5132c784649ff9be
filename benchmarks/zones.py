"""Four zones of 200 blocks, at normal effort, beside the release. Exits 1 on a missed target.

Every figure but the times is the independent auditor's.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.references import SHARED
from benchmarks.runs import HERE, RELEASE, add_baseline_option, audit, checked_out, plan, row

TIMES_FASTER = 3
MOST_OVER_FLOOR = 1.03
SAVINGS_ON_PUBLISHED = {"piles": 0.40, "truck_km": 0.30}
_COUNTED = ("beats", "piles", "truck_km")


@dataclass(frozen=True)
class Case:
    name: str
    map: str
    zones: str | None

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
    "boulevard": Case("boulevard-200", "boulevard-200.osm", None),
    "tandil": Case("Tandil", "ar-tandil.osm", "ar-tandil.zones.geojson"),
    "portland": Case("Portland", "us-portland.osm.pbf", "us-portland.zones.geojson"),
    "bogota": Case("Bogotá", "co-bogota-fontibon.osm.gz", "co-bogota-fontibon.zones.geojson"),
}


@dataclass(frozen=True)
class Run:
    figures: dict[str, float]
    seconds: float

    def saving(self, other: "Run", key: str) -> float:
        return 1 - self.figures[key] / other.figures[key]


@dataclass(frozen=True)
class Bench:
    """Makes and audits plans, each in a folder of its own, and prints a row for each."""

    folder: Path
    seed: int

    def run(
        self, case: Case, label: str, effort: str = "normal", source: Path = HERE, toml: str = ""
    ) -> Run:
        out = self.folder / case.map.partition(".")[0] / label.replace("/", "-")
        out.mkdir(parents=True, exist_ok=True)
        (out / "settings.toml").write_text(toml)
        options = [*case.zone_options, "--settings", out / "settings.toml"]
        search = ["--effort", effort, "--seed", str(self.seed)]
        seconds = plan(case.map_path, out, *options, *search, source=source).seconds
        f = audit(case.map_path, out / "plan.geojson", *options)
        row(case.name, label, f"{f['beats']} / {f['beats_floor']}", f["short_beats"],
            f"{f['idle_walk_share']:.3f}", f["piles"], f"{f['truck_km']:.1f}", f["faults"],
            f"{seconds:.1f}")  # fmt: skip
        return Run(f, seconds)

    def warm_up(self, case: Case, source: Path) -> None:
        """Fills the caches of compiled code and of files, so that no timed run pays for them."""
        options = [*case.zone_options, "--effort", "quick"]
        plan(case.map_path, self.folder / "warm-up", *options, source=source)


def beside_baseline(
    bench: Bench, cases: Sequence[Case], commit: str, repeats: int
) -> Iterator[str]:
    """Like the two below, it prints its tables and yields what it misses."""
    with checked_out(commit) as old:
        for source in (HERE, old):
            bench.warm_up(cases[0], source)
        pairs = [_in_turns(bench, case, commit, old, repeats) for case in cases]
    _print_savings(cases, pairs)
    for case, (now, before) in zip(cases, pairs, strict=True):
        yield from _faults(case, now)
        if (ratio := before.seconds / now.seconds) < TIMES_FASTER:
            yield f"{case.name}: {ratio:.2f} times faster, not {TIMES_FASTER}"
        for key in (key for key in _COUNTED if now.figures[key] > before.figures[key]):
            yield f"{case.name}: {key} rose from {before.figures[key]} to {now.figures[key]}"


def _in_turns(bench: Bench, case: Case, commit: str, old: Path, repeats: int) -> tuple[Run, Run]:
    """Each side's run of median time. They take turns, so that a busy host slows both alike."""
    pairs = [(bench.run(case, "now"), bench.run(case, commit, source=old)) for _ in range(repeats)]
    now, before = (sorted(side, key=lambda run: run.seconds) for side in zip(*pairs, strict=True))
    return now[repeats // 2], before[repeats // 2]


def with_split_blocks(bench: Bench, cases: Sequence[Case]) -> Iterator[str]:
    for case in cases:
        run = bench.run(case, "split_blocks", toml="[sweepers]\nsplit_blocks = true")
        yield from _faults(case, run)
        beats, floor = run.figures["beats"], run.figures["beats_floor"]
        if beats > max(floor * MOST_OVER_FLOOR, floor + 1):
            yield f"{case.name}: {beats} beats on a floor of {floor}"


def beside_published(bench: Bench, cases: Sequence[Case]) -> Iterator[str]:
    def by(method: str, case: Case) -> Run:
        return bench.run(case, method, "thorough", toml=f'[solver]\nmethod = "{method}"')

    pairs = [(by("joint", case), by("published", case)) for case in cases]
    _print_savings(cases, pairs)
    for case, (joint, published) in zip(cases, pairs, strict=True):
        yield from _faults(case, joint, published)
        for key, target in SAVINGS_ON_PUBLISHED.items():
            if (saving := joint.saving(published, key)) < target:
                yield f"{case.name}: {saving:.1%} fewer {key}, not {target:.0%}"


def _faults(case: Case, *runs: Run) -> Iterator[str]:
    if count := sum(run.figures["faults"] for run in runs):
        yield f"{case.name}: {count} faults"


def _print_savings(cases: Sequence[Case], pairs: Sequence[tuple[Run, Run]]) -> None:
    print()
    row("zone", "fewer beats", "fewer piles", "fewer truck km", "times faster")
    print("|---|" + "--:|" * 4)
    for case, (ours, other) in zip(cases, pairs, strict=True):
        savings = (f"{ours.saving(other, key):.1%}" for key in _COUNTED)
        row(case.name, *savings, f"{other.seconds / ours.seconds:.1f}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the plans")
    parser.add_argument("--repeats", type=int, default=3, help="timed runs beside the baseline")
    add_baseline_option(parser)
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument(
        "--split-blocks", action="store_true", help="instead, set beats beside their floor"
    )
    instead.add_argument(
        "--published",
        action="store_true",
        help="instead, set thorough plans beside the published method's",
    )
    args = parser.parse_args()
    if args.baseline and (args.split_blocks or args.published):
        parser.error("--baseline goes with neither --split-blocks nor --published")

    cases = [CASES[name] for name in args.only]
    row("zone", "plan", "beats / floor", "short", "idle share", "piles", "truck km", "faults",
        "wall s")  # fmt: skip
    print("|---|---|" + "--:|" * 7)
    with TemporaryDirectory() as temporary:
        bench = Bench(Path(args.keep or temporary), args.seed)
        if args.published:
            missed = list(beside_published(bench, cases))
        elif args.split_blocks:
            missed = list(with_split_blocks(bench, cases))
        else:
            missed = list(beside_baseline(bench, cases, args.baseline or RELEASE, args.repeats))
    print("", *missed or ["Every target is met."], sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
