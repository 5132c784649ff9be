"""Chooses the language of a response."""

import re

from fastapi import Request

from pipeline.core.messages import LANGUAGES, Language

_RANGE = re.compile(r"\s*([a-z]+)[a-z0-9-]*\s*(?:;\s*q=([01](?:\.[0-9]*)?))?\s*")


def language_of(request: Request) -> Language:
    """The best match for the Accept-Language header, and otherwise English."""
    ranges = request.headers.get("accept-language", "").lower().split(",")
    offers = [
        (float(match[2] or 1), language)
        for match in filter(None, map(_RANGE.fullmatch, ranges))
        for language in LANGUAGES
        if match[1] == language
    ]
    weight, best = max(offers, key=lambda offer: offer[0], default=(0, LANGUAGES[0]))
    return best if weight else LANGUAGES[0]
