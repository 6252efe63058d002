"""Following a fleet's events."""

import asyncio
import collections
from typing import Self

from signwire.fleet.reports import Event

#: A reader that falls further behind loses the oldest events, and holds up no sign.
MAX_WAITING = 50_000


class _Inbox:
    def __init__(self) -> None:
        self.waiting: collections.deque[Event] = collections.deque(maxlen=MAX_WAITING)
        self.news = asyncio.Event()


class Readers(set[_Inbox]):
    """Whoever follows a fleet."""

    def tell(self, event: Event) -> None:
        for inbox in self:
            inbox.waiting.append(event)
            inbox.news.set()

    def close(self) -> None:
        while self:
            self.pop().news.set()


class Events:
    """The events from its making until it or its fleet is closed. Use it in `async for`."""

    def __init__(self, readers: Readers) -> None:
        self._readers, self._inbox = readers, _Inbox()
        readers.add(self._inbox)

    def close(self) -> None:
        self._readers.discard(self._inbox)
        self._inbox.news.set()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        inbox = self._inbox
        while not inbox.waiting:
            if inbox not in self._readers:
                raise StopAsyncIteration
            inbox.news.clear()
            await inbox.news.wait()
        return inbox.waiting.popleft()
