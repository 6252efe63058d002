"""What a driver's client talks through. It decides what is tried again."""

import asyncio
import contextlib
from collections.abc import Callable
from typing import TypeVar

from signwire.errors import LinkError, NoReplyError, RefusedError, SignError
from signwire.link.attempt import DroppedError, Pauses, Request
from signwire.link.station import Station

_R = TypeVar("_R")
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 2.0


class Channel:
    """One sign's requests and replies."""

    def __init__(self, station: Station) -> None:
        #: For the core. A driver needs only the rest.
        self.station = station
        self.url, self.label = station.url, station.label
        self.link, self.trace = station.link, station.trace
        #: Whether the URL names a serial line, where a network's framing does not apply.
        self.serial_line = self.url.transport_class.serial_line
        #: The card's address on the network; None on a serial line and in a dry run.
        self.host = self.link.transport.host

    @property
    def bytes_sent(self) -> int:
        """All that has gone out to this sign so far."""
        return self.station.bytes_sent

    @property
    def epoch(self) -> int:
        """Changes whenever the card may have lost, or been given, content unknown to us."""
        return self.station.epoch

    @property
    def direct(self) -> bool:
        """Whether the far end of the connection is the card itself, rather than a bus."""
        return self.station.direct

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
        station, health = self.station, self.station.health
        # A sign that is down gets one try, so that it costs its neighbours little.
        tries = 1 if health.failures and self.link.shared else 1 + station.retries
        pause, unanswered, redialled = _FIRST_PAUSE, False, False
        request = Request(data, match, repeatable, patience, pauses)
        try:
            task = station.begin()
            if health.failures:
                await station.refuse_if_resting()
            if self.link.late_replies:
                await station.wait_out_late_reply()
            while True:
                tries -= 1
                sent = station.bytes_sent
                try:
                    reply: _R = await station.attempt(task, request, first=not unanswered)
                except (LinkError, RefusedError) as error:
                    went_out = station.bytes_sent > sent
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
                    health.answered()
                    return reply
        except SignError as error:
            station.failed(error)
            raise

    async def send(self, data: bytes, *, pauses: Pauses | None = None) -> None:
        """Send a frame that no card answers, such as a broadcast."""
        await self.station.send(data, pauses)

    def turn(self) -> contextlib.AbstractAsyncContextManager[None]:
        """Keep the wire for several exchanges of this task, such as the parts of a transfer."""
        return self.station.turn()

    def expect_no_reply(self) -> None:
        """Say that the request which was cancelled gets no reply, so none is waited out."""
        self.link.late_replies.forget(self.station.sender)

    async def connect(self) -> None:
        """Open the wire, if it is not open, without sending anything."""
        await self.station.connect()

    async def close(self) -> None:
        await self.station.close()
