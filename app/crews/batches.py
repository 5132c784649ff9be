"""Requests that arrive during one trip to the database share the next."""

import asyncio
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from anyio import to_thread

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Batches(Generic[Item, Answer]):
    """Runs `work` in a thread, for one batch at a time. Everyone in a batch gets its answer."""

    def __init__(self, work: Callable[[list[Item]], Answer]) -> None:
        self._work, self._turn = work, asyncio.Lock()
        self._next: tuple[list[Item], asyncio.Future[Answer]] | None = None

    async def join(self, items: Iterable[Item]) -> Answer:
        if self._next is None:
            batch: list[Item] = []
            self._next = batch, asyncio.ensure_future(self._in_turn(batch))
        batch, answer = self._next
        batch += items
        return await asyncio.shield(answer)

    async def _in_turn(self, batch: list[Item]) -> Answer:
        async with self._turn:
            self._next = None
            return await to_thread.run_sync(self._work, batch)
