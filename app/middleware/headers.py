"""The headers that tell a browser what our pages may do. A route may set its own instead."""

from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.config import Config


def content_security_policy(tile_url: str | None) -> str:
    images = ["'self'", "data:", "blob:"]
    if tile_url:
        parts = urlsplit(tile_url)
        # Leaflet fills {s} with one of several subdomains.
        host = parts.netloc.rpartition("@")[2]
        images.append(f"{parts.scheme}://{'*.' + host.partition('.')[2] if '{' in host else host}")
    return (
        f"default-src 'self'; img-src {' '.join(images)}; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    )


class SecurityHeaders:
    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app = app
        self._headers = {
            "Content-Security-Policy": content_security_policy(config.tile_url),
            "X-Content-Type-Options": "nosniff",
            # Tile servers want the origin, and must never see a crew link.
            "Referrer-Policy": "strict-origin",
            "Cache-Control": "private, no-cache",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.setdefault(name, value)
                headers.add_vary_header("Accept-Language")
            await send(message)

        await self._app(scope, receive, send_with_headers)
