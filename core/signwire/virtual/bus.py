"""Virtual cards on one wire, which may be slow and faulty."""

import asyncio
import random
from collections.abc import Callable, Iterable
from typing import ClassVar, Self

from signwire.drivers.url import SignURL
from signwire.model.timing import BITS_A_BYTE
from signwire.virtual.card import VirtualCard
from signwire.virtual.faults import Faults
from signwire.virtual.frame_card import FrameCard
from signwire.wire import Framer

_SPLIT_GAP = 0.002


class VirtualBus:
    """A wire on which the cards of these `urls` all hear every byte.

    With a `name`, signs reach it as `DRIVER+emu://name`. `baud` makes it as slow as a real line,
    and `faults` as unreliable.
    """

    _named: ClassVar[dict[str, "VirtualBus"]] = {}

    def __init__(
        self,
        urls: Iterable[str] = (),
        *,
        name: str | None = None,
        baud: int | None = None,
        faults: Faults | None = None,
    ) -> None:
        self.cards: list[VirtualCard] = []
        self.baud = baud
        self.faults = faults
        #: Called when a card has taken a frame, before its reply is sent.
        self.on_change: Callable[[], None] | None = None
        #: Called as a Display's trace is: with "sent" for what the host sends.
        self.trace: Callable[[str, bytes], None] | None = None
        for url in urls:
            self.add(SignURL.parse(url))
        #: A bus that was given its cards gets no more, so an address without one is dead.
        self.fixed = bool(self.cards)
        self.name = name
        if name is not None:
            self._named[name] = self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        """Give up the name, which would otherwise keep the bus for as long as the process runs."""
        if self.name is not None and self._named.get(self.name) is self:
            del self._named[self.name]

    @classmethod
    def named(cls, name: str, baud: int | None = None) -> "VirtualBus":
        """The bus with this `name`. If there is none, an empty one is made, paced to `baud`."""
        return cls._named.get(name) or cls(name=name, baud=baud)

    @property
    def faults(self) -> Faults | None:
        """What goes wrong on the bus. It can be set at any time."""
        return self._faults

    @faults.setter
    def faults(self, faults: Faults | None) -> None:
        self._faults = faults
        #: Decides when the faults strike.
        self.chance = random.Random(faults.seed) if faults else None

    def add(self, url: SignURL) -> VirtualCard:
        """Put a card for `url` on the bus, and return it."""
        self.cards.append(card := (url.driver.card or FrameCard)(url))
        return card

    def find(self, url: SignURL) -> VirtualCard | None:
        """The card that has the driver and the address of `url`, if there is one."""
        stated = url.options.address
        single = stated is not None and stated in url.driver.addresses
        ours = (card for card in self.cards if card.url.driver is url.driver)
        return next((card for card in ours if not single or card.address == stated), None)

    def connect(self, send: Callable[[bytes], object], hang_up: Callable[[], object]) -> "Line":
        """Attach a host. Replies go to `send`, and `hang_up` is called to drop the connection."""
        return Line(self, send, hang_up)


class Line:
    """One host's connection to a bus."""

    def __init__(
        self, bus: VirtualBus, send: Callable[[bytes], object], hang_up: Callable[[], object]
    ) -> None:
        self._bus, self._send, self._hang_up = bus, send, hang_up
        self._loop = asyncio.get_running_loop()
        self._framers: dict[Callable[[], Framer], Framer] = {}
        self._free_at = 0.0
        self._closed = False

    def close(self) -> None:
        self._closed = True

    def feed(self, data: bytes) -> None:
        """Take bytes from the host."""
        bus = self._bus
        if bus.baud:
            self._free_at = (
                max(self._free_at, self._loop.time()) + len(data) * BITS_A_BYTE / bus.baud
            )
        if self._strikes("echo"):
            self._later(self._free_at, data)
        # Cards that frame alike share a framer, or a long bus would cut each frame many times.
        frames: dict[Callable[[], Framer], list[bytes]] = {}
        for card in bus.cards:
            kind = card.url.driver.framer
            if kind not in frames:
                if kind not in self._framers:
                    self._framers[kind] = kind()
                frames[kind] = self._framers[kind].feed(data)
                if bus.trace and frames[kind]:
                    bus.trace("sent", b"".join(map(card.url.driver.redact or bytes, frames[kind])))
            for frame in frames[kind]:
                self._serve(card, frame)

    def _serve(self, card: VirtualCard, frame: bytes) -> None:
        bus = self._bus
        if bus.faults is None:
            reply = card.handle(frame)
        elif self._strikes("busy"):
            reply = card.busy(frame)
        else:
            reply = self._harm(frame, card.handle)
        if bus.on_change:
            bus.on_change()
        if not reply:
            return
        if bus.trace:
            bus.trace("received", (card.url.driver.redact or bytes)(reply))
        if bus.baud:
            self._free_at += len(reply) * BITS_A_BYTE / bus.baud
        if bus.faults is None:
            self._later(self._free_at, reply)
        else:
            self._send_badly(reply, bus.faults)

    def _harm(self, frame: bytes, handle: Callable[[bytes], bytes | None]) -> bytes | None:
        """Handle a frame, and lose or damage it or its reply as chance will have it."""
        chance = self._bus.chance
        assert chance is not None
        fault = next((name for name in ("drop", "corrupt") if self._strikes(name)), None)

        def harmed(data: bytes | None) -> bytes | None:
            if not data or fault == "drop":
                return None
            damaged = bytearray(data)
            damaged[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
            return bytes(damaged)

        if fault is None:
            return handle(frame)
        if chance.random() < 0.5:
            return harmed(handle(frame))
        request = harmed(frame)
        return handle(request) if request else None

    def _send_badly(self, reply: bytes, faults: Faults) -> None:
        chance = self._bus.chance
        assert chance is not None
        at = self._free_at
        if self._strikes("delay"):
            at = max(at, self._loop.time()) + faults.delay_seconds
        if self._strikes("noise"):
            reply = (
                chance.randbytes(chance.randint(1, 8))
                + reply
                + chance.randbytes(chance.randint(1, 8))
            )
        if self._strikes("split"):
            cut = chance.randrange(len(reply))
            self._later(at, reply[:cut])
            at, reply = max(at, self._loop.time()) + _SPLIT_GAP, reply[cut:]
        self._later(at, reply, hang_up=self._strikes("hang_up"))

    def _strikes(self, fault: str) -> bool:
        chance, rate = self._bus.chance, getattr(self._bus.faults, fault, 0)
        return bool(chance and rate and chance.random() < rate)

    def _later(self, at: float, data: bytes, *, hang_up: bool = False) -> None:
        if at and at > self._loop.time():
            self._loop.call_at(at, lambda: self._later(0, data, hang_up=hang_up))
        elif not self._closed:
            self._send(data)
            if hang_up:
                self._hang_up()
