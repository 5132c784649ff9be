"""The planner as a library: no web server and no database.

`plan_town`, `load_plan`, `export` and the types of settings and plans are offered to users. Each
is loaded when first used, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pipeline.core.aliases import Aliases
from pipeline.old_names import OLD_NAMES

if TYPE_CHECKING:
    from pipeline import export
    from pipeline.api import load_plan, plan_town
    from pipeline.core.errors import CheckError, InputError, SweepplanError
    from pipeline.model.plan import Plan
    from pipeline.model.settings import Settings

__all__ = [
    "CheckError",
    "InputError",
    "Plan",
    "Settings",
    "SweepplanError",
    "export",
    "load_plan",
    "plan_town",
]

_HOMES = {
    "plan_town": "api",
    "load_plan": "api",
    "Plan": "model.plan",
    "Settings": "model.settings",
    "SweepplanError": "core.errors",
    "InputError": "core.errors",
    "CheckError": "core.errors",
}


def __getattr__(name: str) -> Any:
    if name == "export":
        return import_module("pipeline.export")
    if name not in _HOMES:
        raise AttributeError(f"module 'pipeline' has no attribute {name!r}")
    return getattr(import_module(f"pipeline.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__


Aliases("pipeline", OLD_NAMES).install()
