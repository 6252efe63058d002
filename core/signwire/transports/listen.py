"""Cards that call us: many dial one port, and are told apart by their ID."""

import asyncio
import contextlib
import weakref
from collections.abc import Hashable
from typing import cast

from signwire.drivers.driver import DialIn, Driver
from signwire.drivers.url import SignURL
from signwire.errors import InputError, LinkError
from signwire.transports.base import Receiver, Transport
from signwire.transports.listener import listening
from signwire.transports.network import Relay, explain

#: A caller that no sign asks for is dropped after this long. A real card just dials again.
_STRANGER_SECONDS = 90
_MOST_STRANGERS = 512
_NAMELESS_BYTES = 4096


def _plain(identity: str) -> str:
    return identity.strip().lower().replace(":", "")


class _Caller(Relay):
    """One connection. Every family that uses the port gets a chance to recognise it."""

    def __init__(self, port: "_Port") -> None:
        super().__init__(None)
        self._port = port
        self._guesses: list[DialIn] = [d.dial_in() for d in port.drivers.values() if d.dial_in]
        self._heard = 0
        #: Its ID and aliases, once it has told them.
        self.names: tuple[str, ...] = ()
        #: The name under which a sign last took it.
        self.taken_as = ""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.socket = cast(asyncio.Transport, transport)
        self._port.admit(self)
        for greeting in dict.fromkeys(guess.greeting for guess in self._guesses):
            self.socket.write(greeting)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        for guess in self._guesses:
            identity, answer = guess.feed(data)
            self.socket.write(answer)
            if identity and not self.names:
                self.names, self._guesses = tuple(map(_plain, (identity, *guess.aliases))), [guess]
                self._port.recognised(self)
                break
        self._heard += len(data)
        if not self.names and self._heard > _NAMELESS_BYTES:
            self.socket.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        self._port.forget(self)


class _Port:
    """One listening socket, for as long as some sign uses it."""

    def __init__(self, address: tuple[str, int]) -> None:
        self.address = address
        self.drivers: dict[str, Driver] = {}
        self.wanted: dict[str, asyncio.Event] = {}
        #: By all their names, since cards may share one, such as the factory's. Oldest first.
        self.cards: dict[tuple[str, ...], _Caller] = {}
        self.since = 0.0
        self._strangers: dict[_Caller, asyncio.TimerHandle] = {}
        self._server, self._listens = contextlib.AsyncExitStack(), False
        self._starting = asyncio.Lock()

    async def start(self) -> None:
        loop = asyncio.get_running_loop()
        async with self._starting:
            if not self._listens:
                try:
                    server = listening(lambda: _Caller(self), *self.address)
                    await self._server.enter_async_context(server)
                except OSError as error:
                    raise LinkError(explain(error, *self.address)) from None
                self.since, self._listens = loop.time(), True

    async def stop(self) -> None:
        await self._server.aclose()
        callers = {*self._strangers, *self.cards.values()}
        for caller in callers:
            caller.socket.abort()
        for caller in callers:
            await caller.closed.wait()

    def admit(self, caller: _Caller) -> None:
        if len(self._strangers) >= _MOST_STRANGERS:
            oldest = next(iter(self._strangers))
            self._strangers.pop(oldest).cancel()
            oldest.socket.abort()
        timer = asyncio.get_running_loop().call_later(_STRANGER_SECONDS, self._dismiss, caller)
        self._strangers[caller] = timer

    def _dismiss(self, caller: _Caller) -> None:
        if self.wanted.keys().isdisjoint(caller.names):
            caller.socket.abort()

    def recognised(self, caller: _Caller) -> None:
        if old := self.cards.pop(caller.names, None):
            old.eof_received()
            old.socket.abort()
        self.cards[caller.names] = caller
        for name in self.wanted.keys() & caller.names:
            self.wanted[name].set()
            if timer := self._strangers.pop(caller, None):
                timer.cancel()

    def find(self, name: str) -> _Caller | None:
        """The latest caller of this name, if possible one that no other sign asks for."""
        callers = [
            caller
            for names, caller in reversed(self.cards.items())
            if name in names and not caller.socket.is_closing()
        ]
        return min(callers, key=lambda each: len(self.wanted.keys() & each.names), default=None)

    def forget(self, caller: _Caller) -> None:
        if timer := self._strangers.pop(caller, None):
            timer.cancel()
        if self.cards.get(caller.names) is caller:
            del self.cards[caller.names]


_ports: weakref.WeakKeyDictionary[asyncio.AbstractEventLoop, dict[tuple[str, int], _Port]]
_ports = weakref.WeakKeyDictionary()


class ListenTransport(Transport):
    """The connection of the card whose ID is the option `id`. With no host, on loopback."""

    def __init__(self, url: SignURL) -> None:
        super().__init__(url)
        self._identity = _plain(url.options.id or "")
        self._caller: _Caller | None = None
        self._arrived = asyncio.Event()
        address = self.endpoint(url)
        self._ports = _ports.setdefault(asyncio.get_running_loop(), {})
        self._port = self._ports.setdefault(address, _Port(address))
        self._port.drivers[url.driver.family] = url.driver
        self._port.wanted[self._identity] = self._arrived

    @staticmethod
    def endpoint(url: SignURL) -> tuple[str, int]:
        return url.endpoint(None, "127.0.0.1")

    @classmethod
    def key(cls, url: SignURL) -> Hashable:
        if url.driver.dial_in is None:
            raise InputError(
                f"{url.driver.name} cards do not dial in, so listen:// cannot be used."
            )
        if not url.options.id:
            raise InputError(
                "listen:// needs the option id, which is the ID that the card calls with."
            )
        return "listen", cls.endpoint(url), _plain(url.options.id)

    async def open(self, receiver: Receiver, timeout: float) -> None:
        port = self._port
        await port.start()
        # Cards dial at their own pace, so a port that has just opened gives them longer.
        deadline = max(
            port.since + self.url.options.wait, asyncio.get_running_loop().time() + timeout
        )
        try:
            async with asyncio.timeout_at(deadline):
                while (caller := port.find(self._identity)) is None:
                    self._arrived.clear()
                    await self._arrived.wait()
        except TimeoutError:
            unasked = sorted(names for names in port.cards if port.wanted.keys().isdisjoint(names))
            others = ", ".join(" or ".join(map(repr, names)) for names in unasked[:5])
            raise LinkError(
                f"the card has not dialled in to port {port.address[1]}. "
                + (
                    f"These IDs have: {others}."
                    if others
                    else "Check its server address and the host in the URL."
                )
            ) from None
        if caller.receiver and caller.taken_as != self._identity:
            raise LinkError(f"another sign has this card open, with id={caller.taken_as}.")
        self._caller, caller.receiver, caller.taken_as = caller, receiver, self._identity

    def write(self, data: bytes) -> None:
        assert self._caller is not None
        self._caller.socket.write(data)

    async def close(self) -> None:
        # The connection stays: only the card could make a new one.
        caller, self._caller = self._caller, None
        if caller:
            caller.receiver = None

    async def release(self) -> None:
        port = self._port
        if port.wanted.get(self._identity) is self._arrived:
            del port.wanted[self._identity]
        if not port.wanted and self._ports.get(port.address) is port:
            del self._ports[port.address]
            await port.stop()
