"""The street-cleaning parking restrictions in a map's own tags. Wiki: Street_parking."""

import re
from collections.abc import Iterator

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs.complaints import shown
from pipeline.model.when import counts_from_months_end, is_when
from pipeline.osm.conditions import clauses
from pipeline.osm.model import Tags
from pipeline.schedule.entries import Entry, Place
from pipeline.streets.network import Network

_CLEANING = re.compile(r"street[_ ](cleaning|sweeping)", re.IGNORECASE)
_BANS = ("no_parking", "no_stopping", "no_standing", "no")


def entries_in_map(network: Network) -> list[Entry]:
    """One for each side of a way with a ban whose reason is street cleaning. Rows count them."""
    entries: list[Entry] = []
    for way, edge in {edge.way: edge for edge in network.edges}.items():
        for side in ("left", "right"):
            if not (whens := tuple(dict.fromkeys(_cleaning_times(edge.tags, side)))):
                continue
            place = Place(edge.street or f"way/{way}", side=side, way=way)
            bad = [when for when in whens if not is_when(when) or counts_from_months_end(when)]
            fault = Notice("schedule.unknown_words", {"words": shown(bad[0])}) if bad else None
            doubts = (Notice("schedule.several_bans"),) * (len(whens) > 1)
            times = () if bad else whens
            entries.append(Entry(len(entries) + 1, place, times, doubts=doubts, fault=fault))
    if not entries:
        raise InputError("schedule.no_map_signs")
    return entries


def _cleaning_times(tags: Tags, side: str) -> Iterator[str]:
    """From the present scheme, `parking:SIDE:restriction`, and the older `parking:condition`."""
    for own in (side, "both"):
        for key in (f"parking:{own}:restriction", f"parking:condition:{own}"):
            reasons = _conditions(tags.get(f"{key}:reason:conditional", ""))
            bans = _conditions(tags.get(f"{key}:conditional", ""))
            times = [when for value, when in reasons + bans if _CLEANING.search(value + when)]
            reason = tags.get(f"{key}:reason") or tags.get(f"parking:{own}:reason", "")
            if not times and _CLEANING.search(reason):
                times = [when for value, when in bans if value in _BANS]
                if tags.get(key) in _BANS and (interval := tags.get(f"{key}:time_interval")):
                    times.append(interval)
            yield from (re.sub(r'"[^"]*"', "", when).strip() for when in times)


def _conditions(value: str) -> list[tuple[str, str]]:
    return [(clause.value, " AND ".join(clause.conditions)) for clause in clauses(value)]
