"""Turns the bytes of a text file into text, however an editor or spreadsheet saved it."""

import codecs
import re

from pipeline.errors import InputError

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
# Accented Western text is next to never valid UTF-8, so trying them in this order is safe.
_WESTERN = ("utf-8", "cp1252", "latin-1")
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""")


def likely_encodings(head: bytes) -> tuple[str, ...]:
    """The encodings to try in turn for a file that starts with `head`.

    The bytes outrank an XML declaration, which editors leave as it was when they re-save.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return (encoding,)
    if wide := _ZERO_PATTERNS.get("".join("x" if byte else "0" for byte in head[:4])):
        return (wide,)
    declaration = _XML_DECLARATION.match(head)
    if declaration is None:
        return _WESTERN
    label = declaration[1].decode("ascii")
    try:
        declared = codecs.lookup(label).name
        b"<".decode(declared, "replace")  # refuses codecs such as zlib, which make no text
    except (LookupError, UnicodeError) as error:
        raise InputError("file.unknown_encoding", encoding=label) from error
    if declared.startswith(("utf-8", "utf-16", "utf-32")) or declared in ("ascii", "iso8859-1"):
        return _WESTERN
    return _WESTERN if declared == "cp1252" else (declared,)


def decode(content: bytes) -> str:
    for encoding in likely_encodings(content[:1024]):
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except UnicodeError:
            continue
    raise InputError("file.not_text")


def opening_text(head: bytes) -> str:
    """The first visible characters of a file, enough to tell its format."""
    return head.decode(likely_encodings(head)[0], "ignore").lstrip("\ufeff \t\r\n")
