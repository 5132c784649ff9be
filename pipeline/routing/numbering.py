"""Ids for routes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pipeline.model.plan import Route


def numbered(routes: Sequence[Route]) -> list[Route]:
    """The routes with ids such as T1-2: the crew, and a count of its routes in this order."""
    counts: Counter[str] = Counter()
    named = []
    for route in routes:
        counts[route.crew] += 1
        named.append(replace(route, id=f"{route.crew}-{counts[route.crew]}"))
    return named
