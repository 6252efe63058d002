"""What a discovery method is given, and what it gives back."""

import asyncio
import contextlib
from collections.abc import AsyncGenerator, Callable, Mapping
from typing import Any

import attrs

from signwire.errors import LinkError
from signwire.transports.network import explain, local_addresses
from signwire.transports.resolver import resolve

_EVERYONE = "255.255.255.255"
_MOST_WAITING = 4096


@attrs.frozen
class Found:
    """A sign that answered, with the `name` and other `details` that it told.

    Its `url` is ready to use, unless a `note` says what it lacks.
    """

    url: str
    name: str | None = None
    details: Mapping[str, Any] = attrs.Factory(dict)
    note: str | None = None


class _Inbox(asyncio.DatagramProtocol):
    def __init__(self, queue: asyncio.Queue[tuple[bytes, str]]) -> None:
        self._queue = queue

    def datagram_received(self, data: bytes, addr: Any) -> None:
        with contextlib.suppress(asyncio.QueueFull):
            self._queue.put_nowait((data, addr[0]))


@attrs.frozen(kw_only=True)
class Search:
    """Where to look for `timeout` seconds: at one `host`, on one `interface`, or on all."""

    host: str | None = None
    interface: str | None = None
    timeout: float = 2.0
    #: Called with "sent" or "received" and each datagram.
    trace: Callable[[str, bytes], None] | None = None

    async def ask(self, port: int, *datagrams: bytes) -> AsyncGenerator[tuple[bytes, str], None]:
        """Send `datagrams` to a UDP `port`, and yield each answer with its sender's address.

        It ends when the time is up. To stop early, wrap it in `contextlib.aclosing`.
        """
        loop = asyncio.get_running_loop()
        inbox: asyncio.Queue[tuple[bytes, str]] = asyncio.Queue(_MOST_WAITING)
        deadline = loop.time() + self.timeout
        async with contextlib.AsyncExitStack() as cleanup:
            cleanup.push_async_callback(asyncio.sleep, 0)  # Sockets close on the loop's next turn.
            try:
                for local, remote in await routes_of(self):
                    endpoint, _ = await loop.create_datagram_endpoint(
                        lambda: _Inbox(inbox), (local, 0), allow_broadcast=True
                    )
                    cleanup.callback(endpoint.abort)
                    for datagram in datagrams:
                        endpoint.sendto(datagram, (remote, port))
                        if self.trace:
                            self.trace("sent", datagram)
            except OSError as error:
                raise LinkError(explain(error, self.host or _EVERYONE, port)) from None
            while True:
                try:
                    async with asyncio.timeout_at(deadline):
                        answer = await inbox.get()
                except TimeoutError:
                    return
                if self.trace:
                    self.trace("received", answer[0])
                yield answer


async def routes_of(search: Search) -> list[tuple[str, str]]:
    """Pairs of our address and the one to send to."""
    if search.host is None:
        # A broadcast leaves by the interface of its source address. Loopback has none.
        return [
            (ip, ip if ip.startswith("127.") else _EVERYONE)
            for ip in local_addresses(search.interface)
        ]
    remote = (await resolve(search.host))[0]
    anywhere = "127.0.0.1" if remote.startswith("127.") else "0.0.0.0"
    return [(local_addresses(search.interface)[0] if search.interface else anywhere, remote)]
