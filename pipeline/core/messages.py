"""Everything said to a user is a code with values, worded by a catalogue in their language."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

Language: TypeAlias = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")
Value: TypeAlias = str | int | float

_wordings: dict[str, dict[str, str]] = {}


def load_catalogues(folder: Path) -> None:
    """Add a folder of catalogues. Table `[empty]` of `map.toml` words the code `map.empty`."""
    for path in sorted(folder.glob("*.toml")):
        for key, wording in tomllib.loads(path.read_text("utf-8")).items():
            _wordings[f"{path.stem}.{key}"] = wording


def catalogue() -> Mapping[str, Mapping[str, str]]:
    return _wordings


def say(code: str, language: Language = "en", /, **values: Value) -> str:
    return _wordings[code][language].format(**values)


@dataclass(frozen=True)
class Notice:
    """A warning or a map problem, with its place and OSM object (`way/12`) where it has them."""

    code: str
    values: dict[str, Value] = field(default_factory=dict)
    location: tuple[float, float] | None = None
    osm: str | None = None

    def text(self, language: Language = "en") -> str:
        return say(self.code, language, **self.values)


load_catalogues(Path(__file__).parents[1] / "locales")
