"""Turns a schedule's entries into rules on a map's kerbs, and accounts for every row."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pipeline.core.arcs import edge_of
from pipeline.core.messages import Language, Notice, say
from pipeline.inputs.settings_file import parse_settings
from pipeline.model.calendar import WEEKDAYS
from pipeline.model.plan import Zone
from pipeline.model.settings import RowToCheck, Rule, Settings
from pipeline.model.when import LEAP_YEAR, names_months, weekdays_in, windows_by_date, years_in
from pipeline.schedule.entries import Entry, Match, Place, Placement, Status, Unplaceable
from pipeline.schedule.matching import Matcher, is_area
from pipeline.streets.town import Town

_DATED = re.compile(r"(\d{4} \w{3} \d\d) ?(.*)")
_LEFT_OUT_BY_DEFAULT = {"class_not_swept", "rural", "unpaved", "private", "isolated", "tunnel"}
"""A street that the city's schedule names is swept, whatever the map suggests."""


@dataclass(frozen=True)
class PlacedSchedule:
    """`remarks` are about the table as a whole."""

    placements: tuple[Placement, ...]
    remarks: tuple[Notice, ...] = ()

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """In the table's order. Rows that differ only in their date share one."""
        alike: dict[Rule, list[Rule]] = defaultdict(list)
        for rule in (rule for placement in self.placements for rule in placement.rules):
            dated = _DATED.fullmatch(rule.when or "")
            key = rule.model_copy(update={"when": dated[2], "row": None}) if dated else rule
            alike[key].append(rule)
        return tuple(_joined(rules) for rules in alike.values())

    @cached_property
    def statuses(self) -> dict[int, Status]:
        """By row. One that is placed on only some of its sides is doubtful."""
        found: dict[int, set[Status]] = defaultdict(set)
        for placement in self.placements:
            found[placement.entry.row].add(placement.status)
        return {row: own.pop() if len(own) == 1 else "doubtful" for row, own in found.items()}

    @property
    def summary(self) -> Notice:
        counts = Counter(self.statuses.values())
        placed = counts["placed"] + counts["doubtful"]
        values = {"placed": placed, "doubtful": counts["doubtful"], "unplaced": counts["unplaced"]}
        return Notice("schedule.placed", {"rows": len(self.statuses), **values})

    def rows_to_check(self, language: Language) -> tuple[RowToCheck, ...]:
        return tuple(
            RowToCheck(
                row=own.entry.row,
                place=label_of(own.entry.place, language),
                problem=" ".join(note.text(language) for note in own.notes)[:1000],
                placed=bool(own.rules),
                at=own.at,
                kerbs=own.kerbs if not is_area(own.entry.place) else (),
                side=own.parity,
                times=own.entry.whens,
                frequency=own.entry.frequency,
                route=own.entry.route,
            )
            for own in self.placements
            if own.notes
        )

    def added_to(self, settings: Settings, language: Language = "en") -> Settings:
        """Where only listed kerbs are swept and no working days are set, the table sets them."""
        given = settings.model_dump(mode="json", exclude_unset=True)
        for name, more in (("rules", self.rules), ("rows_to_check", self.rows_to_check(language))):
            items = (*getattr(settings, name), *more)
            given[name] = [item.model_dump(mode="json", exclude_defaults=True) for item in items]
        worked = set(weekdays_in(settings.calendar.working_days))
        if settings.streets.only_listed and not self._weekdays <= worked:
            days = ",".join(WEEKDAYS[day] for day in sorted(worked | self._weekdays))
            given["calendar"] = {"working_days": days} | given.get("calendar", {})
        return parse_settings(given)

    @cached_property
    def _weekdays(self) -> set[int]:
        return {
            on.weekday()
            for when in {rule.when for rule in self.rules if rule.when}
            for years in [years_in(when) or [LEAP_YEAR]]
            for on in windows_by_date(when, min(years), max(years))
        }


def place_schedule(
    town: Town, entries: Sequence[Entry], zones: Sequence[Zone] = ()
) -> PlacedSchedule:
    """No row stops the others: one that cannot be read or found is kept, with its reason."""
    entries, remarks = _in_season(entries, town.settings)
    matcher = Matcher(town, [entry.place for entry in entries], zones)
    matches: dict[Place, Match | Notice] = {}
    for place in dict.fromkeys(entry.place for entry in entries):
        try:
            matches[place] = matcher.match(place)
        except Unplaceable as error:
            matches[place] = error.notice
    return PlacedSchedule(tuple(_placed(town, e, matches[e.place]) for e in entries), remarks)


def label_of(place: Place, language: Language) -> str:
    """The row's street, ends and side, for a list."""
    side = place.side or place.line_side
    known = side and re.fullmatch(
        "(north|south)?(east|west)?|odd|even|left|right|both|median", side
    )
    words = say(f"schedule.side_{side}", language) if known else side
    return ", ".join(filter(None, (place.label, words)))[:400]


def _joined(rules: Sequence[Rule]) -> Rule:
    dated = [found for rule in rules if (found := _DATED.fullmatch(rule.when or ""))]
    if not dated:
        return rules[0]
    dates = ",".join(dict.fromkeys(found[1] for found in dated))
    return rules[0].model_copy(update={"when": f"{dates} {dated[0][2]}".strip()})


def _in_season(
    entries: Sequence[Entry], settings: Settings
) -> tuple[Sequence[Entry], tuple[Notice, ...]]:
    """Rows that are "not all year" take the calendar's one season, where it has just one."""
    count = len({entry.row for entry in entries if entry.is_seasonal})
    seasons = [season for season in settings.calendar.seasons if season.sweep]
    if not count or len(seasons) != 1:
        return entries, (Notice("schedule.which_season", {"count": count}),) * bool(count)

    def narrowed(entry: Entry) -> Entry:
        whens = (w if names_months(w) else f"{seasons[0].dates} {w}" for w in entry.whens)
        return replace(entry, whens=tuple(whens)) if entry.is_seasonal else entry

    taken = Notice("schedule.season_taken", {"count": count, "season": seasons[0].name})
    return [narrowed(entry) for entry in entries], (taken,)


def _placed(town: Town, entry: Entry, match: Match | Notice) -> Placement:
    faults = (entry.fault,) if entry.fault else ()
    if isinstance(match, Notice):
        return Placement(entry, (), (*faults, match), match.location)
    network = town.network
    real = [arc for arc in match.arcs if town.duties[arc].reason not in ("junction", "duplicate")]
    arcs = real or list(match.arcs)
    at = network.middle(edge_of(arcs[len(arcs) // 2]))
    rules = () if faults else tuple(_rules(town, entry, arcs, match))
    notes = faults or entry.doubts + match.doubts
    return Placement(entry, rules, notes, at, _ids(town, arcs), match.parity)


def _ids(town: Town, arcs: Sequence[int]) -> tuple[str, ...]:
    """Without the part after `~`, which depends on settings."""
    return tuple(dict.fromkeys(town.network.kerb_id(arc).partition("~")[0] for arc in arcs))


def _rules(town: Town, entry: Entry, arcs: Sequence[int], match: Match) -> Iterator[Rule]:
    if is_area(entry.place):
        arcs = [a for a in arcs if town.duties[a].reason in (None, "not_listed")] or arcs
    streets = {town.network.edge(arc).street for arc in arcs}
    where = {
        "street": (streets.pop() or "")[:200] or None if len(streets) == 1 else None,
        "kerbs": _ids(town, arcs),
        "side": match.parity,
        "row": entry.row,
    }
    effects = {"service": entry.service, "effort": entry.effort, "route": entry.route}
    timings = [{"when": when, "frequency": entry.frequency} for when in entry.whens or [None]]
    for timing in timings:
        yield Rule.model_validate(where | effects | timing)
    left_out = [arc for arc in arcs if town.duties[arc].reason in _LEFT_OUT_BY_DEFAULT]
    if all(town.duties[arc].reason == "junction" for arc in arcs):
        left_out = list(arcs)
    if left_out and not entry.service and not is_area(entry.place):
        swept = {"kerbs": _ids(town, left_out), "service": town.settings.streets.service}
        yield Rule.model_validate(where | swept | timings[0])
