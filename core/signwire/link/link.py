"""One exchange at a time on one wire."""

import asyncio
import logging
import time
import weakref
from collections.abc import Hashable
from typing import Any

from signwire.drivers.url import SignURL, transport_conflicts
from signwire.errors import InputError, LinkError, NoReplyError
from signwire.link.alarm import Alarm
from signwire.link.attempt import Attempt, DroppedError, GaveWayError, Pauses
from signwire.link.budget import Budget
from signwire.link.late_replies import LateReplies
from signwire.link.lock import TurnLock
from signwire.link.turns import Standing, Ticket
from signwire.model.timing import BITS_A_BYTE
from signwire.transports.base import Transport, as_link_error, link_error

#: Where the rate is unknown, deadlines allow for a slow network: 10 KB a second.
_ASSUMED_BAUD = 100_000
#: A serial server may hide a line as slow as this, so no wait is cut short before its time.
_SLOW_BAUD = 9600
#: Together, with room for error, they stay under a fifth of the wire.
_POLLS_SHARE, _REFRESHES_SHARE = 0.1, 0.08
#: After a failure, a line counts as quiet when it has been silent for this long.
_QUIET_SECONDS = 0.05
#: A reply that is still arriving moves the deadline, but noise must not do so for ever.
_LONGEST_REPLY = 4096
#: asyncio may end a sleep one tick of its clock early, and the tick hides as much again. On
#: Windows before Python 3.13, a tick is 16 ms.
_SLEEP_ERROR = 2 * time.get_clock_info("monotonic").resolution


class Link:
    """A transport, shared by all the signs on it. Hold `lock` around each use."""

    def __init__(self, transport: Transport, key: Hashable = None) -> None:
        self.transport = transport
        self.lock = TurnLock()
        self.late_replies = LateReplies()
        self.polls, self.refreshes = Budget(_POLLS_SHARE), Budget(_REFRESHES_SHARE)
        #: Attempts that gave way, and still listen for their reply.
        self.listeners: list[Attempt] = []
        #: Goes up whenever a connection ends.
        self.epoch = 0
        #: Whether the baud rate is stated or has been found.
        self.baud_known = False
        self._users = 0
        #: Grows with each time-out. At 1, the connection itself is taken to be dead.
        self._silence = 0.0
        self._key = key
        self.loop = asyncio.get_running_loop()
        self._open = self._alive = self._dirty = False
        #: Whether the last `open` of the transport came to its end.
        self._opened = False
        self._replies = 0
        self._last_heard = 0.0
        self._attempt: Attempt | None = None
        self._alarm = Alarm()
        #: That of the sign which made the connection.
        self._log: logging.Logger

    @property
    def shared(self) -> bool:
        return self._users > 1

    def join(self, url: SignURL) -> None:
        """Take on one more sign, at the baud rate that it states."""
        wanted, transport = url.options.baud, self.transport
        if self._users and (differing := transport_conflicts(url, transport.url)):
            raise InputError(f"{url.where} is in use with another {differing[0]}.")
        if isinstance(wanted, int) and self._users and wanted != transport.baud:
            first = transport.url.options.baud
            if isinstance(first, int) or self.epoch or (self._open and transport.serial_line):
                raise InputError(f"{url.where} is in use at {transport.baud} baud, not {wanted}.")
            transport.baud = wanted
        self.baud_known |= isinstance(wanted, int)
        self._users += 1

    async def leave(self) -> None:
        """Give up one use. The last one closes the transport."""
        self._users -= 1
        if self._users:
            return
        await self.lock.acquire(Ticket(Standing()))
        try:
            self._alarm.stop()
            await self.disconnect()
        finally:
            try:
                if not self._users:
                    if _links.get(self.loop, {}).get(self._key) is self:
                        del _links[self.loop][self._key]
                    with as_link_error("cannot close the connection"):
                        await self.transport.release()
            finally:
                self.lock.release()

    async def set_baud(self, baud: int | None) -> None:
        """Change the rate. What was said at the old one can no longer be heard."""
        await self.disconnect()
        self.transport.baud = baud
        self.late_replies.clear()

    def went_unanswered(self, *, expected: bool) -> None:
        """Two silences of a sound sign say as much as one of every sign that is down."""
        self._silence += 1 / self._users if expected else 0.5

    def received(self, data: bytes) -> None:
        self._silence, self._last_heard, attempt = 0, self.loop.time(), self._attempt
        if attempt is None or attempt.reply.done():
            for listener in self.listeners:
                if not listener.reply.done():
                    listener.feed(data)
            return
        for frame in attempt.feed(data):
            for listener in self.listeners:
                if not listener.reply.done():
                    listener.take(frame)

    def lost(self, reason: str) -> None:
        self._log.debug("disconnected: %s", reason)
        self._alive = False
        self.epoch += 1
        if self._attempt is not None and not self._attempt.reply.done():
            error = DroppedError(f"{reason} before a reply came.")
            error.reused = self._replies > 0
            self._attempt.reply.set_exception(error)

    @property
    def ready(self) -> bool:
        return self._alive and not self._dirty

    def wire_time(self, size: int) -> float:
        return size * BITS_A_BYTE / (self.transport.baud or _ASSUMED_BAUD)

    def longest_wire_time(self, size: int) -> float:
        return size * BITS_A_BYTE / (self.transport.baud or _SLOW_BAUD)

    async def connect(self, timeout: float, log: logging.Logger) -> None:
        """Make the line fit for an exchange: connected, and with no reply on its way."""
        # A new connection makes every sign on it send everything again, so a bus avoids one.
        alone = self.transport.reopening_flushes and not self.shared
        half_open = self._silence >= 1 and self.transport.may_go_dead
        if self._dirty and (alone or half_open or not self._alive):
            await self.disconnect()
        elif self._dirty:
            await self._wait_for_quiet(timeout)
        self._dirty = False
        if not self._alive:
            await self.disconnect()
            self._replies, self._silence, self._open, self._alive = 0, 0, True, True
            try:
                self._opened, self._log = False, log
                with as_link_error("cannot connect"):
                    await self.transport.open(self, timeout)
                self._opened = True
                log.debug("connected")
            except BaseException:
                self._alive = False
                raise

    async def disconnect(self) -> None:
        sound = self._alive and self._opened
        if self._alive:
            self._log.debug("disconnecting")
            self._alive = False
            self.epoch += 1
        if self._open:
            self._open = False
            try:
                with as_link_error("cannot close the connection"):
                    await self.transport.close()
            except Exception:
                if sound:  # Otherwise it would only hide why the connection failed.
                    raise

    def _write(self, data: bytes) -> None:
        try:
            self.transport.write(data)
        except OSError as error:
            self._alive = False
            self.epoch += 1
            raise link_error("cannot send", error) from error

    async def wait_for_hang_up(self) -> None:
        """Some cards hang up after each reply. Let that show before what cannot be resent."""
        if self._replies == 1 and self.transport.reopening_flushes:
            await asyncio.sleep(_QUIET_SECONDS)

    def _quiet_at(self) -> float:
        return self._last_heard + _QUIET_SECONDS + self.wire_time(16)

    async def _wait_for_quiet(self, timeout: float) -> None:
        give_up = self.loop.time() + timeout + self.wire_time(_LONGEST_REPLY)
        while True:
            if (wait := min(self._quiet_at(), give_up) - self.loop.time()) <= 0.001:
                return
            await asyncio.sleep(wait)

    async def send(self, data: bytes, pauses: Pauses | None) -> None:
        """Write what gets no reply, and keep the line until it has left."""
        rest = await self._write_paused(data, pauses) if pauses else data
        if not self._alive:
            raise LinkError("the connection ended while a frame was being sent.")
        self._write(rest)
        # What is still on the wire would eat into the next frame's pauses.
        margin = _SLEEP_ERROR if pauses else 0
        await asyncio.sleep(self.wire_time(len(rest)) + margin if self.transport.baud else 0)

    async def _write_paused(self, data: bytes, pauses: Pauses) -> bytes:
        """Write up to the end of the last pause, and return the rest."""
        done = 0
        for offset, seconds in () if self.transport.virtual else sorted(pauses.items()):
            if self._alive:
                self._write(data[done:offset])
                await asyncio.sleep(self.wire_time(offset - done) + seconds + _SLEEP_ERROR)
            done = offset
        return data[done:]

    async def exchange(
        self, attempt: Attempt, timeout: float, pauses: Pauses | None, usual: float | None = None
    ) -> Any:
        """Write the request, and wait for the reply that matches it.

        After `usual` seconds, the wait gives way to another sign if the order of turns says so.
        """
        loop, reply, size = self.loop, attempt.reply, len(attempt.data)
        start = loop.time() + (sum(pauses.values()) if pauses else 0)
        leaves = start + self.wire_time(size)

        def expire() -> None:
            deadline = leaves + timeout + self.wire_time(min(attempt.heard, _LONGEST_REPLY))
            if deadline > loop.time() + 0.001:
                self._alarm.set(deadline, expire)
            elif not reply.done():
                reply.set_exception(NoReplyError(attempt.explain_silence(self.transport, timeout)))

        def give_way() -> None:
            if attempt.heard > 0 and self._quiet_at() > loop.time() + 0.001:  # It may be coming.
                timers.append(loop.call_at(self._quiet_at(), self.lock.offer, give_way))
            elif not reply.done():
                waited = round(loop.time() - leaves, 2)
                reply.set_exception(GaveWayError(attempt.explain_silence(self.transport, waited)))

        self._attempt = attempt
        self._alarm.set(leaves + timeout, expire)
        timers: list[asyncio.TimerHandle] = []
        if usual is not None:
            late = start + self.longest_wire_time(size) + usual
            timers.append(loop.call_at(late, self.lock.offer, give_way))
        try:
            rest = await self._write_paused(attempt.data, pauses) if pauses else attempt.data
            if self._alive:
                self._write(rest)
            found = await reply
        except (NoReplyError, asyncio.CancelledError) as error:
            self._dirty = True
            if not isinstance(error, GaveWayError):  # That has just seen the line quiet.
                self._last_heard = max(loop.time(), leaves)
            raise
        finally:
            for timer in timers:
                timer.cancel()
            self._attempt = self._alarm.action = None
        self._replies += 1
        return found


_links: weakref.WeakKeyDictionary[asyncio.AbstractEventLoop, dict[Hashable, Link]]
_links = weakref.WeakKeyDictionary()


def link_for(url: SignURL) -> Link:
    """The link for the URL's wire, which is made if no sign has it yet."""
    links = _links.setdefault(asyncio.get_running_loop(), {})
    key = url.transport_class.key(url)
    if (link := links.get(key)) is None:
        with as_link_error("cannot connect"):
            link = Link(url.transport_class(url), key)
        if key is not None:
            links[key] = link
    return link
