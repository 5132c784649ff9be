"""Refuses oversized and unstorable requests before a route sees them."""

from anyio import to_thread
from fastapi import Request
from pydantic_core import from_json
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.deps import has_credentials
from app.config import Config
from app.problems import Problem, problem_response
from pipeline.inputs.limits import MEGABYTE

MAX_NESTING = 24
_CHECK_IN_THREAD_BYTES = 64 * 1024


def check_json(body: bytes) -> None:
    try:
        # This parser also refuses NaN and half a surrogate pair, which no database stores.
        level = [from_json(body, allow_inf_nan=False)]
    except ValueError as error:
        if "recursion limit" in str(error):
            raise Problem(422, "api.too_deep", limit=MAX_NESTING) from error
        raise Problem(422, "api.not_json", reason=str(error)) from error
    for _ in range(MAX_NESTING + 1):
        below: list[object] = []
        for value in level:
            if isinstance(value, list):
                below += value
            elif isinstance(value, dict):
                below += [*value, *value.values()]
            elif isinstance(value, str) and "\0" in value:
                raise Problem(422, "api.cannot_store")
        level = below
    if level:
        raise Problem(422, "api.too_deep", limit=MAX_NESTING)


class RequestLimits:
    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app, self._config = app, config

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        try:
            checked = await self._check(request, receive)
        except Problem as problem:
            await problem_response(request, problem.status, problem.notice)(scope, receive, send)
        else:
            await self._app(scope, checked, send)

    async def _check(self, request: Request, receive: Receive) -> Receive:
        if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
            raise Problem(422, "api.cannot_store")
        media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        is_upload = media_type == "multipart/form-data"
        megabytes = self._config.max_upload_mb if is_upload else self._config.max_json_mb
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > megabytes * MEGABYTE:
            raise Problem(413, "api.too_large", megabytes=megabytes)
        # Routes check the caller only after the body is on disk, which strangers must not fill.
        if is_upload and not await to_thread.run_sync(has_credentials, request):
            raise Problem(401, "api.not_signed_in")
        limited = _limited(receive, megabytes)
        return await _checked_json(limited) if media_type.endswith("json") else limited


def _limited(receive: Receive, megabytes: float) -> Receive:
    received = 0

    async def receive_within_limit() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > megabytes * MEGABYTE:
            raise Problem(413, "api.too_large", megabytes=megabytes)
        return message

    return receive_within_limit


async def _checked_json(receive: Receive) -> Receive:
    messages = [await receive()]
    while messages[-1].get("more_body"):
        messages.append(await receive())
    body = b"".join(message.get("body", b"") for message in messages)
    body = body.removeprefix(b"\xef\xbb\xbf")  # Windows tools add a byte-order mark.
    if len(body) > _CHECK_IN_THREAD_BYTES:
        await to_thread.run_sync(check_json, body)
    elif body:
        check_json(body)

    async def replay() -> Message:
        return messages.pop(0) if messages else await receive()

    return replay
