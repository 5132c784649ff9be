"""Turns the bytes of a text file into text, however an editor or spreadsheet saved it."""

import codecs
import re
from itertools import islice
from mmap import mmap

from pipeline.core.errors import InputError
from pipeline.inputs.code_pages import WINDOWS, code_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ZERO_PATTERNS = {
    "x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be",
}  # fmt: skip
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_NON_ASCII = re.compile(rb"[\x80-\xff]{1,1000}")
_MOST_SAMPLES = 10_000
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_CONTEXT_BYTES = 24
_AS_WESTERN = "sweepplan-western"


def stated_encoding(head: bytes) -> str:
    """The encoding to try first for a file that starts with `head`.

    The bytes outrank an XML declaration, which editors leave as it was when they re-save.
    Accented Western text is next to never valid UTF-8, so that is safe to try in its place.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if wide := _ZERO_PATTERNS.get("".join("x" if byte else "0" for byte in head[:4])):
        return wide
    declaration = _XML_DECLARATION.match(head)
    if declaration is None:
        return "utf-8"
    label = declaration[1].decode("ascii")
    try:
        declared = codecs.lookup(label).name
        b"<".decode(declared, "replace")  # refuses codecs such as zlib, which make no text
    except (LookupError, UnicodeError) as error:
        raise InputError("file.unknown_encoding", encoding=label) from error
    is_western = declared in ("ascii", "iso8859-1", "cp1252")
    return "utf-8" if is_western or declared.startswith(("utf-8", "utf-16", "utf-32")) else declared


def fallback_decoding(content: bytes | mmap) -> tuple[str, str]:
    """The encoding and error handler for a file that its stated encoding could not read.

    It is a Western code page, or UTF-8 into which some Windows-1252 was pasted. Text that spells
    no possible words in those is refused.
    """
    stated = stated_encoding(content[:1024])
    if not stated.startswith("utf-8"):
        raise InputError("file.not_text")
    words = _non_ascii_words(content)
    strays = [word for word in words if "\ufffd" in word.decode("utf-8", "replace")]
    is_mostly_utf8 = stated == "utf-8-sig" or len(strays) <= len(words) / 2
    declaration = _XML_DECLARATION.match(content[:1024])
    is_declared = declaration is not None and not declaration[1].lower().startswith(b"utf")
    samples = set(map(_as_one_page, strays) if is_mostly_utf8 else strays)
    page = WINDOWS if is_declared else code_page(samples)
    if is_mostly_utf8 and page != WINDOWS:
        raise InputError("file.unknown_code_page")
    return stated if is_mostly_utf8 else page, _AS_WESTERN


def _as_one_page(word: bytes) -> bytes:
    """A pasted letter can share its word with UTF-8."""
    try:
        return word.decode("utf-8", _AS_WESTERN).encode(WINDOWS)
    except UnicodeError:
        return word


def _non_ascii_words(content: bytes | mmap) -> list[bytes]:
    words = []
    for run in islice(_NON_ASCII.finditer(content), _MOST_SAMPLES):
        start = max(0, run.start() - _CONTEXT_BYTES)
        around = _WORD.finditer(content[start : run.end() + _CONTEXT_BYTES])
        words.append(next(word[0] for word in around if word.end() > run.start() - start))
    return words


def _western_letter(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


codecs.register_error(_AS_WESTERN, _western_letter)


def decode(content: bytes) -> str:
    try:
        text = content.decode(stated_encoding(content[:1024]))
    except UnicodeError:
        text = content.decode(*fallback_decoding(content))
    return text.lstrip("\ufeff")


def opening_text(head: bytes) -> str:
    """The first visible characters of a file, enough to tell its format."""
    return head.decode(stated_encoding(head), "ignore").lstrip("\ufeff \t\r\n")
