"""Everything said to a user is a code with values, worded by a catalogue in their language."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, TypeAlias

from pipeline.core.units import Units, shown_in

Language: TypeAlias = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")
Value: TypeAlias = str | int | float

_MEASURE = re.compile(r"\{(\w+)(?::[^}]*)?\} (km/h|km|m³|m)(?![\w²])")
_wordings: dict[str, dict[str, str]] = {}


def load_catalogues(folder: Path) -> None:
    """Add a folder of catalogues. Table `[empty]` of `map.toml` words the code `map.empty`."""
    for path in sorted(folder.glob("*.toml")):
        for key, wording in tomllib.loads(path.read_text("utf-8")).items():
            _wordings[f"{path.stem}.{key}"] = wording


def catalogue() -> Mapping[str, Mapping[str, str]]:
    return _wordings


def say(code: str, language: Language = "en", /, **values: Value) -> str:
    """With the value `units="us"`, what the wording gives as `{name} m` or km is converted."""
    wording = _wordings[code][language]
    if values.get("units") == "us":
        wording = _MEASURE.sub(lambda found: _in_us_units(values[found[1]], found[2]), wording)
    return wording.format(**values)


def _in_us_units(metric: Value, unit: str) -> str:
    amount, unit = shown_in("us", float(metric), unit)
    return f"{round(amount, 0 if unit == 'ft' else 2):.10g} {unit}"


@dataclass(frozen=True)
class Notice:
    """A warning or a map problem, with its place and OSM object (`way/12`) where it has them."""

    code: str
    values: dict[str, Value] = field(default_factory=dict)
    location: tuple[float, float] | None = None
    osm: str | None = None

    def text(self, language: Language = "en") -> str:
        return say(self.code, language, **self.values)

    def in_units(self, units: Units) -> "Notice":
        """The same notice, whose text gives lengths in those units."""
        if units == "metric" or not _MEASURE.search(_wordings.get(self.code, {}).get("en", "")):
            return self
        return replace(self, values=self.values | {"units": units})


load_catalogues(Path(__file__).parents[1] / "locales")
