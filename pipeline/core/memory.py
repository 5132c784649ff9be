"""Keeps Python's cycle collector from walking a town's millions of objects over and over."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_seldom() -> None:
    """For a process of our own. By default, collecting takes a third of the time on a city."""
    gc.set_threshold(100_000, 20, 50)
    atexit.register(gc.freeze)  # The last collection takes half a second, to no purpose.


@contextmanager
def not_collecting() -> Iterator[None]:
    """For making many objects that have no cycles."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # Files them all as old at no cost, which spares two walks through them.
        gc.freeze()
        gc.unfreeze()
        if collecting:
            gc.enable()
