"""One sign's share of a link: its retries, its health and its turn."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any, TypeVar

from signwire.drivers.url import SignURL
from signwire.errors import InputError, LinkError, NoReplyError, RefusedError, SignError
from signwire.link.link import Attempt, DroppedError, Link, Pauses, Trace

_R = TypeVar("_R")
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 2.0
#: A refusal that took no time would let a caller's retry loop starve all other tasks.
_REFUSAL_SECONDS = 0.02


class Channel:
    """What a driver's client talks through."""

    def __init__(
        self, url: SignURL, link: Link, name: str | None = None, trace: Trace | None = None
    ) -> None:
        self.url = url
        self.label = f"{name} ({url})" if name else str(url)
        #: Whether the URL names a serial line, where a network's framing does not apply.
        self.serial_line = url.transport_class.serial_line
        #: The card's address on the network; None on a serial line and in a dry run.
        self.host = link.transport.host
        self.link, self.trace = link, trace
        self.bytes_sent = self.unconfirmed = self.answers = 0
        #: The seconds that the last answered request took.
        self.latency: float | None = None
        #: The longest time for which a dead sign on a shared line is left untried.
        self.longest_rest = 30.0
        #: The task that works for the Display. Any other may change the screen behind its back.
        self.owner: asyncio.Task[Any] | None = None
        self._options = url.options
        self._doubts = self._failures = 0
        self._rest_until = 0.0
        self._holder: asyncio.Task[Any] | None = None
        self._closed = False
        link.users += 1

    @property
    def epoch(self) -> int:
        """Changes whenever the card may have lost, or been given, content unknown to us."""
        return self.link.epoch + self._doubts

    @property
    def direct(self) -> bool:
        """Whether the far end of the connection is the card itself, rather than a bus."""
        transport = self.link.transport
        alone = self.link.users == 1 and not transport.baud and self._options.address is None
        return transport.reopening_flushes and alone

    async def exchange(
        self,
        data: bytes,
        match: Callable[[bytes], _R | None],
        *,
        repeatable: bool = True,
        patience: float = 0,
        pauses: Pauses | None = None,
    ) -> _R:
        """Send a frame, and return what `match` makes of its reply.

        `match` gets each frame that arrives. It returns None for one that is not the reply,
        raises DecodeError for a damaged one, and RefusedError for the card's refusal. Only a
        `repeatable` request is ever sent twice. `patience` adds seconds for a slow command.
        `pauses` are seconds of silence inside the frame, by the number of bytes before them.
        """
        options, link = self._options, self.link
        # A sign that is down gets one try, so that it costs its neighbours little.
        tries = 1 if self._failures and link.users > 1 else 1 + options.retries
        pause, unanswered, redialled = _FIRST_PAUSE, False, False
        request = (data, match, repeatable, patience, pauses)
        try:
            task = self._begin()
            if self._failures > 1:
                await self._refuse_if_resting()
            if link.unsettled:
                await self._settle()
            while True:
                tries -= 1
                sent = self.bytes_sent
                try:
                    reply: _R = await self._attempt(task, request, first=not unanswered)
                except (LinkError, RefusedError) as error:
                    went_out = self.bytes_sent > sent
                    unanswered |= went_out and isinstance(error, LinkError)
                    if not repeatable and went_out:
                        if isinstance(error, LinkError):
                            error.message += " The card may have acted, so it was not asked again."
                        raise
                    if isinstance(error, DroppedError) and error.reused and not redialled:
                        # The card had closed an idle connection, which is no failure.
                        tries, redialled = tries + 1, True
                        continue
                    if tries <= 0 or (isinstance(error, RefusedError) and not error.transient):
                        raise
                    if not isinstance(error, NoReplyError):
                        await asyncio.sleep(pause)
                        pause = min(2 * pause, _LONGEST_PAUSE)
                else:
                    self._failures = 0
                    self.answers += 1
                    return reply
        except SignError as error:
            self._failed(error)
            raise

    async def send(self, data: bytes, *, pauses: Pauses | None = None) -> None:
        """Send a frame that no card answers, such as a broadcast."""
        async with self.turn():
            await self.connect()
            self._sending(data)
            self.unconfirmed += 1
            await self.link.send(data, pauses)

    @contextlib.asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Keep the wire for several exchanges of this task, such as the parts of a transfer."""
        try:
            task = self._begin()
            if self._failures > 1:
                await self._refuse_if_resting()
            if task is self._holder:
                yield
                return
            await self._settle()
            await self._queue()
            self._holder = task
            try:
                yield
            finally:
                self._holder = None
                self.link.lock.release()
        except SignError as error:
            error.sign = error.sign or self.label
            raise

    def expect_no_reply(self) -> None:
        """Say that the request which was cancelled gets no reply, so none is waited out."""
        self.link.unsettled.pop(self._station, None)

    async def connect(self) -> None:
        """Open the wire, if it is not open, without sending anything."""
        async with self.turn():
            await self.link.connect(self._options.timeout)

    async def _find_baud(self, ping: Callable[[], Awaitable[object]]) -> None:
        """For baud=auto: ping at each of the driver's rates, twice round, until one works."""
        link, bauds = self.link, self.url.driver.bauds
        if self._options.baud != "auto" or link.baud_found:
            return
        options, before = self._options, link.transport.baud
        async with self.turn():
            if link.baud_found:
                return
            self._options = type(options)(timeout=options.timeout, retries=0, echo=options.echo)
            try:
                for baud in (*bauds, *bauds):
                    await link.disconnect()
                    link.transport.baud = baud
                    link.unsettled.clear()
                    self._failures, self._rest_until = 0, 0
                    with contextlib.suppress(NoReplyError):
                        with contextlib.suppress(RefusedError):  # A refusal is an answer too.
                            await ping()
                        link.baud_found = True
                        return
            finally:
                self._options = options
                if not link.baud_found:
                    link.transport.baud = before
                    await link.disconnect()
            rates = ", ".join(map(str, bauds))
            raise NoReplyError(f"no reply at {rates} baud. Check the address and the wiring.")

    async def close(self) -> None:
        if not self._closed:
            self._closed = True
            await self.link.leave()

    def _begin(self) -> asyncio.Task[Any] | None:
        if self._closed:
            raise InputError("the sign has been closed.")
        task = asyncio.current_task()
        if task is not self.owner:
            self._doubts += 1
        return task

    async def _refuse_if_resting(self) -> None:
        if self.link.users > 1 and (rest := self._rest_until - self.link.loop.time()) > 0:
            await asyncio.sleep(_REFUSAL_SECONDS)
            raise _RestingError(
                f"no reply {self._failures} times running. To keep the line free for the "
                f"other signs, it is next tried in {rest:.1f} s."
            )

    async def _queue(self) -> None:
        """Wait for the link's lock, and take it."""
        if self._failures:
            async with self.link.side_door:
                await self.link.lock.acquire()
        else:
            await self.link.lock.acquire()

    async def _attempt(
        self,
        task: asyncio.Task[Any] | None,
        request: tuple[bytes, Callable[[bytes], Any], bool, float, Pauses | None],
        *,
        first: bool,
    ) -> Any:
        """One try. A repeat need not wait out a late reply, which would be a true answer."""
        data, match, repeatable, patience, pauses = request
        link, options = self.link, self._options
        held = task is self._holder
        if not held:
            await self._queue()
        try:
            if link.unsettled and first:
                await self._settle()  # Another task's request failed while this one queued.
            if self._closed:
                raise InputError("the sign has been closed.")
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
                self.latency = link.loop.time() - start
                return reply
            except (LinkError, asyncio.CancelledError):
                owed = True
                # Two silences of a sound sign say as much as one of every sign that is down.
                link.suspicion += 1 / link.users if self._failures else 0.5
                raise
            finally:
                if owed:
                    due = start + link.wire_time(len(data)) + patience
                    self._expect_late_reply(due + 2 * options.timeout)
        finally:
            if not held:
                link.lock.release()

    def _sending(self, data: bytes) -> None:
        self.bytes_sent += len(data)
        if self.trace:
            self.trace("sent", data)

    @property
    def _station(self) -> tuple[str, int | None]:
        driver = self.url.driver
        return driver.family, None if driver.anonymous_replies else self.url.options.address

    def _expect_late_reply(self, until: float) -> None:
        """No request is numbered, so a late reply would pass for the answer to the next one."""
        self._doubts += 1
        if not self.direct:
            self.link.unsettled[self._station] = until

    async def _settle(self) -> None:
        while (until := self.link.unsettled.get(self._station)) is not None:
            if (wait := until - self.link.loop.time()) <= 0.001:
                del self.link.unsettled[self._station]
            else:
                await asyncio.sleep(wait)

    def _failed(self, error: SignError) -> None:
        error.sign = error.sign or self.label
        self._doubts += 1
        if isinstance(error, RefusedError):
            self._failures = 0
            self.answers += 1
        elif isinstance(error, LinkError) and not isinstance(error, _RestingError):
            self._failures += 1
            rest = self._options.timeout * 2 ** min(self._failures - 1, 10)
            self._rest_until = self.link.loop.time() + min(rest, self.longest_rest)


class _RestingError(NoReplyError):
    """A sign that is down was not even tried."""
