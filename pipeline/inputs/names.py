"""Names as people type them: in any case, with or without accents, and sometimes misspelt."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

# Letters that Unicode does not split into a base and an accent, and typographic punctuation.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'", "‘": "'", "–": "-"}
)
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_INVISIBLE = re.compile("[\u00ad\u200b\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")
# Only these marks are optional. Those of Indic scripts, Thai or kana make another word.
_ACCENTS = re.compile("[\u0300-\u036f]")


def tidy(name: str) -> str:
    """One line of composed (NFC) text, without control characters or spare spaces."""
    words = _INVISIBLE.sub("", _CONTROLS.sub(" ", name)).split()
    return unicodedata.normalize("NFC", " ".join(words))


def fold(name: str) -> str:
    """A key that is equal for names that differ only in case, accents or spacing."""
    letters = unicodedata.normalize("NFKD", tidy(name).replace("´", "'")).casefold()
    return _ACCENTS.sub("", letters).translate(_PLAIN)


def nearest(name: str, candidates: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The candidate that was most likely meant, or None where none is close."""
    wanted = fold(name)[:200]
    by_key = {fold(candidate): candidate for candidate in sorted(candidates, reverse=True)}
    if close := get_close_matches(wanted, by_key, n=1, cutoff=0.8):
        return by_key[close[0]]
    # People leave out the generic part: "Mitre" for "Avenida Bartolomé Mitre".
    words = _words(wanted)
    if longer := [key for key in by_key if words and words <= _words(key)]:
        return by_key[min(longer, key=lambda key: (len(key), key))]
    close = get_close_matches(wanted, by_key, n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", text))
