"""A virtual card in this process."""

import asyncio
from collections.abc import Hashable

from signwire.drivers.url import SignURL
from signwire.transports.base import Receiver, Transport
from signwire.virtual.bus import Line, VirtualBus
from signwire.virtual.card import VirtualCard


class EmuTransport(Transport):
    """With no name, a card of its own. `emu://name` is a bus that lasts, and can be shared."""

    serial_line = True
    virtual = True

    def __init__(self, url: SignURL, *, private: bool = False) -> None:
        super().__init__(url)
        paced = None if private else self.baud
        self._bus = (
            VirtualBus.named(url.where, paced)
            if url.where and not private
            else VirtualBus(baud=paced)
        )
        self.baud = self._bus.baud
        self._line: Line | None = None

    @classmethod
    def key(cls, url: SignURL) -> Hashable:
        return ("emu", url.where) if url.where else None

    def card(self, url: SignURL) -> VirtualCard | None:
        """The card that the URL addresses, made now unless the bus was set up by hand."""
        return self._bus.find(url) or (None if self._bus.fixed else self._bus.add(url))

    async def open(self, receiver: Receiver, timeout: float) -> None:
        loop = asyncio.get_running_loop()

        def deliver(data: bytes) -> None:
            if self._line is line:
                receiver.received(data)

        def hang_up() -> None:
            if self._line is line:
                receiver.lost("the card closed the connection")

        line = self._bus.connect(
            lambda data: loop.call_soon(deliver, data), lambda: loop.call_soon(hang_up)
        )
        self._line = line

    def write(self, data: bytes) -> None:
        assert self._line is not None
        self._line.feed(data)

    async def close(self) -> None:
        line, self._line = self._line, None
        if line:
            line.close()
