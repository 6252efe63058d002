"""What the benchmarks share: the cards' process, bare sockets, and ratios."""

import asyncio
import contextlib
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from signwire.display.connect import build
from signwire.drivers.url import SignURL

#: Fully stated, so that no card is asked what it is.
CARDS = {
    "bx5k": "bx5k+tcp://127.0.0.1:0?size=128x32&color=rg&model=5mk2",
    "bx5e": "bx5e+tcp://127.0.0.1:0?size=128x32&color=rg&model=5e2",
    "cpower": "cpower+tcp://127.0.0.1:0?size=128x32&color=rg&model=5200&framing=network",
}


class Figure(NamedTuple):
    work: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "x"


@contextlib.contextmanager
def cards(buses=(), **settings):
    command = [sys.executable, Path(__file__).with_name("cards.py")]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as other:
        print(json.dumps({"buses": buses, **settings}), file=other.stdin, flush=True)
        yield json.loads(other.stdout.readline())


async def seconds(work):
    start = time.perf_counter()
    await work()
    return time.perf_counter() - start


async def ratio(work, baseline, rounds):
    """The median of rounds in which the two take turns, after one round to warm up."""
    ratios = [await seconds(work) / await seconds(baseline) for _ in range(rounds + 1)]
    return statistics.median(ratios[1:])


async def recorded(url, calls):
    """For each call on a virtual twin: its frames, each with the length of its reply."""
    frames, found = [], []
    async with build(
        SignURL.parse(url), None, lambda _, data: frames.append(data), dry=True
    ) as twin:
        for call in calls:
            await call(twin)
            found.append(list(zip(frames[0::2], map(len, frames[1::2]), strict=True)))
            frames.clear()
    return found


@contextlib.asynccontextmanager
async def bare_socket(port):
    """Yields a function that sends ready-made frames, and reads their replies unseen."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)

    async def exchange(frames):
        for data, reply in frames:
            writer.write(data)
            await reader.readexactly(reply)

    with contextlib.closing(writer):
        yield exchange


def port_of(url):
    return SignURL.parse(url).endpoint(None)[1]
