"""Checks the JavaScript: layers and cycles in static/, then lint and types. Run `make lint-js`.

It uses only the standard library, so it needs no virtual environment.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from posixpath import dirname, join, normpath
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
EXEMPT = Path(__file__).with_name("js_exempt.txt")

LAYERS = (
    ("workbench/main.js",),
    ("workbench/account", "workbench/compare", "workbench/messages"),
    ("workbench/draft",),
    ("workbench/home",),
    ("workbench/plan",),
    ("workbench/map",),
    ("workbench/draft/paths.js",),
    ("workbench", "foreman", "today", "api-docs"),
    ("crew",),
    ("shared",),
    ("leaflet",),
)
"""Parts of static/, top to bottom. A part imports only from itself and from the rows below."""

_ROWS = {part: row for row, parts in enumerate(LAYERS) for part in parts}
_IMPORT = re.compile(r"""(?:\bfrom|\bimport\s*\(?)\s*["'](\.\.?/[^"']+|/static/[^"']+)["']""")
_COMMENT = re.compile(r"^\s*(?:/\*.*?\*/|//[^\n]*)", re.DOTALL | re.MULTILINE)


def read_imports(static: Path) -> dict[str, set[str]]:
    """What each script loads, as paths within `static`. A type named in JSDoc loads nothing."""
    imports = {}
    for path in sorted(static.rglob("*.js")):
        name = path.relative_to(static).as_posix()
        targets = _IMPORT.findall(_COMMENT.sub("", path.read_text("utf-8")))
        imports[name] = {normpath(join(dirname(name), t)).removeprefix("/static/") for t in targets}
    return imports


def structure_faults(imports: Mapping[str, set[str]]) -> Iterator[str]:
    """Files in no layer, imports that go up or sideways, and one cycle if there is any."""
    for file, targets in imports.items():
        if (own := _part(file)) is None:
            yield f"static/{file}: give its folder a row in LAYERS, in scripts/check_js.py"
            continue
        for target in sorted(targets):
            other = _part(target)
            if other and other != own and _ROWS[other] <= _ROWS[own]:
                yield f"static/{file} imports {target}, but {other} is not below {own}"
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        yield "Import cycle: " + " -> ".join(reversed(error.args[1]))


def _part(file: str) -> str | None:
    return next((part for part in (file, dirname(file)) if part in _ROWS), None)


def _scripts(root: Path) -> set[str]:
    paths = (path for folder in ("static", "pipeline") for path in (root / folder).rglob("*.js"))
    return {path.relative_to(root).as_posix() for path in paths}


def lint_faults(root: Path, exempt: set[str]) -> Iterator[str]:
    """Biome's report on every script that is not exempt."""
    if checked := sorted(_scripts(root) - exempt):
        result = _run(root, "biome", "lint", "--error-on-warnings", "--colors=off", *checked)
        if result.returncode:
            yield result.stdout


def type_faults(root: Path, exempt: set[str]) -> Iterator[str]:
    """tsc's report. It checks whatever is imported, so it gets copies with the exempt marked."""
    with TemporaryDirectory() as folder:
        shutil.copy(root / "tsconfig.json", folder)
        for name in _scripts(root):
            source = (root / name).read_text("utf-8")
            if name in exempt:
                # From `{ a, b = 1 } = {}`, tsc would infer that `a` is no option.
                source = "// @ts-nocheck\n" + source.replace("} = {}", "} = /**@type {any}*/({})")
            copy = Path(folder, name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(source, "utf-8")
        result = _run(Path(folder), "tsc", "--checkJs", "--pretty", "false")
    if result.returncode:
        yield result.stdout


def _run(root: Path, tool: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    command = [str(ROOT / "node_modules" / ".bin" / tool), *arguments]
    return subprocess.run(
        command, cwd=root, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )


def faults(root: Path) -> list[str]:
    """Everything that is wrong with the scripts of the checkout at `root`."""
    exempt = {line for line in EXEMPT.read_text("utf-8").splitlines() if not line.startswith("#")}
    imports = read_imports(root / "static")
    return [*structure_faults(imports), *lint_faults(root, exempt), *type_faults(root, exempt)]


if __name__ == "__main__":
    found = faults(ROOT)
    print("\n".join(found) or "JavaScript: layers, lint and types pass.")
    sys.exit(bool(found))
