"""Hooks that sort tests into two tiers, by what their code and fixtures use.

`--tier quick` needs nothing beside the checkout. `--tier rest` is every other test.
"""

import inspect
import os
from functools import cache
from types import CodeType

import pytest

BEYOND_QUICK = {
    "tests.support.browser.browser",
    "tests.support.postgres.temporary_database",
    "tests.support.service.running_command",
    "tests.support.shared.shared_file",
}
_TIER = "TESTED_TIER"


def pytest_addoption(parser):
    parser.addoption("--tier", choices=["quick", "rest"], help="Run one tier of the tests.")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: keeps a test out of the quick tier")
    os.environ[_TIER] = config.getoption("tier") or ""


def pytest_collection_modifyitems(config, items):
    if tier := config.getoption("tier"):
        config.hook.pytest_deselected(items=[item for item in items if tier_of(item) != tier])
        items[:] = [item for item in items if tier_of(item) == tier]


def tier_of(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    fixtures = item._fixtureinfo.name2fixturedefs.values()
    functions = [item.function, *(each[-1].func for each in fixtures)]
    is_beyond = (
        item.get_closest_marker("slow")
        or parameters.get("database_url") == "postgres"
        or any(BEYOND_QUICK & _reached_from(function) for function in functions)
    )
    return "rest" if is_beyond else "quick"


@cache
def _reached_from(function):
    """The full names of the functions under tests/ that this one can call, itself included."""
    found, waiting = set(), [function]
    while waiting:
        each = waiting.pop()
        if not callable(each) or not str(getattr(each, "__module__", "")).startswith("tests."):
            continue
        if inspect.isclass(each):
            waiting += filter(inspect.isfunction, vars(each).values())
            continue
        each = inspect.unwrap(each.hypothesis.inner_test if hasattr(each, "hypothesis") else each)
        if inspect.isfunction(each) and each not in found:
            found.add(each)
            waiting += (each.__globals__.get(name) for name in _names_in(each.__code__))
    return {f"{each.__module__}.{each.__qualname__}" for each in found}


def _names_in(code):
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return {*code.co_names, *(name for each in inner for name in _names_in(each))}


def refuse_in_quick_tier(what):
    """Catches a use that the sorting could not see, such as one through `getfixturevalue`."""
    if os.environ.get(_TIER) == "quick":
        pytest.fail(f"The quick tier may not use {what}. Mark this test @pytest.mark.slow.")
