"""A TCP server that outlives a failed accept.

On Windows, asyncio's own server closes for good when one caller resets before it is accepted
(https://github.com/python/cpython/issues/93821).
"""

import asyncio
import contextlib
import logging
import socket
from collections.abc import AsyncIterator, Callable

_log = logging.getLogger("signwire")
_BACKLOG = 1024
#: A cause that lasts, such as a lack of file descriptors, must not spin the loop.
_PAUSE_SECONDS = 0.01

_Factory = Callable[[], asyncio.BaseProtocol]


@contextlib.asynccontextmanager
async def listening(factory: _Factory, host: str, port: int) -> AsyncIterator[int]:
    """Give each TCP connection to `host` and `port` a protocol that `factory` makes.

    It yields the port, which is a free one if `port` is 0. Leaving it stops the accepting, and
    leaves the connections open.
    """
    loop = asyncio.get_running_loop()
    async with contextlib.AsyncExitStack() as cleanup:
        with contextlib.closing(
            await loop.create_server(factory, host, port, start_serving=False)
        ) as bound:
            sockets = [cleanup.enter_context(each.dup()) for each in bound.sockets]
        for each in sockets:
            each.setblocking(False)
            each.listen(_BACKLOG)
            task = asyncio.create_task(_accept(each, factory))
            cleanup.push_async_callback(asyncio.wait, [task])
            cleanup.callback(task.cancel)
        yield sockets[0].getsockname()[1]


async def _accept(listener: socket.socket, factory: _Factory) -> None:
    loop = asyncio.get_running_loop()
    while True:
        caller = None
        try:
            caller, _ = await loop.sock_accept(listener)
            await loop.connect_accepted_socket(factory, caller)
        except OSError as error:
            _log.debug("a caller could not be accepted: %s", error)
            if caller:
                caller.close()
            await asyncio.sleep(_PAUSE_SECONDS)
