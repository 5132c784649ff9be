"""Answers kept for the event loop, so that a crowd of phones costs one query and no thread."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from typing import Generic, TypeVar

from cachetools import TTLCache

Answer = TypeVar("Answer")


class Memory(Generic[Answer]):
    def __init__(self, size: int, seconds: float) -> None:
        self._answers: TTLCache[Hashable, asyncio.Future[Answer]] = TTLCache(size, seconds)

    async def recall(self, key: Hashable, find: Callable[[], Awaitable[Answer]]) -> Answer:
        """Callers who ask while an answer is being found share it. A failure is not kept."""
        answer = self._answers.get(key)
        if answer is None:
            answer = self._answers[key] = asyncio.ensure_future(find())
            answer.add_done_callback(lambda done: self._drop_failure(key, done))
        # Shielded, so that one phone losing its signal does not cancel the others' answer.
        return answer.result() if answer.done() else await asyncio.shield(answer)

    def _drop_failure(self, key: Hashable, done: asyncio.Future[Answer]) -> None:
        if done.cancelled() or done.exception():
            self._answers.pop(key, None)
