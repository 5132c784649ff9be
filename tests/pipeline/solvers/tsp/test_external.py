"""The real LKH inside elkai, and stand-in programs for what a solver can get wrong."""

import sys
import time
from importlib.util import find_spec

import numpy as np
import pytest

from benchmarks.tsplib import read_atsp
from pipeline.core.errors import SolverError
from pipeline.solvers.tsp import external, require_backend, solve_atsp
from tests.support.shared import shared_file, unavailable

# The only short tour runs 0, 1, ... 7.
RING = 100 - 99 * np.roll(np.eye(8, dtype=np.int64), 1, axis=1)
RING_NODES = [node for stop in range(8) for node in (stop, stop + 8)]


@pytest.fixture(autouse=True)
def programs(tmp_path, monkeypatch):
    """An empty PATH, and a function that puts a Python program on it."""
    folder = tmp_path / "my solvers; $HOME"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.delenv("SWEEPPLAN_LKH", raising=False)
    monkeypatch.delenv("SWEEPPLAN_CONCORDE", raising=False)

    def install(name, source):
        path = folder / name
        path.write_text(f"#!{sys.executable}\nimport sys, time\n{source}\n")
        path.chmod(0o755)
        return path

    return install


@pytest.fixture
def elkai():
    if not find_spec("elkai"):
        unavailable("the lkh extra is not installed")


def concorde_answering(nodes):
    text = " ".join(map(str, [len(nodes), *nodes]))
    return f"open(sys.argv[sys.argv.index('-o') + 1], 'w').write({text!r})"


def error_of(backend):
    with pytest.raises(SolverError) as raised:
        solve_atsp(RING, backend=backend)
    return raised.value


@pytest.mark.parametrize("scale", [1, 10**10])
@pytest.mark.parametrize("seed", range(2))
def test_real_lkh_finds_the_proven_optimum(elkai, seed, scale):
    distances = np.random.default_rng(seed).integers(1, 1000, (25, 25))
    proven = solve_atsp(distances)
    assert proven.gap == 0
    tour = solve_atsp(distances * scale, backend="lkh", seed=seed)
    assert (tour.length, tour.gap) == (proven.length * scale, None)


def test_real_lkh_finds_a_tsplib_optimum(elkai):
    distances = read_atsp(shared_file("bench/atsp/ftv33.atsp"))
    assert solve_atsp(distances, backend="lkh").length == 1286


@pytest.mark.parametrize("nodes", [RING_NODES, RING_NODES[::-1], RING_NODES[5:] + RING_NODES[:5]])
def test_reads_concordes_tour_from_any_start_in_either_direction(programs, nodes):
    programs("concorde", concorde_answering(nodes) + "; sys.exit(255)")
    tour = solve_atsp(RING, backend="concorde")
    assert (tour.order, tour.gap) == (tuple(range(8)), 0)


def test_the_operators_setting_comes_before_the_path(programs, monkeypatch):
    programs("LKH", "sys.exit('from PATH')")
    monkeypatch.setenv("SWEEPPLAN_LKH", str(programs("mine", "sys.exit('from the setting')")))
    assert "from the setting" in error_of("lkh").text()


def test_a_setting_that_names_no_program(monkeypatch, tmp_path):
    monkeypatch.setenv("SWEEPPLAN_LKH", str(tmp_path / "absent"))
    assert error_of("lkh").notice.code == "solver.not_executable"


@pytest.mark.parametrize("backend", ["lkh", "concorde"])
def test_a_missing_solver_says_how_to_install_it(backend, monkeypatch):
    monkeypatch.setattr(external, "find_spec", lambda name: None)
    with pytest.raises(SolverError, match=f"SWEEPPLAN_{backend.upper()}"):
        require_backend(backend)


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("sys.exit('no licence')", "solver.failed"),
        (concorde_answering(["x"]), "solver.failed"),
        (concorde_answering(RING_NODES[:-1]), "solver.invalid_tour"),
        (concorde_answering([0] * 16), "solver.invalid_tour"),
        (concorde_answering(range(16)), "solver.invalid_tour"),
    ],
)
def test_an_unusable_answer_is_an_error(programs, source, code):
    programs("concorde", source)
    assert error_of("concorde").notice.code == code


def test_a_file_that_is_no_program(programs):
    programs("concorde", "").write_bytes(b"\0\1")
    assert error_of("concorde").notice.code == "solver.failed"


def test_a_solver_that_hangs(programs, monkeypatch):
    programs("LKH", "time.sleep(60)")
    monkeypatch.setattr(external, "TIMEOUT_SECONDS", 0.2)
    assert error_of("lkh").notice.code == "solver.timed_out"
    assert solve_atsp(RING, backend="lkh", deadline=time.time() + 0.2).length == 8


def test_tiny_problems_never_reach_the_solver(programs):
    programs("concorde", "sys.exit(1)")
    assert solve_atsp(RING[:4, :4], backend="concorde").length == 103
