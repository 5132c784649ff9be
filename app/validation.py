"""Words pydantic's complaints about a request."""

from collections.abc import Sequence
from typing import Any

from pipeline.core.messages import Notice, catalogue

_MOST_FIELDS = 50
_PLACES = ("body", "query", "path", "header", "cookie")


def field_problems(errors: Sequence[Any]) -> list[tuple[str, Notice]]:
    return [(_field(error["loc"]), _notice(error)) for error in errors[:_MOST_FIELDS]]


def _field(location: Sequence[str | int]) -> str:
    inside = location[1:] if len(location) > 1 and location[0] in _PLACES else location
    return ".".join(map(str, inside))


def _notice(error: Any) -> Notice:
    kind = error["type"]
    for code in (kind, f"field.{kind}"):
        if code in catalogue():
            return Notice(code, {name: str(value) for name, value in error.get("ctx", {}).items()})
    return Notice("field.invalid")
