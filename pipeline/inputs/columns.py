"""Which column holds which field: by the user's word first, and then by its heading."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pydantic import BaseModel, ConfigDict, Field

from pipeline.core.errors import InputError
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold, nearest

Columns = Mapping[str, Sequence[str]]
"""Each column's key, with the other headings that it goes by."""

IGNORE = "ignore"
MINUTES_PER_UNIT = {
    **dict.fromkeys(("h", "hr", "hrs", "hs", "hour", "hours", "hora", "horas"), 60.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "minuto", "minutos"), 1.0),
    **dict.fromkeys(("s", "sec", "secs", "seconds", "seg", "segundos"), 1 / 60),
}
_BRACKETS = re.compile(r"[(\[][^(\[]*[)\]]")
_FILLERS = {"sweeping", "sweep", "cleaning", "barrido", "limpieza", "of", "the", "in", "de", "del",
            "la", "en", "time", "estimated", "estimada", *MINUTES_PER_UNIT}  # fmt: skip
_HINTS = {"optional", "opcional", "hh", "mm", "dd", "yyyy", "aaaa", "deg", "degrees", "wgs84"}
_NOTES = {"note", "notes", "comment", "comments", "remarks", "reason", "nota", "notas",
          "comentario", "comentarios", "observaciones", "motivo"}  # fmt: skip
_REMARKS = {*_NOTES, "id", "fid", "objectid", "index", "row", "unnamed"}


class Choices(BaseModel):
    """What the user says about a table, where its headings do not say it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    columns: dict[str, str] = Field(
        default={},
        max_length=400,
        description="From a heading, or a column's number from 1, to a field or `ignore`.",
        examples=[{"Vía": "street", "4": IGNORE}],
    )
    sheet: str | None = Field(default=None, description="Default: the one that fits best.")
    header_row: int | None = Field(default=None, ge=0, description="0 if there are no headings.")


@dataclass(frozen=True)
class Layout:
    """A kind of table. It must have a column from each group in `needed`.

    A heading with a word from `narrowing` would limit what a row applies to, so such a column is
    ignored only on the user's word. `doubts=False` lets other near misses pass with a notice,
    which suits published tables of many columns.
    """

    columns: Columns
    needed: Sequence[Collection[str]]
    narrowing: Collection[str] = field(default=())
    doubts: bool = True

    @cached_property
    def _known(self) -> dict[str, str]:
        return {plain(name): key for key, names in self.columns.items() for name in (key, *names)}

    def assign(self, headings: Sequence[str], choices: Choices) -> list[str | None]:
        """Each column's field, IGNORE where the user said so, or None."""
        said = {fold(heading): key for heading, key in choices.columns.items()}
        chosen = [said.get(str(n), said.get(fold(h))) for n, h in enumerate(headings, 1)]
        keys = list(chosen)
        for spell in (plain, _without_fillers):
            taken = set(keys)
            for index, heading in enumerate(headings):
                if not keys[index] and (key := self._known.get(spell(heading))) not in taken:
                    keys[index] = key
        return keys

    def check(
        self, headings: Sequence[str], keys: Sequence[str | None], filled: Sequence[int], row: int
    ) -> None:
        """Refuse a field given twice or not at all, and a column that may have been meant."""
        absent = {name: key for name, key in self._known.items() if key not in keys}
        for index, (heading, key) in enumerate(zip(headings, keys, strict=True)):
            if key and key != IGNORE:
                if key not in self.columns:
                    fields = ", ".join((*self.columns, IGNORE))
                    raise InputError("sheet.unknown_field", field=shown(key), fields=fields)
                if key in keys[:index]:
                    first = shown(headings[keys.index(key)])
                    raise InputError("sheet.column_twice", first=first, second=shown(heading))
            # "Street notes" is no misspelling of street.
            if key or not filled[index] or not _NOTES.isdisjoint(words_of(heading)):
                continue
            if self.doubts:
                _refuse_near_miss(heading, absent)
            if not set(words_of(heading)).isdisjoint(self.narrowing):
                raise InputError("sheet.narrowing_column", column=shown(heading))
        for group in self.needed:
            if set(group).isdisjoint(keys):
                raise InputError("sheet.missing_column", columns=" / ".join(group), row=row)

    def qualified(self, heading: str) -> bool:
        """Whether the heading says something in brackets that is no unit and no field."""
        words = words_of(" ".join(_BRACKETS.findall(heading)))
        return any(w not in _FILLERS and w not in _HINTS and w not in self._known for w in words)


def plain(text: str) -> str:
    """Without case, accents, punctuation or anything in brackets."""
    return re.sub(r"[\W_]+", "", _BRACKETS.sub("", fold(text[:200])))


def words_of(heading: str) -> list[str]:
    """Folded, and split at capitals too, as in StartTime."""
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])))


def is_remark(heading: str) -> bool:
    """Whether the column holds notes or row numbers, which select nothing."""
    words = set(words_of(heading))
    return heading == "#" or (bool(words) and all(w in _REMARKS or w.isdigit() for w in words))


def _without_fillers(heading: str) -> str:
    return "".join(word for word in words_of(_BRACKETS.sub("", heading)) if word not in _FILLERS)


def _refuse_near_miss(heading: str, absent: Mapping[str, str]) -> None:
    if match := nearest(plain(heading), absent, cutoff=0.85):
        raise InputError("sheet.misspelt_column", column=shown(heading), nearest=absent[match])
    for word in words_of(heading):
        if len(word) > 2 and word in absent:
            raise InputError("sheet.doubtful_column", column=shown(heading), nearest=absent[word])
