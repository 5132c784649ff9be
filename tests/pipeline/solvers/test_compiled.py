import importlib
import shutil
import sys

import pytest
from numba.core import event

from pipeline.core.progress import compiling
from pipeline.revision.warming import warm_kernels
from pipeline.solvers import compiled, kernel_cache

HEAD = "from pipeline.solvers.compiled import kernel\n"
INNER = HEAD + "@kernel\ndef inner(x):\n    return x + {}\n"
OUTER = HEAD + "from inner_kernel import inner\n@kernel\ndef outer(x):\n    return 2 * inner(x)\n"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports two kernels as a new process would, and gives the one that calls the other."""
    monkeypatch.setenv("SWEEPPLAN_KERNEL_CACHE", str(tmp_path / "installed"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "own"))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        kernel_cache.folder_for.cache_clear()
        for name in ("inner_kernel", "outer_kernel"):
            sys.modules.pop(name, None)

    def fresh(addend=1):
        forget()
        monkeypatch.setattr(compiled, "_digests", {})
        monkeypatch.setattr(compiled, "_kernels", [])
        (tmp_path / "inner_kernel.py").write_text(INNER.format(addend))
        (tmp_path / "outer_kernel.py").write_text(OUTER)
        importlib.invalidate_caches()
        return importlib.import_module("outer_kernel").outer

    yield fresh
    forget()


def is_loaded_from_cache(kernel):
    return bool(kernel.stats.cache_hits) and not kernel.stats.cache_misses


def test_a_kernel_is_compiled_once_and_again_when_one_that_it_calls_changes(start):
    outer = start()
    assert compiled.cold_kernels() == ["inner_kernel.inner", "outer_kernel.outer"]
    assert outer(3) == 8
    outer = start()
    assert compiled.cold_kernels() == []
    assert (outer(3), is_loaded_from_cache(outer)) == (8, True)
    assert start(addend=2)(3) == 10


@pytest.mark.parametrize("has_a_home", [True, False])
def test_a_read_only_install_uses_what_was_compiled_into_it(start, monkeypatch, has_a_home):
    start()(3)
    monkeypatch.setattr(kernel_cache, "is_writable", lambda folder: False)
    if not has_a_home:
        monkeypatch.setenv("XDG_CACHE_HOME", "/dev/null/cache")
    outer = start()
    assert (outer(3), is_loaded_from_cache(outer)) == (8, True)
    assert "/installed/" not in outer.stats.cache_path


def test_a_damaged_cache_costs_only_the_time_to_compile(start, tmp_path):
    start()(3)
    for pattern in ("*.nbc", "*.nbi"):
        for file in (tmp_path / "installed").rglob(pattern):
            file.write_bytes(file.read_bytes()[:40])
        assert start()(3) == 8
        outer = start()
        assert (outer(3), is_loaded_from_cache(outer)) == (8, True)


def test_compiling_is_announced_and_loading_is_not(start):
    class Watcher(event.Listener):
        def on_start(self, _event):
            seen.append(bool(compiling))

        def on_end(self, _event):
            pass

    for expected in ({True}, set()):
        seen, outer = [], start()
        with event.install_listener("numba:compile", Watcher()):
            outer(3)
        assert (set(seen), bool(compiling)) == (expected, False)


def test_a_change_to_any_kernel_calls_for_warming_again(start, tmp_path, monkeypatch):
    sources = [tmp_path / "inner_kernel.py"]
    monkeypatch.setattr(kernel_cache, "kernel_sources", lambda: sources)
    start()
    assert not kernel_cache.is_warm()
    kernel_cache.mark_warm()
    assert kernel_cache.is_warm()
    start(addend=2)
    assert not kernel_cache.is_warm()
    shutil.rmtree(tmp_path / "installed")
    start()
    assert not kernel_cache.is_warm()


def test_warming_reaches_every_kernel():
    assert warm_kernels() == []
