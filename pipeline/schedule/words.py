"""Splits a phrase from a sign or a table into sides, days, weeks, months and hours."""

import re
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple, TypeAlias

from pipeline.core.units import MINUTES_PER_DAY
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold
from pipeline.schedule.entries import Unplaceable

Kind: TypeAlias = Literal["side", "days", "weeks", "months", "hours", "except", "break"]
Hours: TypeAlias = tuple[int, int]

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
EVERY_WEEK = (1, 2, 3, 4, 5)
EVERY_OTHER_WEEK = (0,)
NOON = MINUTES_PER_DAY // 2


class Word(NamedTuple):
    """Days count from Monday at 0. Months are in opening_hours notation. No hours: any time."""

    kind: Kind
    value: Any


def _either(names: tuple[str, ...]) -> str:
    return f"(?:{'|'.join(names)})"


def _index(names: tuple[str, ...], text: str) -> int:
    return next(n for n, name in enumerate(names) if re.fullmatch(name, text))


_DAYS = (
    "mondays?|mon|mo|m|lunes|lun", "tuesdays?|tues?|tu|t|martes|mar",
    "wednesdays?|weds?|we|w|miercoles|mie", "thursdays?|thurs?|thu|th|r|jueves|jue",
    "fridays?|fri|fr|f|viernes|vie", "saturdays?|sat|sa|sabados?|sab",
    "sundays?|sun|su|domingos?|dom",
)  # fmt: skip
_MONTHS = (
    "january|jan|enero|ene", "february|febrero|feb", "march|marzo|mar", "april|apr|abril|abr",
    "mayo?", "june|junio|jun", "july|julio|jul", "august|aug|agosto|ago",
    "september|sep?tiembre|sept?", "october|octubre|oct", "november|noviembre|nov",
    "december|dec|diciembre|dic",
)  # fmt: skip
_WEEKS = (
    "1st|first|1(?:er|r?[oa])|primer[oa]?s?", "2nd|second|2d?[oa]|segund[oa]s?",
    "3rd|third|3(?:er|r?[oa])|tercer[oa]?s?", "4th|fourth|4t?[oa]|cuart[oa]s?",
    "5th|fifth|5t?[oa]|quint[oa]s?",
)  # fmt: skip
_SIDES = {
    "northeast": "north[- ]?east|nor(?:d)?este|ne", "northwest": "north[- ]?west|noroeste|nw",
    "southeast": "south[- ]?east|su[dr]este|se", "southwest": "south[- ]?west|su[dr]oeste|sw",
    "north": "north|norte|n/?s|n(?= side)", "south": "south|sur|s/?s|s(?= side)",
    "east": "east|este|e/?s|e(?= side)", "west": "west|oeste|w/?s|w(?= side)",
    "odd": "odd|impar(?:es)?", "even": "even|par(?:es)?",
    "left": "left|izquierd[oa]", "right": "right|derech[oa]", "both": "both|amb[oa]s|b/s",
    "median": "median|(?:cent(?:er|re) )?island|cantero(?: central)?|mediana",
}  # fmt: skip
_LETTERS = {"n": "north", "s": "south", "e": "east", "w": "west", "o": "odd", "l": "left",
            "r": "right", "b": "both"}  # fmt: skip
_DAY, _MONTH, _WEEK = _either(_DAYS), _either(_MONTHS), _either(_WEEKS)
_TO = r" ?(?:-+|to|through|thru|until|till|hasta|al?)(?: las?)? ?"
_CLOCK = r"(?:noon|midnight|\d{3,4}|\d\d?(?:[:.h]\d\d(?::00)?)?)(?: ?(?:[ap]\.? ?m\.?|[ap]|h(?:r?s)?|noon|midnight)(?![a-z]))?"  # noqa: E501
_DATE = rf"(?:(\d\d?) (?:de )?)?({_MONTH})\.?(?: (\d\d?)(?:st|nd|rd|th)?(?![\d:]))?"
_FILLERS = (
    r"posted|no (?:parking|stopping|standing)|street|sweeping|cleaning|sweep|swept|sides?|only|of"
    r"|the|(?:each |every )?month(?:ly)?|weeks?|and|on|in|from|at|all year|year[- ]round|lados?"
    r"|veredas?|aceras?|del?|las?|los|el|y|(?:cada )?mes|semanas?|barrido|limpieza"
    r"|sanitation broom symbol|supersedes [^)]*"
    r"|(?:except|excluding) (?:public )?holidays|(?:excepto|salvo) (?:feriados|festivos)"
)


def minutes_in(clock: str) -> tuple[int, bool] | None:
    """Minutes after midnight, and whether the text says which half of the day it means."""
    if not re.fullmatch(_CLOCK, clock):
        return None
    if "noon" in clock or "midnight" in clock:
        return NOON * ("noon" in clock), True
    first, *rest = re.findall(r"\d+", clock)
    hour, minute = divmod(int(first), 100) if len(first) > 2 else (int(first), int([*rest, 0][0]))
    half = re.search("[ap]", clock)
    if minute > 59 or hour * 60 + minute > MINUTES_PER_DAY:
        return None
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half[0] == "p")
    return hour * 60 + minute, bool(half) or hour > 12 or first.startswith("0")


def _hours(found: re.Match[str]) -> Word:
    first, last = minutes_in(found[1]), minutes_in(found[2])
    if not (first and last):
        raise Unplaceable("schedule.unknown_words", words=shown(found[0]))
    (opens, is_plain), (closes, _) = first, last
    if not is_plain and re.search("[ap]", found[2]):
        # In "8-10pm" and "11-1pm", the start is the last such hour before the end.
        opens = (closes - ((closes - opens) % NOON or NOON)) % MINUTES_PER_DAY
    return Word("hours", (opens, closes))


def _dates(found: re.Match[str]) -> Word:
    first, last = (MONTHS[_index(_MONTHS, found[n])] for n in (2, 5))
    start, end = found[1] or found[3], found[4] or found[6]
    if not (start or end):
        return Word("months", f"{first}-{last}")
    month_end = 29 if last == "Feb" else 30 if last in ("Apr", "Jun", "Sep", "Nov") else 31
    return Word("months", f"{first} {int(start or 1):02}-{last} {int(end or month_end):02}")


def _day_range(found: re.Match[str]) -> Word:
    first, last = _index(_DAYS, found[1]), _index(_DAYS, found[2])
    return Word("days", tuple((first + n) % 7 for n in range((last - first) % 7 + 1)))


def _week_range(found: re.Match[str]) -> Word:
    return Word("weeks", EVERY_WEEK[_index(_WEEKS, found[1]) : _index(_WEEKS, found[2]) + 1])


def _initials(found: re.Match[str]) -> Word:
    days = re.findall("th|tu|sa|su|[mtwrf]", found[0])
    return Word("days", tuple(_index(_DAYS, day) for day in days))


def _exceptions(found: re.Match[str]) -> Word:
    return Word("except", {_index(_DAYS, day) for day in re.findall(rf"\b{_DAY}\b", found[0])})


def _side(found: re.Match[str]) -> Word:
    rest = found.string[found.start() :]
    names = (side for side, name in _SIDES.items() if re.match(rf"(?:{name})(?:\b|side)", rest))
    return Word("side", next(names))


def _refusing(code: str) -> Callable[[re.Match[str]], Word]:
    def refuse(found: re.Match[str]) -> Word:
        raise Unplaceable(code, words=shown(found[0]))

    return refuse


_Reading: TypeAlias = Word | Callable[[re.Match[str]], Word] | None
_READINGS: tuple[tuple[str, _Reading], ...] = (
    (r"(?:not |un|non-?)posted|no signs?|any ?time|all day|todo el dia", Word("hours", None)),
    (r"odd months?|meses impares", Word("months", ",".join(MONTHS[::2]))),
    (r"even months?|meses pares", Word("months", ",".join(MONTHS[1::2]))),
    (r"(?:odd|even)[- ](?:numbered )?(?:days?|dates?|weeks?)|dias (?:im)?pares|last|ultim[oa]",
     _refusing("schedule.does_not_repeat")),
    (r"every (?:other|2 weeks|two weeks)|alternat(?:e|ing)|bi-?weekly|fortnightly|quincenal",
     Word("weeks", EVERY_OTHER_WEEK)),
    (r"daily|nightly|every ?(?:day|night)|7 days(?: a week)?|diari[oa]|todos los dias",
     Word("days", tuple(range(7)))),
    (r"weekdays|dias habiles", Word("days", tuple(range(5)))),
    (r"weekends?|fines de semana", Word("days", (5, 6))),
    (_FILLERS, None),
    (rf"(?:except|excepto|salvo|menos)(?: {_DAY}\b(?:,| and| y| &)?)+(?! ?-)", _exceptions),
    (r"holidays?|feriados?|festivos?", _refusing("schedule.holidays_only")),
    (r"every|each|weekly|all|cada|tod[oa]s|semanal", Word("weeks", EVERY_WEEK)),
    (rf"{_DATE}{_TO}{_DATE}", _dates),
    (rf"({_WEEK}){_TO}({_WEEK})", _week_range),
    (_WEEK, lambda found: Word("weeks", (_index(_WEEKS, found[0]) + 1,))),
    (rf"(?:between|entre) ({_CLOCK}) (?:and|y) ({_CLOCK})", _hours),
    (rf"({_CLOCK}){_TO}({_CLOCK})", _hours),
    (r"[1-5](?=(?:[ ,&/]+(?:(?:and|y) )?[1-5])*[ ,]*(?:$|" + _DAY + r"\b))",
     lambda found: Word("weeks", (int(found[0]),))),
    (rf"{_either(tuple(_SIDES.values()))}(?:sides?)?", _side),
    (rf"({_DAY})\.?{_TO}({_DAY})", _day_range),
    (rf"mar(?=[ ,&]+{_MONTH}\b)", Word("months", "Mar")),
    (_DAY, lambda found: Word("days", (_index(_DAYS, found[0]),))),
    (r"(?=[a-z]{2})m?(?:tu?)?w?(?:th|r)?f?(?:sa)?(?:su)?", _initials),
    (_MONTH, lambda found: Word("months", MONTHS[_index(_MONTHS, found[0])])),
)  # fmt: skip
_PATTERNS = [(re.compile(rf"(?:{text})(?![a-z\d])"), reading) for text, reading in _READINGS]


def words_in(phrase: str) -> Iterator[Word]:
    """Raises Unplaceable at a word that is not known, since it might change the meaning."""
    text, at = fold(phrase).replace("—", "-"), 0
    while at < len(text):
        if not text[at].isalnum():
            if text[at] in ",;":
                yield Word("break", None)
            at += 1
            continue
        for pattern, reading in _PATTERNS:
            if found := pattern.match(text, at):
                if reading:
                    yield reading if isinstance(reading, Word) else reading(found)
                at = found.end()
                break
        else:
            raise Unplaceable("schedule.unknown_words", words=shown(text[at:]))


def side_in(cell: str) -> str | None:
    """The side that a cell of its own names, or None. A median's half is taken for all of it."""
    if fold(cell) in _LETTERS:
        return _LETTERS[fold(cell)]
    try:
        words = [word for word in words_in(cell) if word.kind != "break"]
    except Unplaceable:
        return None
    sides = {word.value for word in words}
    if any(word.kind != "side" for word in words):
        return None
    if sides in ({"north", "south"}, {"east", "west"}, {"odd", "even"}, {"left", "right"}):
        return "both"
    return "median" if "median" in sides else str(sides.pop()) if len(sides) == 1 else None
