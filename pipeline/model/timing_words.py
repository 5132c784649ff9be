"""How often, as planners write it in English or Spanish."""

import re
import unicodedata
from typing import Any

from pipeline.model.calendar import Frequency

_COUNTS = {
    "once": 1, "one": 1, "una": 1, "twice": 2, "two": 2, "dos": 2,
    "thrice": 3, "three": 3, "tres": 3,
}  # fmt: skip
_PERIODS = {
    "day": "day", "daily": "day", "dia": "day", "week": "week", "weekly": "week", "semana": "week",
    "month": "month", "monthly": "month", "mes": "month",
}  # fmt: skip
_BY_COUNT: dict[tuple[int, str], Frequency] = {
    (1, "day"): "daily", (1, "week"): "weekly", (2, "week"): "twice_a_week",
    (3, "week"): "three_a_week", (1, "month"): "monthly", (2, "month"): "fortnightly",
}  # fmt: skip
_BY_WORDS: dict[str, Frequency] = {
    "every day": "daily", "diario": "daily", "every other day": "alternate",
    "dia por medio": "alternate", "every week": "weekly", "semanal": "weekly",
    "every other week": "fortnightly", "every two weeks": "fortnightly",
    "every 2 weeks": "fortnightly", "quincenal": "fortnightly", "every month": "monthly",
    "mensual": "monthly",
}  # fmt: skip


def frequency_in(given: Any) -> Any:
    """The frequency that the words mean, or what was given, for the caller to judge."""
    if not isinstance(given, str):
        return given
    return _BY_WORDS.get(_plain(given)) or _BY_COUNT.get(_count(given)) or given


def times_a_day(given: Any) -> int:
    """0 unless the words ask for more than one sweep a day."""
    times, period = _count(given) if isinstance(given, str) else (0, "")
    return times if period == "day" and times > 1 else 0


def weeks_in(given: Any) -> Any:
    """A form sends its choice as text."""
    return int(given) if isinstance(given, str) and re.fullmatch("[0-9]", given) else given


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:80]).encode("ascii", "ignore").decode()
    return " ".join(letters.lower().replace("_", " ").split())


def _count(text: str) -> tuple[int, str]:
    first, _, rest = re.sub(r"^(\d)(?=[x/])", r"\1 ", _plain(text)).partition(" ")
    period = re.fullmatch(r"(?:x|times?|vez|veces)? ?(?:(?:a la|al|a|per|por) |/ ?)?([a-z]+)", rest)
    times = int(first) if first.isdigit() else _COUNTS.get(first, 0)
    return times, _PERIODS.get(period[1], "") if period else ""
