"""Tells the code page of text that names none, by which reading spells possible words.

Statistical detectors need paragraphs, and a roster may hold two accents. So this accepts only the
three code pages in which Western spreadsheets save, and only where no rival reads as well.
"""

import re
from collections.abc import Collection

from pipeline.core.errors import InputError

WINDOWS = "cp1252"
_WESTERN = ("áéíóúüñ", "áàâãçéêíóôõúü", "àâçéèêëîïôùûüÿœ", "àèéìíòóùúïüç", "äöüßé", "åäöé", "æøåé")
_ALPHABETS = {
    WINDOWS: _WESTERN,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áäčďéěíľňóôřšťúůýž", "čćđšž", "áéíóöőúüű", "ăâîşţ"),
    "cp852": ("ąćęłńóśźż", "áäčďéěíľňóôřšťúůýž", "čćđšž", "ăâîşţ"),
    "cp1254": ("âçğıöşü",),
    "cp857": ("âçğıöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_READ = ("mac_roman", "cp850")
_TOLERATED_SHARE = 0.05
_LETTERS = re.compile(r"[^\W\d_ªº²³¹¼½¾]+")
# What other code pages' letters turn into: Western letters where no Western word has them.
_MISPLACED = re.compile(
    r"ñ[^aeiouáéíóú]|õ(?!e)|ã[^oes]|œ(?![ui])|^ç[^ae]|[ìù].|ò[aeou]|^è.{4}|[aiu]è$|iæ|ö[aeo]|äes"
    r"|aá|eiá|^[àãë].|^î[^l]|^[ßÿïæ]$"
)
_STRAY = re.compile(r"[A-Za-ln-z]³|^[¡„]$")
_OPENING, _CLOSING = "¡¿«“‘„", "»”’…ªº°²³®™´"
_JOINED = re.compile(
    r"[–—](?=[A-ZÀ-Þ])|(?<=\w{3})[–—](?=[^\Waeiou]\w{3})|(?<=l)·(?=l)|\u00a0"
    r"|(?<=^[Nn])[º°]|^[ºª°](?=[A-Z]$)"
    r"|[’´](?=[A-ZÀ-Þ]|(?:s|t|ll|re|ve)\b)|(?<=\b[dlL])[’´]|(?<=qu)’"
)
_DOUBTFUL = {
    "cp850": re.compile(r"[A-Za-z]\u00a0(?![A-Z])|[a-z]…|^N?ø$"),
    "mac_roman": re.compile(r"^d’as?$|u’s$"),
}
"""What Windows-1252 makes of that page's á, à, ° or í, and could also be meant."""
_RARE_START = re.compile(r"[«»âäçèêîïòôöûüÿ]")
"""How the capitals of one code page come out in another."""


def code_page(words: Collection[bytes]) -> str:
    """The code page of these non-ASCII words. Raises InputError where it cannot be told."""
    readings = {page: [word.decode(page, "replace") for word in words] for page in _ALPHABETS}
    fitting = [
        page
        for page, texts in readings.items()
        if sum(not _is_possible(text, _ALPHABETS[page]) for text in texts)
        <= _TOLERATED_SHARE * len(words)
    ]
    is_doubtful = any(
        page in fitting and any(map(doubt.search, readings[WINDOWS]))
        for page, doubt in _DOUBTFUL.items()
    )
    if WINDOWS in fitting and not is_doubtful:
        return WINDOWS
    is_agreed = len({tuple(readings[page]) for page in fitting}) == 1
    if is_agreed and fitting[0] in _READ and not any(map(_RARE_START.match, readings[fitting[0]])):
        return fitting[0]
    raise InputError("file.unknown_code_page")


def _is_possible(text: str, alphabets: Collection[str]) -> bool:
    if "\ufffd" in text or _STRAY.search(text):
        return False
    for part in _JOINED.split(text):
        word = part.lstrip(_OPENING).rstrip(_CLOSING)
        if word.isascii() or (len(word) == 1 and word in "–—€£§×±·•©µ½¼¾"):
            continue
        if not _LETTERS.fullmatch(word) or not _is_word(word, alphabets):
            return False
    return True


def _is_word(word: str, alphabets: Collection[str]) -> bool:
    small = word.replace("İ", "i").lower()
    accented = [letter for letter in small if not letter.isascii()]
    if len(word) > 1 and len(accented) == len(word):
        return False
    stem = re.sub(r"^.*[a-z](?=[A-Z])", "", word).replace("ß", "")  # McÉ is rarer than DeLeón.
    if len(stem) > 1 and not (stem.isupper() or stem[1:].islower()):
        return False
    if alphabets is _WESTERN and _MISPLACED.search(small):
        return False
    return any(set(accented) <= set(alphabet) for alphabet in alphabets)
