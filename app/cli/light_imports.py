"""Imports that leave out what a command will not use."""

import sys
from importlib import import_module


def import_folium_lightly() -> None:
    """Folium loads pandas if it can, only to recognise data frames, which takes half its time."""
    if "pandas" in sys.modules:
        return
    sys.modules["pandas"] = None  # type: ignore[assignment]  # Python's mark for "not there".
    try:
        import_module("folium")
    finally:
        del sys.modules["pandas"]
