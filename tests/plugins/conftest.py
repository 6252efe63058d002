import asyncio

import pytest


@pytest.fixture
def watch():
    """Gives a sign's `poll(times)`, which lists the driver's verdicts on what it was last sent."""

    def start(sign):
        held, apply, clear = {}, sign._apply, sign._clear

        async def applied(update, profile):
            await apply(update, profile)
            held.clear()
            held.update(update.areas)

        async def cleared():
            await clear()
            held.clear()

        async def poll(times=1, every=10):
            verdicts = []
            for _ in range(times):
                await asyncio.sleep(every)
                verdicts.append(await sign._holds(held))
            return verdicts

        sign._apply, sign._clear = applied, cleared
        return poll

    return start
