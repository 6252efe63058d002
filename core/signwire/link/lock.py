"""Making tasks wait for their turn on a wire."""

import asyncio
from collections.abc import Callable
from typing import Any

from signwire.link.turns import Standing, Ticket, Turns


class TurnLock:
    """A lock that is granted in the order that `Turns` decides."""

    def __init__(self) -> None:
        self._turns = Turns()
        self._loop = asyncio.get_running_loop()
        self._grants: dict[Ticket, asyncio.Future[None]] = {}
        self._cut: Callable[[], None] | None = None

    def take(self, ticket: Ticket) -> bool:
        """Take the wire if nobody else has it or wants it."""
        turns = self._turns
        if turns.holder or turns.waiting or turns.sessions:
            return False
        turns.holder = ticket
        return True

    async def acquire(self, ticket: Ticket, unless: asyncio.Future[Any] | None = None) -> bool:
        """Wait for the wire. Returns False, without it, if `unless` is done first."""
        if self.take(ticket):
            return True
        granted = self._grants[ticket] = self._loop.create_future()
        self._turns.add(ticket, self._loop.time())
        self.reconsider()
        taken = False
        try:
            if unless is None:
                await granted
            else:
                await asyncio.wait([granted, unless], return_when=asyncio.FIRST_COMPLETED)
            taken = not (unless and unless.done())
        finally:
            del self._grants[ticket]
            if self._turns.holder is not ticket:
                self._turns.waiting.remove(ticket)
            elif not taken:
                self.release()
        return taken

    def release(self) -> None:
        self._cut = None
        self._turns.release(self._loop.time())
        self.reconsider()

    def reserve(self, session: Ticket) -> None:
        """Let go of the wire, but keep all others from the holder's card."""
        self._turns.sessions.append(session)
        self.release()

    def unreserve(self, session: Ticket) -> None:
        self._turns.sessions.remove(session)
        self.reconsider()

    def offer(self, cut: Callable[[], None] | None) -> None:
        """The holder's reply is late. `cut` is called if another may have the wire for that."""
        self._cut = cut
        self.reconsider()

    def urge(self, standing: Standing, priority: int | None) -> None:
        """Change the priority of a sign, and so of its tickets."""
        if (priority or 0) > (standing.priority or 0):
            self._turns.promote(standing, self._loop.time())
        standing.priority = priority
        self.reconsider()

    def reconsider(self) -> None:
        """Something that the order depends on has changed."""
        if not self._turns.waiting:
            return
        if self._turns.holder is None:
            # Not at once, so that the last holder can first queue for its next frame.
            self._loop.call_soon(self._grant)
        elif (cut := self._cut) and self._turns.holder_must_give_way():
            self._cut = None
            cut()

    def _grant(self) -> None:
        if self._turns.holder is None and (ticket := self._turns.grant(self._loop.time())):
            if not (granted := self._grants[ticket]).cancelled():
                granted.set_result(None)
