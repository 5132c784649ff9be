"""Respells in Latin letters what the book's fonts cannot print."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache

import noto_cjk_sans_jp_regular
import pymupdf_fonts
import uharfbuzz  # type: ignore[import-untyped]
from anyascii import anyascii

from pipeline.model.plan import Plan

_UNSEEN = ("Cc", "Cf", "Cs", "Zs", "Zl", "Zp")
_JOINERS_AND_MARKS = "\u200c\u200d\u200e"


@cache
def main_letters() -> frozenset[str]:
    """Those of the font that every book has."""
    return _letters_of(pymupdf_fonts.myfont("figo"))


@cache
def _cjk_letters() -> frozenset[str]:
    return _letters_of(uharfbuzz.Blob.from_file_path(str(noto_cjk_sans_jp_regular.FONT_PATH)))


def _letters_of(font: object) -> frozenset[str]:
    return frozenset(map(chr, uharfbuzz.Face(font).unicodes))


def _has_glyph(letter: str) -> bool:
    return letter in main_letters() or letter in _cjk_letters()


def can_print(text: str) -> bool:
    """Spaces and control characters need no glyph."""
    letters = set(unicodedata.normalize("NFC", text)) - main_letters()
    return all(unicodedata.category(c) in _UNSEEN or _has_glyph(c) for c in letters)


def unprintable_streets(plan: Plan) -> set[str]:
    """The names that a route book of this plan has to respell."""
    names = {kerb.street for kerb in plan.kerbs}
    names |= {leg.street for route in plan.routes for leg in route.legs}
    return {name for name in names if name and not can_print(name)}


class Speller:
    """Puts a street's Latin name from the map in place of its own, and transliterates the rest."""

    def __init__(self, latin_names: Mapping[str, str]) -> None:
        self._names = {own: latin for own, latin in latin_names.items() if not can_print(own)}
        longest_first = sorted(self._names, key=len, reverse=True)
        self._known = re.compile("|".join(map(re.escape, longest_first)) or "(?!)")
        self.has_respelt = False

    def __call__(self, text: str) -> str:
        if main_letters().issuperset(text):
            return text
        if not can_print(text):
            self.has_respelt = True
            text = self._known.sub(lambda found: self._names[found[0]], text)
            text = re.sub(r"\S+", lambda word: _transliterated(word[0]), text)
        return "".join(map(_visible, unicodedata.normalize("NFC", text)))


def _transliterated(word: str) -> str:
    if can_print(word):
        return word
    word = "".join(c if can_print(c) else anyascii(c) for c in word)
    return word[:1].upper() + word[1:]


def _visible(letter: str) -> str:
    category = unicodedata.category(letter)
    if category not in _UNSEEN or (category == "Cf" and letter in _JOINERS_AND_MARKS):
        return letter
    return "" if category == "Cf" else " "
