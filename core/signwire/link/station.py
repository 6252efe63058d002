"""One sign's place on a link: its record, and waiting for its turn."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextvars import ContextVar
from typing import Any

from signwire.drivers.url import SignURL
from signwire.errors import (
    InputError,
    LinkError,
    NoReplyError,
    PluginError,
    RefusedError,
    SignError,
)
from signwire.link.attempt import Pauses, Trace
from signwire.link.health import Health
from signwire.link.holds import Hold, waits_for_itself
from signwire.link.link import Link
from signwire.link.turns import Standing, Ticket, Work
from signwire.model.home import Home

#: A refusal that took no time would let a caller's retry loop starve all other tasks.
_REFUSAL_SECONDS = 0.02
_work = ContextVar("work", default=Work.CHANGE)
_Task = asyncio.Task[Any] | None


@contextlib.contextmanager
def doing(work: Work) -> Iterator[None]:
    """Say what the requests of this task are for. Drivers need not pass that on."""
    before = _work.set(work)
    try:
        yield
    finally:
        _work.reset(before)


class AbandonedError(SignError):
    """What was being sent is no longer wanted."""


class _RestingError(NoReplyError):
    """A sign that is down was not even tried."""


class Station:
    """What the core knows of a sign's traffic. A driver sees it only through its Channel."""

    def __init__(
        self, url: SignURL, link: Link, name: str | None = None, trace: Trace | None = None
    ) -> None:
        link.join(url)
        self.url, self.link, self.name, self._trace = url, link, name, trace
        # A dot would make one sign's logger the child of another's.
        self.log = logging.getLogger(f"signwire.signs.{(name or str(url)).replace('.', '_')}")
        self.label = f"{name} ({url})" if name else str(url)
        self.home = Home("sign", self.label)
        self.health = Health(url.options.timeout)
        self.retries = url.options.retries
        self.bytes_sent = 0
        #: Counts the frames that no card answers.
        self.unconfirmed = 0
        #: The time for which this sign has kept others from the wire.
        self.wire_seconds = 0.0
        #: Counts what may have changed the card unknown to us.
        self.upsets = 0
        #: The task that works for the Display. Any other may change the screen behind its back.
        self.owner: _Task = None
        #: The task that is to send no further frame.
        self.abandoned: _Task = None
        #: The task that keeps the wire for several frames.
        self.holder: _Task = None
        #: The task that tries a command which the card may lack, and how long it waits.
        self.tentative: tuple[_Task, float] | None = None
        #: Makes the card answer. The Display's parts set it.
        self.ping: Callable[[], Awaitable[object]] = self.connect
        driver, address = url.driver, url.options.address
        sender = (driver.family, None if driver.anonymous_replies else address)
        #: Whose late replies could be taken for the answer to this sign's next request.
        self.sender = None if driver.numbered_requests else sender
        single = address is not None and address in driver.addresses
        self.standing = Standing(driver.family, address if single else None)
        self._sessions: dict[_Task, Ticket] = {}
        self._closed = False

    @property
    def trace(self) -> Trace | None:
        """What to call with each frame, if anyone listens."""
        return self._tell if self._trace or self.log.isEnabledFor(logging.DEBUG) else None

    def _tell(self, way: str, frame: bytes) -> None:
        if redact := self.url.driver.redact:
            frame = redact(frame)
        if self.log.isEnabledFor(logging.DEBUG):
            self.log.debug("%s %s", way, frame.hex(" ").upper())
        if self._trace:
            self._trace(way, frame)

    @property
    def epoch(self) -> int:
        """Changes whenever the card may have lost, or been given, content unknown to us."""
        return self.link.epoch + self.upsets

    @property
    def direct(self) -> bool:
        """Whether the far end of the connection seems to be the card itself, and not a bus."""
        transport = self.link.transport
        alone = not (self.link.shared or transport.baud) and self.url.options.address is None
        return transport.reopening_flushes and alone

    def urge(self, priority: int | None) -> None:
        """Give the priority of the change that waits for this sign, or None if none does."""
        if priority != self.standing.priority:
            self.link.lock.urge(self.standing, priority)

    def ticket(self, task: _Task) -> Ticket:
        """For a request of this task."""
        self.home.check()
        self.check(task)
        if task is not self.owner:
            self.upsets += 1
        return Ticket(self.standing, _work.get(), self._sessions.get(task))

    def check(self, task: _Task) -> None:
        """Raise if the task must not send."""
        if self._closed:
            raise InputError("the sign has been closed.")
        if task is self.abandoned:
            raise AbandonedError("something more urgent is to be shown.")

    async def queue(self, ticket: Ticket, *, held: bool = False) -> None:
        """Take the wire, once no late reply could be taken for the answer."""
        link = self.link
        if not held and (
            await waits_for_itself(link) or (not ticket.session and await waits_for_itself(self))
        ):
            raise PluginError(
                "a request would wait for the `turn()` that it was made in. Within a turn, send "
                "only to its own sign and from its own task."
            )
        while True:
            while wait := self._late_wait(ticket):  # noqa: ASYNC110
                await asyncio.sleep(wait)
            if held:
                return
            await link.lock.acquire(ticket)
            if not self._late_wait(ticket):  # Another request may have failed meanwhile.
                return
            link.lock.release()

    def sending(self, data: bytes) -> None:
        self.bytes_sent += len(data)
        if trace := self.trace:
            trace("sent", data)

    async def send(self, data: bytes, pauses: Pauses | None) -> None:
        async with self.turn():
            await self.connect()
            self.sending(data)
            self.unconfirmed += 1
            self.wire_seconds += self.link.wire_time(len(data))
            await self.link.send(data, pauses)

    async def connect(self) -> None:
        async with self.turn():
            await self.link.connect(self.url.options.timeout, self.log)

    @contextlib.asynccontextmanager
    async def turn(self, *, give_way: bool = False) -> AsyncIterator[None]:
        task, lock = asyncio.current_task(), self.link.lock
        try:
            ticket = self.ticket(task)
            await self.refuse_if_resting()
            if task is self.holder or (give_way and ticket.session):
                yield
                return
            await self.queue(ticket)
            if give_way:
                self._sessions[task] = ticket
                lock.reserve(ticket)
            else:
                self.holder = task
            hold = Hold(self if give_way else self.link)
            try:
                yield
            finally:
                hold.end()
                if give_way:
                    lock.unreserve(self._sessions.pop(task))
                else:
                    self.holder = None
                    lock.release()
        except SignError as error:
            error.about(self.label)
            raise

    async def refuse_if_resting(self) -> None:
        """A sign that is down is left alone for a while, unless its message is urgent."""
        rest = self.health.rest(self.link.loop.time())
        if rest and self.link.shared and not self.standing.priority:
            await asyncio.sleep(_REFUSAL_SECONDS)
            raise _RestingError(
                f"no reply {self.health.failures} times running. To keep the line free for the "
                f"other signs, it is next tried in {rest:.1f} s."
            )

    def answered(self) -> None:
        self.health.answered()
        self.standing.silent = False

    def failed(self, error: SignError) -> None:
        """Note that a request has failed, after all of its tries."""
        error.about(self.label)
        self.log.debug("failed: %s", error.message)
        self.upsets += 1
        if isinstance(error, RefusedError):
            self.answered()
        elif isinstance(error, LinkError) and not isinstance(error, _RestingError):
            self.health.failed(self.link.loop.time())
            self.standing.silent = True

    async def close(self) -> None:
        if not self._closed:
            self._closed = True
            await self.link.leave()

    def _late_wait(self, ticket: Ticket) -> float:
        return self.link.late_replies.wait(self.sender, self.link.loop.time(), ticket)
