"""How Overpass says that a query failed: on a page in place of the data, or in a last remark."""

import html
import re

from pipeline.core.errors import InputError
from pipeline.inputs.names import tidy

PAGE_BYTES = 20_000
"""An error page is shorter than this."""

_LONGEST_QUOTE = 300
_PARAGRAPH_END = re.compile(r"</(?:p|remark|h\d|title|div|pre)>", re.IGNORECASE)
_ERROR = re.compile(r"(?:line \d+: )?(?:runtime|static|parse|encoding) error:.*|(?<=^Error: ).+")


def refuse_failed_query(remark: str) -> None:
    """A remark comes at the end of an answer that looks whole."""
    if "error" in remark.lower():
        raise InputError("map.failed_query", remark=tidy(remark)[:200])


def error_on_page(page: bytes) -> str | None:
    """The server's own words for its first error, from HTML, XML or plain text."""
    for paragraph in _PARAGRAPH_END.split(page[:PAGE_BYTES].decode("utf-8", "replace")):
        if found := _ERROR.search(tidy(html.unescape(re.sub(r"<[^<>]*>", "", paragraph)))):
            return "".join(filter(str.isprintable, found[0]))[:_LONGEST_QUOTE]
    return None
