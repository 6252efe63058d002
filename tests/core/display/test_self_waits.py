"""A driver's method that calls its own Display."""

import asyncio

import pytest
from plugged import variant

import signwire
from signwire.drivers.url import Panel

pytestmark = pytest.mark.fake_time
URL = "odd+emu://?size=64x16"


async def directly(call):
    return await call


async def in_a_task(call):
    return await asyncio.create_task(call)


async def gathered(call):
    return (await asyncio.gather(call))[0]


async def awaited_later(call):
    task = asyncio.create_task(call)
    await asyncio.sleep(1)
    await asyncio.wait([task])
    return task.result()


every_way = pytest.mark.parametrize("way", [directly, in_a_task, gathered, awaited_later])


@every_way
@pytest.mark.parametrize("hook", ["_clear", "_probe"])
async def test_a_hook_can_ask_for_the_profile(offer, way, hook):
    widths = []

    async def method(self):
        widths.append((await way(self.profile())).width)
        return Panel()

    offer("drivers", odd=variant(**{hook: method}))
    async with asyncio.timeout(5), signwire.connect(URL) as sign:
        await sign.clear()
        await sign.profile()
    assert widths == [64]


@every_way
@pytest.mark.parametrize("name", ["ping", "clear", "info", "close"])
async def test_any_other_call_raises_and_leaves_the_sign_usable(offer, way, name):
    offer("drivers", odd=variant(_clear=lambda self: way(getattr(self, name)())))
    async with asyncio.timeout(5), signwire.connect(URL) as sign:
        with pytest.raises(signwire.PluginError, match="on a virtual card.*wait for itself"):
            await sign.clear()
        assert (await sign.show("A")).acknowledged


async def test_a_task_that_a_hook_leaves_running_waits_its_turn(offer):
    tasks = set()

    async def clear(self):
        tasks.add(task := asyncio.create_task(self.show("A")))
        task.add_done_callback(tasks.discard)
        await asyncio.sleep(1)

    offer("drivers", odd=variant(_clear=clear))
    async with signwire.connect(URL) as sign:
        await sign.clear()
        assert (await tasks.pop()).acknowledged


@pytest.mark.parametrize("give_way", [False, True])
async def test_a_request_from_a_task_within_a_turn_of_the_wire_raises(give_way):
    async with asyncio.timeout(5), signwire.connect("bx5e+emu://?size=64x16") as sign:
        async with sign._core_sign.station.turn(give_way=give_way):
            with pytest.raises(signwire.PluginError, match="would wait for the `turn"):
                await in_a_task(sign.native.ping())
        await sign.ping()
