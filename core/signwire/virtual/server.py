"""Virtual cards behind a real socket or serial port."""

import asyncio
import contextlib
import socket
from collections.abc import Callable
from typing import Any, cast

import attrs

from signwire.drivers.url import SignURL
from signwire.errors import InputError, LinkError
from signwire.model.opening import Opening
from signwire.transports.listener import listening
from signwire.transports.network import dial, explain
from signwire.virtual.bus import Line, VirtualBus
from signwire.virtual.card import VirtualCard
from signwire.virtual.faults import Faults

_HEARTBEAT_SECONDS = 20
_REDIAL_SECONDS = 0.5


class _Connection(asyncio.Protocol):
    """A TCP connection to the bus."""

    def __init__(self, bus: VirtualBus, open_ones: set["_Connection"]) -> None:
        self._bus, self._open_ones = bus, open_ones
        self.closed = asyncio.Event()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.socket = cast(asyncio.Transport, transport)
        self._line = self._bus.connect(self.socket.write, self.socket.close)
        self._open_ones.add(self)
        self._life = self._power_cycles()

    def _power_cycles(self) -> int:
        # Several cards stand behind a serial server, whose connection outlives them.
        cards = self._bus.cards
        return cards[0].power_cycles if len(cards) == 1 else 0

    def data_received(self, data: bytes) -> None:
        if self._life != self._power_cycles():
            self.socket.abort()  # A card that has restarted resets a connection from before.
        else:
            self._line.feed(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._line.close()
        self._open_ones.discard(self)
        self.closed.set()


class _Datagrams(asyncio.DatagramProtocol):
    def __init__(self, take: Callable[[bytes, Callable[[bytes], None]], None]) -> None:
        self._take = take

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._socket = cast(asyncio.DatagramTransport, transport)

    def datagram_received(self, data: bytes, addr: Any) -> None:
        self._take(data, lambda reply: self._socket.sendto(reply, addr))


class _SerialEnd:
    """The cards' end of a serial line."""

    def __init__(self, line: Line, ended: asyncio.Event) -> None:
        self._line, self._ended = line, ended

    def received(self, data: bytes) -> None:
        self._line.feed(data)

    def lost(self, reason: str) -> None:
        self._ended.set()


class _Server:
    """Serves a bus at the place that its cards' URLs name."""

    def __init__(self, bus: VirtualBus) -> None:
        self.bus = bus
        self.urls = [card.url.text for card in bus.cards]
        self.ended = asyncio.Event()
        self._first = bus.cards[0].url
        self._connections: set[_Connection] = set()
        self._cleanup = contextlib.AsyncExitStack()

    async def close(self) -> None:
        await self._cleanup.aclose()
        for connection in list(self._connections):
            connection.socket.abort()
            await connection.closed.wait()

    async def start(self, *, announce: bool) -> None:
        url = self._first
        if url.transport == "serial":
            return await self._serve_serial()
        if url.transport == "listen":
            task = asyncio.create_task(self._dial(*url.endpoint(None, "127.0.0.1")))
            self._cleanup.push_async_callback(asyncio.wait, [task])
            self._cleanup.callback(task.cancel)
            return None
        if url.transport not in ("tcp", "udp"):
            raise InputError(
                f"a card can be emulated on tcp, udp, serial or listen, not {url.transport}."
            )
        host, port = url.endpoint(
            url.driver.udp_port if url.transport == "udp" else url.driver.tcp_port
        )
        try:
            port = await (self._serve_tcp if url.transport == "tcp" else self._serve_udp)(
                host, port
            )
            where = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
            served = [attrs.evolve(card.url, where=where) for card in self.bus.cards]
            if url.transport == "udp" and (name := url.driver.api_option):
                api = {name: str(await self._serve_api(host, name))}
                served = [
                    attrs.evolve(each, query=tuple((dict(each.query) | api).items()))
                    for each in served
                ]
            self.urls = [each.text for each in served]
            if url.transport == "tcp":
                await self._answer_searches(host, port, announce)
        except OSError as error:
            raise LinkError(explain(error, host, port)) from None
        if announce:
            from signwire.transports.announce import announcing

            public = (each.redacted for each in served)
            await self._cleanup.enter_async_context(announcing(host, port, *public))
        return None

    async def _serve_tcp(self, host: str, port: int) -> int:
        server = listening(lambda: _Connection(self.bus, self._connections), host, port)
        return await self._cleanup.enter_async_context(server)

    async def _serve_api(self, host: str, option: str) -> int:
        """On a free port unless the URL states one, since the usual one may need privileges."""
        url = self._first
        port = getattr(url.options, option) if option in dict(url.query) else 0
        try:
            return await self._serve_tcp(host, port)
        except OSError as error:
            raise LinkError(explain(error, host, port)) from None

    async def _serve_udp(self, host: str, port: int) -> int:
        def take(data: bytes, reply: Callable[[bytes], None]) -> None:
            self.bus.connect(reply, lambda: None).feed(data)

        return await self._bind(take, host, port)

    async def _answer_searches(self, host: str, port: int, announce: bool) -> None:
        for card in self.bus.cards:
            if (search_port := card.search_port(announce=announce)) is None:
                continue

            def take(data: bytes, reply: Callable[[bytes], None], card: VirtualCard = card) -> None:
                if answer := card.answer_search(data, host, port):
                    reply(answer)

            try:
                await self._bind(take, host, search_port, shared=True)
            except OSError as error:
                raise LinkError(explain(error, host, search_port)) from None

    async def _bind(
        self,
        take: Callable[[bytes, Callable[[bytes], None]], None],
        host: str,
        port: int,
        *,
        shared: bool = False,
    ) -> int:
        # Cards on one host share the port that searches go to.
        sharing = shared and hasattr(socket, "SO_REUSEPORT")
        endpoint, _ = await asyncio.get_running_loop().create_datagram_endpoint(
            lambda: _Datagrams(take), local_addr=(host, port), reuse_port=sharing or None
        )
        self._cleanup.push_async_callback(asyncio.sleep, 0)  # The socket closes on the next turn.
        self._cleanup.callback(endpoint.close)
        return int(endpoint.get_extra_info("sockname")[1])

    async def _serve_serial(self) -> None:
        port = self._first.transport_class(self._first)
        line = self.bus.connect(port.write, lambda: None)
        await port.open(_SerialEnd(line, self.ended), self._first.options.timeout)
        self._cleanup.push_async_callback(port.close)
        self._cleanup.callback(line.close)

    async def _dial(self, host: str, port: int) -> None:
        while True:
            with contextlib.suppress(OSError):
                _, connection = await dial(_Connection(self.bus, self._connections), host, port)
                while not connection.closed.is_set():
                    connection.socket.write(self.bus.cards[0].heartbeat())
                    with contextlib.suppress(TimeoutError):
                        async with asyncio.timeout(_HEARTBEAT_SECONDS):
                            await connection.closed.wait()
            await asyncio.sleep(_REDIAL_SECONDS)


class Emulator:
    """Virtual cards that are being served. `urls` reach them, with any port 0 filled in."""

    def __init__(self, server: _Server) -> None:
        self.bus, self.urls = server.bus, server.urls
        #: Set when the serial port has gone.
        self.ended = server.ended
        self._server = server

    @property
    def url(self) -> str:
        """The URL of the first card, with the port that it got."""
        return self.urls[0]

    @property
    def card(self) -> VirtualCard:
        """The first card."""
        return self.bus.cards[0]

    async def close(self) -> None:
        """Stop serving, and drop all connections."""
        await self._server.close()


def emulate(
    *urls: str, baud: int | None = None, faults: Faults | None = None, announce: bool = False
) -> Opening[Emulator]:
    """Be the cards at these `urls`, on one bus with these `faults`, paced to `baud` if given.

    With `announce`, they answer their vendor's search and are announced by mDNS.
    """

    async def start() -> Emulator:
        parsed = [SignURL.parse(url) for url in urls]
        if len({(url.transport, url.where) for url in parsed}) != 1:
            raise InputError("cards that are emulated together need the same transport and place.")
        bus = VirtualBus(baud=baud, faults=faults)
        for url in parsed:
            bus.add(url)
        server = _Server(bus)
        try:
            await server.start(announce=announce)
        except BaseException:
            await server.close()
            raise
        return Emulator(server)

    return Opening(start)
