import sys
from importlib import import_module

import pytest

from pipeline.core.aliases import Aliases

FILES = {
    "__init__.py": "",
    "new/__init__.py": "",
    "new/cart.py": "class Cart: ...",
    "lazy.py": "def __getattr__(name):\n    return name.upper()",
}
TABLE = {
    "cart": "new.cart",
    "old": "new",
    "new.cart:Barrow": "new.cart:Cart",
    "lazy:Cart": "new.cart:Cart",
}


def loaded():
    return {name for name in sys.modules if name.partition(".")[0] == "toy"}


@pytest.fixture(autouse=True)
def toy_package(tmp_path, monkeypatch):
    (tmp_path / "toy/new").mkdir(parents=True)
    for name, source in FILES.items():
        (tmp_path / "toy" / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    Aliases("toy", TABLE).install()
    yield
    for name in loaded():
        del sys.modules[name]


@pytest.mark.parametrize("old", ["toy.cart", "toy.old.cart"])
def test_an_old_path_gives_the_very_module_that_moved(old):
    module = import_module(old)
    assert module is import_module("toy.new.cart")
    assert module.__spec__.name == "toy.new.cart"


def test_a_renamed_class_is_found_by_its_old_path_and_name():
    from toy.cart import Barrow
    from toy.new.cart import Cart

    assert Barrow is Cart


def test_an_old_name_is_loaded_only_when_asked_for_and_a_modules_own_lookup_stays():
    lazy = import_module("toy.lazy")
    assert (lazy.other, loaded()) == ("OTHER", {"toy", "toy.lazy"})
    assert lazy.Cart is import_module("toy.new.cart").Cart


def test_what_never_existed_is_still_missing():
    assert not hasattr(import_module("toy.cart"), "Wagon")
    with pytest.raises(ModuleNotFoundError):
        import_module("toy.old.wagon")
