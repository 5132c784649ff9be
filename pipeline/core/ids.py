"""Ids such as B7 or Z2-P14: a district's prefix, a letter for the kind of thing, and a number."""

from collections.abc import Collection, Iterator
from itertools import count


def fresh_ids(prefix: str, letter: str, taken: Collection[str] = ()) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}{letter}{number}") not in taken)


def prefix_of(name: str) -> str:
    """Of a beat, pile, sweeper or crew."""
    return name[: name.rfind("-") + 1]


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts B2 before B10."""
    parts = [(part.rstrip("0123456789"), part) for part in name.split("-")]
    return [(letters, int(part.removeprefix(letters) or 0)) for letters, part in parts]
