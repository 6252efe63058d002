"""Host names. asyncio looks them up in a small pool, which a few that hang would fill."""

import asyncio
import contextlib
import ipaddress
import socket
import threading
from concurrent.futures import Future

from signwire.model.home import after_fork

_under_way: dict[str, Future[list[str]]] = {}
after_fork(_under_way.clear)


async def resolve(host: str) -> list[str]:
    """The host's addresses. Each name has a thread of its own, and one look-up at a time."""
    with contextlib.suppress(ValueError):
        ipaddress.ip_address(host)
        return [host]
    fresh: Future[list[str]] = Future()
    fresh.set_running_or_notify_cancel()  # One caller's time-out must not cancel it for all.
    if (lookup := _under_way.setdefault(host, fresh)) is fresh:
        threading.Thread(target=_look_up, args=[host], name="signwire-dns", daemon=True).start()
    return await asyncio.wrap_future(lookup)


def _look_up(host: str) -> None:
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except OSError as error:
        _under_way.pop(host).set_exception(error)
    else:
        # Cards speak IPv4, so that comes first.
        found = sorted(found, key=lambda each: each[0] != socket.AF_INET)
        _under_way.pop(host).set_result([str(each[4][0]) for each in found])
