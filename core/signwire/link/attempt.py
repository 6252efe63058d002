"""A request, and one try at it: telling its reply from echoes, noise and other frames."""

import asyncio
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from signwire.errors import DecodeError, LinkError, NoReplyError
from signwire.transports.base import Transport
from signwire.wire import Framer

Trace = Callable[[str, bytes], None]
#: Seconds of silence inside a frame, by the number of bytes that go before them.
Pauses = Mapping[int, float]


class Request(NamedTuple):
    """The arguments of `Channel.exchange`."""

    data: bytes
    match: Callable[[bytes], Any]
    repeatable: bool
    patience: float
    pauses: Pauses | None


class DroppedError(LinkError):
    """The connection ended during an exchange. It was `reused` if it had worked before."""

    reused = False


class GaveWayError(NoReplyError):
    """The wait for a late reply was cut short, because another sign needs the wire."""


class Attempt:
    """One sending of a request, and the wait for its reply."""

    __slots__ = ("broken", "data", "echo", "foreign", "framer", "heard", "match", "reply", "trace")

    def __init__(
        self,
        data: bytes,
        match: Callable[[bytes], Any],
        framer: Framer,
        echo: bool | None,
        trace: Trace | None,
    ) -> None:
        self.data, self.match, self.framer, self.echo, self.trace = data, match, framer, echo, trace
        self.reply: asyncio.Future[Any] = asyncio.get_running_loop().create_future()
        self.heard = self.broken = self.foreign = 0

    def feed(self, data: bytes) -> list[bytes]:
        """Take what has come in, and return the frames that answer some other request."""
        self.heard += len(data)
        others = []
        for frame in self.framer.feed(data):
            if self.echo is not False and frame in self.data:
                self.heard -= len(frame)
                # A line that is known to echo does so once, so a second copy is the reply.
                self.echo = None if self.echo is None else False
                continue
            if self.trace:
                self.trace("received", frame)
            if self.take(frame):
                others.append(frame)
            if self.reply.done():
                break
        return others

    def take(self, frame: bytes) -> bool:
        """Returns whether the frame is sound, but not the reply."""
        try:
            found = self.match(frame)
        except DecodeError:
            self.broken += 1
        except Exception as error:  # A refusal, which belongs to whoever asked.
            self.reply.set_exception(error)
        else:
            if found is None:
                self.foreign += 1
                return True
            self.reply.set_result(found)
        return False

    def explain_silence(self, transport: Transport, timeout: float) -> str:
        """What was heard instead of a reply, and what to try."""
        serial = transport.serial_line and not transport.virtual
        said = f"no reply in {timeout:g} s" + (f" at {transport.baud} baud" if serial else "")
        if self.broken:
            return f"{said}, only damaged frames. Check the wiring, and for a shared address."
        if self.foreign:
            return f"{said}, only frames that do not answer the request. Check the address."
        if self.heard > 0:
            return f"{said}, only {self.heard} bytes of noise. Check the driver and the baud rate."
        return f"{said}. Check the address" + (
            ", or try baud=auto." if serial else " and the driver."
        )
