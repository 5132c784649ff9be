"""Gives every successful GET an ETag, and answers 304 to a client that already has the body."""

import hashlib

from anyio import to_thread
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HASH_IN_THREAD_BYTES = 256 * 1024


def _tag_of(body: bytes) -> str:
    # Weak, because the same tag stands for the plain and the gzipped body.
    return f'W/"{hashlib.sha256(body).hexdigest()[:32]}"'


def client_has(request_headers: Headers, tag: str) -> bool:
    given = request_headers.get("if-none-match", "").split(",")
    known = {each.strip().removeprefix("W/") for each in given}
    return "*" in known or tag.removeprefix("W/") in known


class ETags:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "GET":
            await self._app(scope, receive, send)
            return
        held: Message | None = None

        async def send_tagged(message: Message) -> None:
            nonlocal held
            if message["type"] == "http.response.start" and message["status"] == 200:
                held = message
                return
            if held is not None:
                start, held = held, None
                if message["type"] == "http.response.body" and not message.get("more_body"):
                    await _tag(start, message, Headers(scope=scope))
                await send(start)
            await send(message)

        await self._app(scope, receive, send_tagged)


async def _tag(start: Message, whole_body: Message, request_headers: Headers) -> None:
    headers = MutableHeaders(scope=start)
    if "etag" not in headers:
        body = whole_body.get("body", b"")
        large = len(body) > _HASH_IN_THREAD_BYTES
        headers["ETag"] = await to_thread.run_sync(_tag_of, body) if large else _tag_of(body)
    if client_has(request_headers, headers["etag"]):
        start["status"], whole_body["body"] = 304, b""
        for name in ("content-length", "content-type", "content-encoding"):
            del headers[name]
