"""Names for streets, corners and piles, including those that the map leaves unnamed."""

import re
from collections.abc import Sequence
from functools import cached_property

from pipeline.core.messages import Language, Value, say
from pipeline.directions import words
from pipeline.directions.compass import compass_point
from pipeline.directions.streets import StreetMap
from pipeline.model.plan import Line, Pile, Plan, Point

_KINDS = {"pedestrian": "pedestrian", "service": "lane", "living_street": "lane"}
# Spanish "y" becomes "e" before the sound of "i": Mitre e Italia, but Mitre y Hierro.
_SOUND_OF_I = re.compile(r"h?[ií](?![aeouáéóú])", re.IGNORECASE)
_ENDS_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc][^A-Za-z\u200e]*$")


class Places:
    """Words the places of one plan in one language."""

    def __init__(self, plan: Plan, language: Language, streets: StreetMap | None = None) -> None:
        self.plan = plan
        self.language = language
        self.streets = streets or StreetMap(plan.kerbs)

    @cached_property
    def piles(self) -> dict[str, Pile]:
        return {pile.id: pile for pile in self.plan.piles}

    def say(self, key: str, /, **values: Value) -> str:
        # Without the mark, a number after such a name would be shown in front of it.
        marked = {
            name: f"{value}\u200e" if _ENDS_RIGHT_TO_LEFT.search(str(value)) else value
            for name, value in values.items()
        }
        return say(f"directions.{key}", self.language, **marked)

    def distance(self, metres: float) -> str:
        """In the units that the plan shows."""
        return words.distance(metres, self.language, self.plan.settings.display.units)

    def heading(self, line: Line) -> str:
        return self.say(f"compass_{compass_point(line)}")

    def street(self, name: str | None, line: Line, kerbs: Sequence[str] = ()) -> str:
        """The name, or else the kind of street, its heading and, if need be, a street near it."""
        if name:
            return name
        kerb = self.streets.kerbs.get(kerbs[0]) if kerbs else None
        highway = kerb.highway if kerb else ""
        kind = "link" if highway.endswith("_link") else _KINDS.get(highway, "street")
        described = self.say(f"unnamed_{kind}", heading=self.heading(line))
        if self.streets.names_at(line[0]) or self.streets.names_at(line[-1]):
            return described
        near = self.streets.nearest_name(line[-1])
        return self.say("street_near", street=described, near=near) if near else described

    def spot(self, point: Point, names: Sequence[str] = ()) -> str:
        """Such as "at Mitre and Alsina", "on Mitre" or "near Mitre"."""
        names = names or self.streets.names_at(point)
        if len(names) > 1:
            joined = "at_corner_i" if _SOUND_OF_I.match(names[1]) else "at_corner"
            return self.say(joined, one=names[0], other=names[1])
        if names:
            return self.say("on_street", street=names[0])
        near = self.streets.nearest_name(point)
        return self.say("near_street", street=near) if near else self.say("at_mark")

    def halt(self, point: Point, street: str | None) -> str:
        """Where a vehicle stands on `street`, which may lie outside the plan's own streets."""
        return self.spot(point, self.streets.names_at(point) or ([street] if street else []))

    def pile(self, pile_id: str) -> str:
        pile = self.piles[pile_id]
        return self.spot(pile.point, pile.streets)
