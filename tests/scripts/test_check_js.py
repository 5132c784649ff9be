import shutil

import pytest

from scripts.check_js import ROOT, faults, read_imports, structure_faults
from tests.support.shared import unavailable


def write(folder, files):
    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(source)


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"shared/a.js": 'import {\n  b,\n} from "../crew/b.js";'}, "crew is not below shared"),
        ({"today/a.js": 'await import("/static/foreman/b.js");'}, "foreman is not below today"),
        ({"crew/a.js": 'import "./b.js";', "crew/b.js": 'export * from "./a.js";'}, "cycle"),
        ({"unlisted/a.js": ""}, "give its folder a row"),
    ],
)
def test_a_broken_layer_or_a_cycle_is_found(tmp_path, files, fault):
    write(tmp_path, files)
    (found,) = structure_faults(read_imports(tmp_path))
    assert fault in found


@pytest.mark.slow
def test_a_new_file_is_linted_and_typed_and_an_exempt_one_is_not(tmp_path):
    if not (ROOT / "node_modules").exists():
        unavailable("run make lint-js first")
    for name in ("biome.json", "tsconfig.json"):
        shutil.copy(ROOT / name, tmp_path)
    wrong = "export const wrong = Math.PI.length == 1;"
    write(tmp_path / "static", {"shared/dom.js": wrong, "shared/new.js": wrong})
    lint, types = faults(tmp_path)
    assert "noDoubleEquals" in lint
    assert "new.js" in types
    assert "dom.js" not in lint + types
