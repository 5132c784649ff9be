"""Simulated phones. They speak bare HTTP, since a full client would be slower than the server."""

import asyncio
import json
import random
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import cycle
from urllib.parse import urlsplit


@dataclass(frozen=True)
class Link:
    url: str
    date: str
    tasks: Sequence[tuple[str, str]]


@dataclass
class Tally:
    seconds: list[float] = field(default_factory=list)
    sheet_seconds: list[float] = field(default_factory=list)
    errors: int = 0


async def _phone(link: Link, pause: float, until: float, tally: Tally, seed: int) -> None:
    """Fetches its sheet, fetches its ticks and sends a tick, over and over."""
    address, chance = urlsplit(link.url), random.Random(seed)
    reader, writer = await asyncio.open_connection(address.hostname, address.port)

    async def ask(method: str, path: str, body: str = "") -> None:
        await asyncio.sleep(chance.uniform(0, 2 * pause))
        started = time.perf_counter()
        writer.write(
            f"{method} /api/v1/crew/{address.fragment}{path} HTTP/1.1\r\nHost: {address.netloc}\r\n"
            "Accept-Encoding: gzip\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(body)}\r\n\r\n{body}".encode()
        )
        head = await reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", head, re.IGNORECASE)
        answer = await reader.readexactly(int(length[1]) if length else 0)
        tally.seconds.append(time.perf_counter() - started)
        if not path:
            tally.sheet_seconds.append(tally.seconds[-1])
        refused = method == "POST" and answer != b'{"refused":[]}'
        tally.errors += refused or not head.startswith(b"HTTP/1.1 200")

    try:
        for kind, task in cycle(link.tasks):
            await ask("GET", "")
            await ask("GET", "/ticks")
            tick = {"date": link.date, "kind": kind, "id": task, "at": str(datetime.now(UTC))}
            await ask("POST", "/ticks", json.dumps({"ticks": [tick]}))
            if time.perf_counter() > until:
                break
    except (OSError, asyncio.IncompleteReadError):
        tally.errors += 1
    finally:
        writer.close()


async def crowd(links: Sequence[Link], pause: float, seconds: float) -> Tally:
    """`pause` is the mean wait before each request. Every phone makes at least one round."""
    tally, until = Tally(), time.perf_counter() + seconds
    await asyncio.gather(*(_phone(link, pause, until, tally, n) for n, link in enumerate(links)))
    return tally
