"""TCP and UDP."""

import asyncio
import contextlib
import errno
import os
import socket
from abc import abstractmethod
from collections.abc import Hashable
from typing import Any, TypeVar

from signwire.drivers.url import SignURL
from signwire.errors import InputError, LinkError
from signwire.transports.base import Receiver, Transport
from signwire.transports.resolver import resolve

_P = TypeVar("_P", bound=asyncio.BaseProtocol)
_FLUSH_SECONDS = 2
#: Windows knocks again at a port that refuses, and tells of it only after just over this long.
_REFUSAL_SECONDS = 2.0 if os.name == "nt" else 0.0


def explain(error: OSError, host: str, port: int) -> str:
    """A socket's failure as a sentence that says what to try."""
    if isinstance(error, socket.gaierror):
        return f"the host name {host!r} is not known. Check its spelling."
    if isinstance(error, ConnectionRefusedError) or (
        "Connect call failed" in str(error) and not error.errno
    ):
        return (
            f"the connection to port {port} was refused. "
            "Check the port, and that no other program holds the card."
        )
    if error.errno in (errno.EMFILE, errno.ENFILE):
        return "this process has run out of file descriptors. Raise its limit with ulimit -n."
    if error.errno == errno.EADDRINUSE:
        return f"port {port} is in use by another program."
    cause = os.strerror(error.errno) if error.errno and os.name == "posix" else str(error)
    return f"{host}:{port} cannot be used: {cause}. Check the address and the network."


def local_addresses(interface: str | None = None) -> list[str]:
    """This machine's IPv4 addresses on one interface, or on all."""
    import ifaddr

    known = {
        ip.ip: (ip.ip, adapter.name, adapter.nice_name)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
    }
    chosen = [ip for ip, names in known.items() if interface in (None, *names)]
    if not chosen:
        listed = ", ".join(f"{names[2]} ({ip})" for ip, names in known.items())
        raise InputError(f"there is no interface {interface!r}. Choose from: {listed}.")
    if not (usable := list(filter(_is_up, chosen))):
        raise LinkError(f"the address {' and '.join(chosen)} cannot be used. Is it plugged in?")
    return usable


def _is_up(address: str) -> bool:
    """Windows also lists the addresses of unplugged adapters, which cannot be bound."""
    with socket.socket() as probe:
        try:
            probe.bind((address, 0))
        except OSError:
            return False
    return True


class Relay(asyncio.BufferedProtocol, asyncio.DatagramProtocol):
    """Passes a socket's events to a receiver, until it is cut off."""

    def __init__(self, receiver: Receiver | None) -> None:
        self.receiver = receiver
        self.closed = asyncio.Event()
        # Otherwise asyncio allocates 256 KB for each reply of a few bytes.
        self._buffer = bytearray(1500)

    def get_buffer(self, sizehint: int) -> bytearray:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        self.data_received(bytes(self._buffer[:nbytes]))

    def data_received(self, data: bytes) -> None:
        if self.receiver:
            self.receiver.received(data)

    def datagram_received(self, data: bytes, addr: Any) -> None:
        self.data_received(data)

    def eof_received(self) -> None:
        self._end("the card closed the connection")

    def error_received(self, exc: Exception) -> None:
        self._end("nothing listens on that UDP port")

    def connection_lost(self, exc: Exception | None) -> None:
        self._end("the connection was reset" if exc else "the connection was closed")
        self.closed.set()

    def _end(self, reason: str) -> None:
        receiver, self.receiver = self.receiver, None
        if receiver:
            receiver.lost(reason)


async def dial(protocol: _P, host: str, port: int) -> tuple[asyncio.Transport, _P]:
    """Make a TCP connection, which is never one to itself."""
    made = await asyncio.get_running_loop().create_connection(lambda: protocol, host, port)
    # If nobody listens on a port of this machine, the system may give the caller that very port.
    ends = [made[0].get_extra_info(name) for name in ("sockname", "peername")]
    if ends[0] and ends[0] == ends[1]:
        made[0].abort()
        raise ConnectionRefusedError
    return made


class _SocketTransport(Transport):
    reopening_flushes = may_go_dead = True
    _socket: Any = None
    _relay: Relay

    def __init__(self, url: SignURL) -> None:
        super().__init__(url)
        self._address = self.endpoint(url)
        self.host = self._address[0]

    @classmethod
    def endpoint(cls, url: SignURL) -> tuple[str, int]:
        return url.endpoint(url.driver.udp_port if url.transport == "udp" else url.driver.tcp_port)

    @classmethod
    def key(cls, url: SignURL) -> Hashable:
        if url.options.baud == "auto":
            raise InputError(
                f"baud=auto needs serial or rfc2217: {url.transport} cannot set a rate."
            )
        return url.transport, cls.endpoint(url)

    @abstractmethod
    async def _connect(self, relay: Relay, address: tuple[str, int]) -> asyncio.BaseTransport: ...

    async def open(self, receiver: Receiver, timeout: float) -> None:
        self._relay = relay = Relay(receiver)
        hears_refusal = timeout >= _REFUSAL_SECONDS
        if hears_refusal:
            timeout = max(timeout, 1.5 * _REFUSAL_SECONDS)
        try:
            async with asyncio.timeout(timeout):
                host, port = self._address
                *others, last = await resolve(host)
                for address in others:
                    with contextlib.suppress(OSError):
                        self._socket = await self._connect(relay, (address, port))
                        return
                self._socket = await self._connect(relay, (last, port))
        except TimeoutError:
            advice = (
                "Check the address, the cable and the power."
                if hears_refusal
                else f"Windows takes {_REFUSAL_SECONDS:g} s to tell that a port is closed, "
                "so try a longer timeout to learn the cause."
            )
            raise LinkError(f"no connection in {timeout:g} s. {advice}") from None
        except OSError as error:
            raise LinkError(explain(error, *self._address)) from None
        finally:
            if self._socket is None:
                relay.receiver = None

    async def close(self) -> None:
        sock, self._socket = self._socket, None
        if sock is None:
            return
        self._relay.receiver = None
        sock.close()
        try:
            async with asyncio.timeout(_FLUSH_SECONDS):
                await self._relay.closed.wait()
        except TimeoutError:
            sock.abort()


class TcpTransport(_SocketTransport):
    """A card's network port, or a serial server in raw mode."""

    async def _connect(self, relay: Relay, address: tuple[str, int]) -> asyncio.BaseTransport:
        return (await dial(relay, *address))[0]

    def write(self, data: bytes) -> None:
        self._socket.write(data)


class UdpTransport(_SocketTransport):
    """One datagram a frame."""

    _LARGEST = 65507

    async def _connect(self, relay: Relay, address: tuple[str, int]) -> asyncio.BaseTransport:
        loop = asyncio.get_running_loop()
        return (await loop.create_datagram_endpoint(lambda: relay, remote_addr=address))[0]

    def write(self, data: bytes) -> None:
        if len(data) > self._LARGEST:
            raise InputError(f"a frame of {len(data)} bytes does not fit a UDP datagram. Use tcp.")
        self._socket.sendto(data)
