"""Words pydantic's complaint about one value, whether it is a setting or a table's cell."""

import re

from pydantic_core import ErrorDetails

from pipeline.core.messages import Notice, Value, catalogue
from pipeline.inputs.names import tidy

_LONGEST_QUOTE = 60
_CODES = {
    "missing": "missing",
    "greater_than": "above",
    "greater_than_equal": "at_least",
    "less_than_equal": "at_most",
    "literal_error": "choice",
    "string_pattern_mismatch": "clock",
    "string_too_short": "missing",
    "string_too_long": "too_long",
    "too_short": "too_few",
    "too_long": "too_many",
}
_CODES_BY_TYPE = {
    "float": "number", "finite": "number", "int": "whole_number", "bool": "true_or_false",
    "string": "text", "tuple": "list", "model": "table", "dict": "table",
}  # fmt: skip


def complaint(name: str, error: ErrorDetails) -> Notice:
    kind, context = error["type"], error.get("ctx", {})
    if kind in catalogue():
        code = f"setting.{kind.removeprefix('rule.')}"
        return Notice(code, {"name": name}) if code in catalogue() else Notice(kind)
    values: dict[str, Value] = {"name": name, "value": shown(error["input"])}
    if "expected" in context:
        values["choices"] = ", ".join(re.findall(r"'([^']*)'", context["expected"]))
    for bound in ("gt", "ge", "le", "min_length", "max_length"):
        if bound in context:
            values["limit"] = f"{context[bound]:.15g}"
    problem = _CODES.get(kind) or _CODES_BY_TYPE.get(kind.partition("_")[0], "invalid")
    return Notice(f"setting.{problem}", values)


def shown(value: object) -> str:
    """What the user wrote, cut down to fit in a message."""
    text = tidy(str(value)[: 4 * _LONGEST_QUOTE])
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
