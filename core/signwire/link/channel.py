"""What a driver's client talks through. It decides what is tried again."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Coroutine
from functools import partial
from typing import Any, TypeVar

from signwire.errors import LinkError, NoReplyError, RefusedError, SignError
from signwire.link.attempt import DroppedError, Pauses, Request
from signwire.link.call import Call
from signwire.link.optional import MAY_HAVE_ACTED, LackingError, OptionalCommands
from signwire.link.station import Station
from signwire.link.transaction import Transaction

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
        self._optional = OptionalCommands(station)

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

    def exchange(
        self,
        data: bytes,
        match: Callable[[bytes], _R | None],
        *,
        repeatable: bool = True,
        patience: float = 0,
        pauses: Pauses | None = None,
    ) -> Coroutine[Any, Any, _R]:
        """Send the frame `data`, and return what `match` makes of its reply.

        `match` gets each frame that arrives. It returns None for one that is not the reply, raises
        DecodeError for a damaged one, and RefusedError for the card's refusal. Only a `repeatable`
        request is ever sent twice. `patience` adds seconds for a slow command. `pauses` are seconds
        of silence inside the frame, by the number of bytes before them.
        """
        return self._retry(Transaction, Request(data, match, repeatable, patience, pauses))

    async def call(
        self,
        function: Callable[[], Awaitable[_R]],
        *,
        sent: bytes = b"",
        errors: tuple[type[Exception], ...] = (),
        repeatable: bool = True,
        patience: float = 0,
    ) -> _R:
        """Await `function()`, which reaches the device through a library of the driver's own.

        It gets the turn, time-out and retries of an exchange, and `repeatable` and `patience` are
        as there. An OSError, an EOFError or one of the library's `errors` becomes a LinkError.
        `function` raises RefusedError for the device's refusal. `sent` stands for the request in
        traces and receipts; see also `received`.
        """
        request = Request(sent, bytes, repeatable, patience, None)
        result: _R = await self._retry(partial(Call, function=function, errors=errors), request)
        return result

    def received(self, data: bytes) -> None:
        """Put `data`, a reply that came through `call`, into the trace."""
        if self.station.trace:
            self.station.trace("received", data)

    async def _retry(
        self, begin: Callable[[Station, Request], Transaction], request: Request
    ) -> Any:
        station, tentative = self.station, False
        try:
            transaction = begin(station, request)
            tentative = transaction.tentative
            if station.health.failures:
                await station.refuse_if_resting()
            # A sign that is down gets one try, so that it costs its neighbours little.
            tries = 1 if station.health.failures and self.link.shared else 1 + station.retries
            pause, redialled = _FIRST_PAUSE, False
            while True:
                sent, cuts = station.bytes_sent, transaction.ticket.cuts
                try:
                    reply = await transaction.try_once()
                except (LinkError, RefusedError) as error:
                    tries -= 1 + (transaction.ticket.cuts > cuts)
                    if not request.repeatable and transaction.may_have_acted(sent):
                        if isinstance(error, LinkError):
                            error.message += MAY_HAVE_ACTED
                        raise
                    if isinstance(error, DroppedError) and error.reused and not redialled:
                        # The card had closed an idle connection, which is no failure.
                        tries, redialled = tries + 1, True
                        continue
                    silent = isinstance(error, NoReplyError)
                    final = isinstance(error, RefusedError) and not error.transient
                    if tries <= 0 or final or (silent and tentative):
                        raise
                    station.log.debug("trying again: %s", error.message)
                    if not silent:
                        await asyncio.sleep(pause)
                        pause = min(2 * pause, _LONGEST_PAUSE)
                else:
                    station.answered()
                    return reply
        except SignError as error:
            if tentative and isinstance(error, RefusedError):
                station.answered()
            elif not (tentative and isinstance(error, NoReplyError)):
                station.failed(error)
            error.about(self.label)
            raise

    async def optional(
        self,
        name: str,
        request: Callable[[], Awaitable[_R]],
        otherwise: Callable[[], Awaitable[_R]] | None = None,
    ) -> _R | None:
        """Run `request`, which uses a command that older firmware may lack.

        A card that refuses it, ignores it or gives a reply that raises DecodeError costs one short
        try, and that is remembered under `name`. The result is then that of `otherwise`, or None.
        A card that does not answer a ping either raises a LinkError as usual.
        """
        try:
            return await self._optional.run(name, request)
        except LackingError:
            pass
        return await otherwise() if otherwise else None

    async def send(self, data: bytes, *, pauses: Pauses | None = None) -> None:
        """Send a frame that no card answers. `data` and `pauses` are as for `exchange`."""
        await self.station.send(data, pauses)

    def turn(self, *, give_way: bool = False) -> contextlib.AbstractAsyncContextManager[None]:
        """Keep the wire for several exchanges of this task, such as the parts of a transfer.

        With `give_way`, only the card is kept: more urgent frames for other cards may come between.
        """
        return self.station.turn(give_way=give_way)

    def expect_no_reply(self) -> None:
        """Say that the request which was cancelled gets no reply, so none is waited out."""
        self.link.late_replies.forget(self.station.sender)

    async def connect(self) -> None:
        """Open the wire, if it is not open, without sending anything."""
        await self.station.connect()

    async def close(self) -> None:
        """Give up this sign's use of the wire. The last sign on it closes the connection."""
        await self.station.close()
