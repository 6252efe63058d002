"""A kept fleet on one slow bus. On the fake clock, only the wire and the waits take time."""

import asyncio
import contextlib
import itertools

from fake_time import run_on_fake_time
from harness import Figure
from many_signs import named

import signwire
from signwire.model import timing
from signwire.virtual import VirtualBus

BAUD, POLL = 57600, 10
#: Where in the poll cycle the signs die, and how long after that the urgent message comes.
MOMENTS = tuple(itertools.product((0, 2.5, 5, 7.5), (0, 0.5, 1, 2, 3, 4, 6, 8, 11, 17, 30, 60)))


def simulated(work):
    """On a thread, since this one has a loop already."""
    return asyncio.to_thread(run_on_fake_time, work)


@contextlib.asynccontextmanager
async def kept_bus(driver, count):
    urls = [f"{driver}+emu://bus?size=192x48&color=rg&address={n + 1}" for n in range(count)]
    with VirtualBus(urls, name="bus", baud=BAUD) as bus:
        async with signwire.connect_fleet(named(urls), keep=True, poll=POLL) as fleet:
            yield fleet, bus


async def urgent_delay(driver, dead, phase, later):
    """Until the last of nine signs has acknowledged a message that the other eight got first."""
    async with kept_bus(driver, 9) as (fleet, bus):
        assert (await fleet.show("OPEN")).ok
        await asyncio.sleep(2 * POLL + phase)
        for card in bus.cards[:dead]:
            card.handle = lambda frame: None
        await asyncio.sleep(later)
        *others, last = fleet.names()
        before, start = bus.cards[-1].image(), timing.monotonic()
        await fleet.show("EVACUATE", priority=100, to=others, wait=False)
        result = (await fleet.show("EVACUATE", priority=100, to=last))[last]
        assert result.state == "done" and bus.cards[-1].image() != before
        return timing.monotonic() - start


async def urgent(drivers=("bx5k", "bx5e", "bx6e", "cpower"), moments=MOMENTS):
    async def worst(driver, dead):
        return max([await urgent_delay(driver, dead, *moment) for moment in moments])

    for driver in drivers:
        dead, alive = await simulated(worst(driver, 8)), await simulated(worst(driver, 0))
        yield Figure(f"urgent, eight of nine dead, {driver}", dead, at_most=3, unit="s")
        yield Figure("  the same with none dead", alive, unit="s")


async def idle(period=3600):
    async def shares():
        async with kept_bus("bx5e", 8) as (fleet, bus):
            await fleet.profile()
            sizes = []
            bus.trace = lambda _, data: sizes.append(len(data))
            assert (await fleet.show(signwire.Zone(["BAY A", "BAY B", "BAY C"]))).ok
            once = sum(sizes)
            sizes.clear()
            await asyncio.sleep(period)
            return [100 * rate * 10 / BAUD for rate in (sum(sizes) / period, once / POLL)]

    upkeep, resending = await simulated(shares())
    yield Figure("upkeep of eight idle signs, share of the bus", upkeep, at_most=20, unit="%")
    yield Figure("  a resend at every poll would take", resending, unit="%")
