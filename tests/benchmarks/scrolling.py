"""A scroll that the host plays, to a WLED device in another process."""

import asyncio
import statistics
import time

from harness import Figure, cards

import signwire
from signwire import Text
from signwire_wled.codec import ddp, http


async def scroll(seconds=10, rounds=3):
    """At 30 pixels a second, each frame moves the text by one pixel."""
    pushes, rates, shares = [], [], []

    def count(way, frame):
        if way == "sent" and not http.is_request(frame) and frame[0] & 1:
            pushes.append(frame[: ddp.HEAD_SIZE])

    text = Text("PLATFORM 4: THE 12:07 TO LEEDS IS ON TIME", effect="scroll-left", speed=30)
    with cards([["wled+udp://127.0.0.1:0?size=64x32"]]) as (url,):
        async with signwire.connect(url, trace=count) as sign:
            await sign.show(text)
            for _ in range(rounds):
                pushes.clear()
                start, used = time.perf_counter(), time.process_time()
                await asyncio.sleep(seconds)
                took = time.perf_counter() - start
                rates.append(len(pushes) / took)
                shares.append(100 * (time.process_time() - used) / took)
    yield Figure("64x32 scroll, frames", round(statistics.median(rates)), at_least=30, unit="a s")
    yield Figure("64x32 scroll, share of a core", statistics.median(shares), at_most=10, unit="%")
