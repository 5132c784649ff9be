"""Downloads a town's streets from an Overpass server.

The public servers ask for one request at a time, a client that names itself, and a pause when
they are busy. Wiki: Overpass_API.
"""

import json
import time
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.osm.overpass_queries import (
    QUERY_SECONDS,
    Box,
    box_filter,
    place_filter,
    place_query,
    streets_query,
)
from pipeline.osm.remarks import PAGE_BYTES, error_on_page, refuse_failed_query

_ATTEMPTS = 4
_PAUSE_SECONDS = 30
_LONGEST_PAUSE_SECONDS = 120
_CONNECT_SECONDS = 15
_SILENCE_SECONDS = QUERY_SECONDS + 30
_DOWNLOAD_SECONDS = 600
_BUSY_STATUSES = (429, 502, 503, 504)


class _BusyError(Exception):
    def __init__(self, retry_after: str, said: str | None) -> None:
        asked = int(retry_after[:9]) if retry_after.isdecimal() else 0
        self.pause = max(asked, _PAUSE_SECONDS)
        self.refusal = (
            InputError("overpass.busy_saying", said=said) if said else InputError("overpass.busy")
        )


def fetch_area(
    server: str, *, place: str | None = None, bbox: Box | None = None, into: Path
) -> None:
    """Save the streets of `bbox` (west, south, east, north) or of `place` as Overpass JSON.

    `server` is the address of the interpreter. After a failure `into` is as it was.
    """
    if bbox is not None and place is None:
        area = box_filter(bbox)
    elif place is not None and bbox is None:
        area = place_filter(place, _ask(server, place_query(place))[1])
    else:
        raise InputError("overpass.place_or_box")
    content, elements = _ask(server, streets_query(area))
    if not elements:
        raise InputError("overpass.no_streets")
    with TemporaryDirectory(dir=into.parent) as folder:
        Path(folder, "map").write_bytes(content)
        Path(folder, "map").replace(into)


def _ask(server: str, query: str) -> tuple[bytes, list[Any]]:
    retrying = Retrying(
        retry=retry_if_exception_type(_BusyError),
        stop=stop_after_attempt(_ATTEMPTS),
        wait=_pause,
        reraise=True,
    )
    try:
        content = retrying(lambda: b"".join(_answer(server, query)))
    except _BusyError as error:
        raise error.refusal from error
    except httpx.ReadTimeout as error:
        raise InputError("overpass.too_slow") from error
    except (httpx.ReadError, httpx.RemoteProtocolError, httpx.DecodingError) as error:
        raise InputError("overpass.cut_off") from error
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise InputError("overpass.unreachable") from error
    return content, _elements(content, query)


def _pause(state: RetryCallState) -> float:
    error = state.outcome.exception() if state.outcome else None
    return error.pause if isinstance(error, _BusyError) else _PAUSE_SECONDS


def _answer(server: str, query: str) -> Iterator[bytes]:
    deadline, size = time.monotonic() + _DOWNLOAD_SECONDS, 0
    with httpx.stream(
        "POST",
        server,
        data={"data": query},
        headers={"User-Agent": f"Sweepplan/{version('sweepplan')} (street sweeping planner)"},
        timeout=httpx.Timeout(_SILENCE_SECONDS, connect=_CONNECT_SECONDS),
    ) as response:
        if response.status_code != 200:
            raise _failure(response, query)
        for chunk in response.iter_bytes():
            size += len(chunk)
            if size > limits.MAX_UPLOAD_BYTES:
                limit = limits.MAX_UPLOAD_BYTES // limits.MEGABYTE
                raise InputError("overpass.too_large", limit=limit)
            if time.monotonic() > deadline:
                raise InputError("overpass.too_slow")
            yield chunk


def _failure(response: httpx.Response, query: str) -> Exception:
    said = None
    with suppress(httpx.HTTPError):  # The status still tells something if the page breaks off.
        said = error_on_page(next(response.iter_bytes(PAGE_BYTES), b""))
    if response.status_code in _BUSY_STATUSES:
        busy = _BusyError(response.headers.get("Retry-After", ""), said)
        return busy.refusal if busy.pause > _LONGEST_PAUSE_SECONDS else busy
    if said:
        return _quoting(said, query)
    return InputError("overpass.refused", status=response.status_code)


def _quoting(said: str, query: str) -> InputError:
    """Many private servers keep no areas, which a place needs and a box does not."""
    by_place = "area" in query or '"name"' in query
    return InputError("overpass.place_failed" if by_place else "overpass.failed", said=said)


def _elements(content: bytes, query: str) -> list[Any]:
    try:
        answer = json.loads(content, object_hook=_slim)
        remark, elements = str(answer.get("remark", "")), list(answer["elements"])
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        began = b'"elements"' in content[:5000]
        if not began and (said := error_on_page(content)):
            raise _quoting(said, query) from error
        raise InputError("overpass.cut_off" if began else "overpass.not_overpass") from error
    refuse_failed_query(remark)
    return elements


def _slim(item: dict[str, Any]) -> dict[str, Any] | None:
    """Only places are looked at here, and a city's streets would fill memory."""
    is_street_part = "nodes" in item or ("lat" in item and "tags" not in item)
    return None if is_street_part else item
