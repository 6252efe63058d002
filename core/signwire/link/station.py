"""One sign's place on a link: it waits for its turn, and makes one try."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Any

from signwire.drivers.url import SignURL
from signwire.errors import InputError, LinkError, NoReplyError, RefusedError, SignError
from signwire.link.attempt import Attempt, Pauses, Request, Trace
from signwire.link.health import Health
from signwire.link.link import Link

#: A refusal that took no time would let a caller's retry loop starve all other tasks.
_REFUSAL_SECONDS = 0.02


class _RestingError(NoReplyError):
    """A sign that is down was not even tried."""


class Station:
    """What the core knows of a sign's traffic. A driver sees it only through its Channel."""

    def __init__(
        self, url: SignURL, link: Link, name: str | None = None, trace: Trace | None = None
    ) -> None:
        link.join(url)
        self.url, self.link, self.name, self.trace = url, link, name, trace
        self.label = f"{name} ({url})" if name else str(url)
        self.health = Health(url.options.timeout)
        self.retries = url.options.retries
        self.bytes_sent = 0
        #: Counts the frames that no card answers.
        self.unconfirmed = 0
        #: The task that works for the Display. Any other may change the screen behind its back.
        self.owner: asyncio.Task[Any] | None = None
        driver = url.driver
        #: Whose replies could be taken for this sign's.
        self.sender = (driver.family, None if driver.anonymous_replies else url.options.address)
        self._upsets = 0
        self._holder: asyncio.Task[Any] | None = None
        self._closed = False

    @property
    def epoch(self) -> int:
        """Changes whenever the card may have lost, or been given, content unknown to us."""
        return self.link.epoch + self._upsets

    @property
    def direct(self) -> bool:
        """Whether the far end of the connection is the card itself, rather than a bus."""
        transport = self.link.transport
        alone = not (self.link.shared or transport.baud) and self.url.options.address is None
        return transport.reopening_flushes and alone

    def begin(self) -> asyncio.Task[Any] | None:
        """Note that the current task is about to talk to the card, and return it."""
        self._refuse_if_closed()
        task = asyncio.current_task()
        if task is not self.owner:
            self._upsets += 1
        return task

    async def attempt(self, task: asyncio.Task[Any] | None, request: Request, first: bool) -> Any:
        """One try. A repeat need not wait out a late reply, which would be a true answer."""
        data, match, repeatable, patience, pauses = request
        link, options = self.link, self.url.options
        held = task is self._holder
        if not held:
            await link.lock.acquire(silent=self.health.failures > 0)
        try:
            if first and link.late_replies:
                await self.wait_out_late_reply()  # Another task's request failed meanwhile.
            self._refuse_if_closed()
            if not repeatable:
                await link.wait_for_hang_up()
            if not link.ready:
                await link.connect(options.timeout)
            self._sending(data)
            attempt = Attempt(data, match, self.url.driver.framer(), options.echo, self.trace)
            start = link.loop.time()
            # After a repeat, the reply that we take may be the earlier one, with ours to come.
            owed = not first
            try:
                reply = await link.exchange(attempt, options.timeout + patience, pauses)
                self.health.latency = link.loop.time() - start
                return reply
            except (LinkError, asyncio.CancelledError):
                owed = True
                link.went_unanswered(expected=self.health.failures > 0)
                raise
            finally:
                if owed:
                    due = start + link.wire_time(len(data)) + patience
                    self._expect_late_reply(due + 2 * options.timeout)
        finally:
            if not held:
                link.lock.release()

    async def send(self, data: bytes, pauses: Pauses | None) -> None:
        async with self.turn():
            await self.connect()
            self._sending(data)
            self.unconfirmed += 1
            await self.link.send(data, pauses)

    async def connect(self) -> None:
        async with self.turn():
            await self.link.connect(self.url.options.timeout)

    @contextlib.asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        try:
            task = self.begin()
            await self.refuse_if_resting()
            if task is self._holder:
                yield
                return
            await self.wait_out_late_reply()
            await self.link.lock.acquire(silent=self.health.failures > 0)
            self._holder = task
            try:
                yield
            finally:
                self._holder = None
                self.link.lock.release()
        except SignError as error:
            error.about(self.label)
            raise

    async def refuse_if_resting(self) -> None:
        if self.link.shared and (rest := self.health.rest(self.link.loop.time())):
            await asyncio.sleep(_REFUSAL_SECONDS)
            raise _RestingError(
                f"no reply {self.health.failures} times running. To keep the line free for the "
                f"other signs, it is next tried in {rest:.1f} s."
            )

    async def wait_out_late_reply(self) -> None:
        while wait := self.link.late_replies.wait(self.sender, self.link.loop.time()):  # noqa: ASYNC110
            await asyncio.sleep(wait)

    def failed(self, error: SignError) -> None:
        """Note that a request has failed, after all of its tries."""
        error.about(self.label)
        self._upsets += 1
        if isinstance(error, RefusedError):
            self.health.answered()
        elif isinstance(error, LinkError) and not isinstance(error, _RestingError):
            self.health.failed(self.link.loop.time())

    async def close(self) -> None:
        if not self._closed:
            self._closed = True
            await self.link.leave()

    def _refuse_if_closed(self) -> None:
        if self._closed:
            raise InputError("the sign has been closed.")

    def _sending(self, data: bytes) -> None:
        self.bytes_sent += len(data)
        if self.trace:
            self.trace("sent", data)

    def _expect_late_reply(self, until: float) -> None:
        self._upsets += 1
        if not self.direct:
            self.link.late_replies.expect(self.sender, until)
