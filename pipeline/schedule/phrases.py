"""Reads a phrase such as "Posted (7am - 10am), WS 1st Thu, ES 1st Wed" as times for each side."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

from pipeline.core.messages import Notice
from pipeline.core.units import MINUTES_PER_DAY
from pipeline.inputs.complaints import shown
from pipeline.model.calendar import WEEKDAYS
from pipeline.model.when import is_when
from pipeline.schedule.entries import Unplaceable
from pipeline.schedule.words import EVERY_OTHER_WEEK, EVERY_WEEK, NOON, Hours, Kind, Word, words_in

_LONGEST_PHRASE = 1000


@dataclass(frozen=True)
class Sign:
    """The times of one side, in opening_hours notation. `side` is None where none is named."""

    side: str | None
    whens: tuple[str, ...]
    doubts: tuple[Notice, ...] = ()


@lru_cache(maxsize=4096)
def read_phrase(phrase: str) -> tuple[Sign, ...]:
    """English or Spanish. Raises Unplaceable unless every word is understood."""
    if len(phrase) > _LONGEST_PHRASE:
        raise Unplaceable("schedule.unknown_words", words=shown(phrase))
    try:
        clauses = _clauses(list(words_in(phrase)))
    except Unplaceable:
        if "[" in phrase and "[-" not in phrase and is_when(phrase):
            return (Sign(None, (phrase,)),)
        raise
    signs = [_sign(clause) for clause in _completed(clauses)]
    if not any(sign.whens for sign in signs):
        raise Unplaceable("schedule.no_day")
    return tuple(signs)


def clock_range(hours: Hours | None) -> tuple[str, tuple[Notice, ...]]:
    """In opening_hours notation, and empty for any time.

    Over twelve hours through midnight, as in 12:00-04:00, is taken for a slip of am and pm.
    """
    if hours is None or hours == (0, MINUTES_PER_DAY):
        return "", ()
    opens, closes = hours[0] % MINUTES_PER_DAY, hours[1] % MINUTES_PER_DAY
    written, minutes = _clocks(opens, closes), (closes - opens) % MINUTES_PER_DAY
    if not minutes:
        return "", (Notice("schedule.no_length", {"written": written}),)
    if closes > opens or minutes <= NOON:
        return written, ()
    start = min(opens, (opens + NOON) % MINUTES_PER_DAY, key=lambda start: abs(start - NOON + 60))
    meant = _clocks(start, (start + minutes - NOON) % MINUTES_PER_DAY)
    return meant, (Notice("schedule.hours_mended", {"written": written, "meant": meant}),)


def _clocks(opens: int, closes: int) -> str:
    return "-".join(f"{m // 60:02}:{m % 60:02}" for m in (opens, closes or MINUTES_PER_DAY))


def _of(words: Sequence[Word], *kinds: Kind) -> list[Word]:
    return [word for word in words if word.kind in kinds]


def _clauses(words: list[Word]) -> list[list[Word]]:
    """One for each side that is named, with the words that belong to it."""
    medians = [word for word in _of(words, "side") if word.value == "median"]
    if medians and all(word.value in ("median", "both") for word in _of(words, "side")):
        return [[medians[0], *(word for word in words if word.kind != "side")]]
    sides = [n for n, word in enumerate(words) if word.kind == "side"]
    days_first = bool(sides and _of(words[: sides[0]], "days"))
    cuts = [0]
    for before, side in pairwise(sides):
        breaks = [n for n in range(before, side) if words[n].kind == "break"]
        if days_first:
            cuts.append(breaks[0] if breaks else before + 1)
        else:
            is_lead_in = breaks and not _of(words[breaks[-1] : side], "days", "weeks")
            cuts.append(breaks[-1] if is_lead_in else side)
    return [words[start:end] for start, end in zip(cuts, [*cuts[1:], len(words)], strict=True)]


def _completed(clauses: list[list[Word]]) -> Iterator[list[Word]]:
    """Sides share what is said only once: hours, the months around them all, and a last day."""
    opening = clauses[0][: next((n for n, w in enumerate(clauses[0]) if w.kind == "side"), 0)]
    last_day = max((n for n, word in enumerate(clauses[-1]) if word.kind == "days"), default=0)
    shared_months = _of(opening, "months") or _of(clauses[-1][last_day:], "months")
    for n, clause in enumerate(clauses):
        if not _of(clause, "days"):
            later = next((other for other in clauses[n:] if _of(other, "days")), [])
            clause = clause + _of(later, "weeks", "days", "months")
        posted = [[w for w in _of(other, "hours") if w.value] for other in clauses]
        nearest = _of(opening, "hours") or next(filter(None, posted[n::-1] + posted[n:]), [])
        hours = [] if _of(clause, "hours") else nearest
        yield hours + clause + ([] if _of(clause, "months") else shared_months)


def _bound(words: Sequence[Word], kind: Kind) -> list[list[Any]]:
    """For each word of days, the values of this kind that go with it, from before or behind."""
    runs = [list(run) for _, run in groupby(_of(words, "days", kind), lambda word: word.kind)]
    is_behind = bool(runs) and runs[0][0].kind == "days" and runs[-1][0].kind == kind
    bound = []
    for n, run in enumerate(runs):
        if run[0].kind == "days":
            beside = runs[n + 1] if is_behind else runs[n - 1] if n else []
            if n == len(runs) - 2 and not is_behind:
                beside = beside + runs[-1]
            bound += [[word.value for word in beside]] * len(run)
    return bound


def _sign(clause: Sequence[Word]) -> Sign:
    side = next((word.value for word in _of(clause, "side")), None)
    months = ",".join(dict.fromkeys(word.value for word in _of(clause, "months")))
    if _of(clause, "except") and not _of(clause, "days"):
        clause = [Word("days", range(len(WEEKDAYS))), *clause]
    excepted = {day for word in _of(clause, "except") for day in word.value}
    doubts: list[Notice] = []
    days: dict[tuple[str, str], set[int]] = defaultdict(set)
    own = zip(_of(clause, "days"), _bound(clause, "weeks"), _bound(clause, "hours"), strict=True)
    for word, weeks, windows in own:
        if EVERY_OTHER_WEEK in weeks and len(set(weeks)) == 1:
            weeks = [(1, 3)]
            doubts.append(Notice("schedule.which_weeks"))
        # In "every 2nd Monday of the month", "every" adds nothing.
        nths = sorted({n for w in weeks if w not in (EVERY_WEEK, EVERY_OTHER_WEEK) for n in w})
        nth = f"[{','.join(map(str, nths))}]" if 0 < len(nths) < len(EVERY_WEEK) else ""
        for window in [None] if None in windows or not windows else windows:
            clocks, slips = clock_range(window)
            doubts += slips
            days[nth, clocks].update(set(word.value) - excepted)
    whens = tuple(
        " ".join(filter(None, (months, _weekdays(sorted(on), nth), clocks)))
        for (nth, clocks), on in days.items()
        if on
    )
    for when in (when for when in whens if not is_when(when)):
        raise Unplaceable("schedule.unknown_words", words=shown(when))
    return Sign(side, whens, tuple(d for n, d in enumerate(doubts) if d not in doubts[:n]))


def _weekdays(days: Sequence[int], nth: str) -> str:
    if not nth and len(days) > 2 and days[-1] - days[0] == len(days) - 1:
        return f"{WEEKDAYS[days[0]]}-{WEEKDAYS[days[-1]]}"
    return ",".join(WEEKDAYS[day] + nth for day in days)
