"""The other process: virtual cards, or a Modbus server. It ends when its input does."""

import asyncio
import contextlib
import json
import selectors
import sys

from signwire.fleet.descriptors import allow_descriptors
from signwire.virtual import emulate


async def serve(buses, baud=None, silent=(), modbus=False):
    allow_descriptors(2 * len(buses))
    async with contextlib.AsyncExitStack() as stack:
        emulators = [await stack.enter_async_context(emulate(*urls, baud=baud)) for urls in buses]
        for index in silent:
            emulators[index].card.handle = lambda frame: None
        urls = [url for each in emulators for url in each.urls]
        print(json.dumps([await modbus_server()] if modbus else urls), flush=True)
        await asyncio.to_thread(sys.stdin.read)


async def modbus_server():
    from pymodbus.server import ModbusTcpServer
    from pymodbus.simulator import DataType, SimData, SimDevice

    device = SimDevice(1, SimData(0, count=8, values=7, datatype=DataType.REGISTERS))
    server = ModbusTcpServer(device, address=("127.0.0.1", 0))
    await server.serve_forever(background=True)
    return server.transport.sockets[0].getsockname()[1]


def precise_loop():
    """epoll rounds each wait up to a millisecond, which would make a paced line slower than it is."""
    return asyncio.SelectorEventLoop(selectors.SelectSelector())


if __name__ == "__main__":
    wanted = json.loads(sys.stdin.readline())
    with asyncio.Runner(loop_factory=precise_loop if wanted.get("baud") else None) as runner:
        runner.run(serve(**wanted))
