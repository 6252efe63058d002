"""Signs on one wire: who waits for whom, and for how long."""

import asyncio
import contextlib

import pytest

import signwire.sdk
from signwire import NoReplyError
from signwire.display.hooks import sign_of
from signwire.link.channel import Channel
from signwire.link.link import Link
from signwire.link.station import Station
from signwire.virtual import Faults, VirtualBus

pytestmark = pytest.mark.fake_time
PANEL = "size=128x32&color=rg"
every_family = pytest.mark.parametrize("driver", ["bx5k", "bx5e", "cpower"])


def now():
    return asyncio.get_running_loop().time()


@pytest.fixture
def line(new_bus):
    @contextlib.asynccontextmanager
    async def signs(driver, count, baud=57600):
        urls = (f"{driver}+emu://?{PANEL}&address={n}" for n in range(1, count + 1))
        bus = new_bus(*urls, baud=baud)
        async with contextlib.AsyncExitStack() as stack:
            opened = [await stack.enter_async_context(signwire.connect(url)) for url in bus.urls]
            for sign in opened:
                await sign.show("0")
            yield bus, opened

    return signs


def slow_down(sign, seconds):
    """Have all that this sign's card says arrive late. Returns the frames that it gets."""
    link, card, got = sign_of(sign).station.link, sign.virtual, []
    handle = card.handle

    def late(frame):
        if reply := handle(frame):
            got.append(frame)
            link.loop.call_later(seconds, link.received, reply)

    card.handle = late
    return got


@every_family
async def test_a_first_try_waits_only_as_long_as_the_cards_replies_suggest(line, driver):
    async with line(driver, 9) as (bus, signs):
        for card in bus.cards[:8]:
            card.handle = lambda frame: None
        start = now()
        dead = asyncio.gather(*(sign.ping() for sign in signs[:8]), return_exceptions=True)
        await asyncio.sleep(0)
        await signs[8].ping()
        assert now() - start < 1.2
        assert {type(error) for error in await dead} == {NoReplyError}


@every_family
@pytest.mark.parametrize("lag", [0.15, 0.5, 1.9])
async def test_a_card_that_is_merely_slow_succeeds_on_a_busy_line(line, driver, lag):
    async with line(driver, 3) as (bus, (slow, *others)):
        slow_down(slow, lag)

        async def chatter(sign):
            while True:
                await sign.ping()

        busy = [asyncio.create_task(chatter(sign)) for sign in others]
        for text in "123":
            assert (await slow.show(text)).acknowledged
            assert bus.cards[0].image() == (await slow.preview(text)).image
        assert all(task.cancel() for task in busy)


@every_family
async def test_a_reply_that_comes_after_its_wait_gave_way_needs_no_repeat(line, driver):
    async with line(driver, 2) as (_, (slow, other)):
        got, call = slow_down(slow, 0.3), asyncio.create_task(slow.ping())
        while not call.done():
            await other.ping()
        assert (len(got), round(call.result(), 1)) == (1, 0.3)


@every_family
async def test_a_reply_to_a_wait_that_gave_way_answers_no_other_request(line, driver):
    async with line(driver, 2) as (bus, (slow, other)):
        slow_down(slow, 1.5)
        await asyncio.gather(slow.set_brightness(50), other.ping())
        bus.cards[0].handle = lambda frame: None
        with pytest.raises(NoReplyError):
            await slow.set_brightness(10)


async def test_a_repeat_does_not_take_a_neighbours_late_reply_that_has_no_address(new_bus):
    bus = new_bus("alpha+emu://?address=1", "alpha+emu://?address=2")
    bus.faults, bus.cards[0].handle = Faults(delay=1, delay_seconds=1.5), lambda frame: None
    one, two = (signwire.connect(url, timeout=1, retries=1) for url in bus.urls)
    async with one as dead, two as slow:
        found = await asyncio.gather(dead.show("1"), slow.show("1"), return_exceptions=True)
    assert isinstance(found[0], NoReplyError)


@pytest.mark.parametrize("driver", ["bx5k", "bx5e"])
async def test_behind_a_raw_serial_server_a_late_reply_answers_no_other_request(driver):
    """Such a server gives what the card says to whoever is connected by then."""
    bus, loop = VirtualBus([f"{driver}+emu://?{PANEL}"]), asyncio.get_running_loop()
    client, lag = [], 0
    wire = bus.connect(lambda data: loop.call_later(lag, lambda: client[-1].received(data)), print)

    class RawServer(signwire.Transport):
        reopening_flushes = True

        async def open(self, receiver, timeout):
            client.append(receiver)

        def write(self, data):
            wire.feed(data)

        async def close(self):
            pass

    url = signwire.sdk.SignURL.parse(f"{driver}+tcp://127.0.0.1?{PANEL}&retries=0")
    display = url.driver.display(Channel(Station(url, Link(RawServer(url)))))
    async with display as sign:
        await sign.show("1")
        lag = 2.8
        with pytest.raises(NoReplyError):
            await sign.set_brightness(50)
        bus.cards[0].handle = lambda frame: None
        with pytest.raises(NoReplyError):
            await sign.set_power(False)


@pytest.mark.parametrize("way", ["refuses", "ignores", "is odd"])
async def test_a_command_that_a_card_lacks_costs_one_short_try(way):
    async with signwire.connect(f"bx5k+emu://?{PANEL}") as sign:
        channel, card, tries = sign.native._channel, sign.virtual, []

        def match(frame):
            raise signwire.RefusedError("no.")

        async def request():
            tries.append(now())
            if way == "ignores":
                return await channel.exchange(b"?", match)
            if way == "refuses":
                return await channel.exchange(sign.native._ping_frame, match)
            raise signwire.DecodeError("it is short.")

        async def fallback():
            await sign.native.set_brightness(0)
            return "fallback"

        assert await channel.optional("new", request, fallback) == "fallback"
        assert await channel.optional("new", request) is None
        assert (len(tries), card.brightness) == (1, 0)
        assert now() - tries[0] < 1


async def test_one_lost_frame_does_not_cost_a_card_its_size_for_good(new_bus):
    bus = new_bus("bx5k+emu://?size=64x16")
    card, handle = bus.cards[0], bus.cards[0].handle
    async with signwire.connect(f"bx5k+emu://{bus.name}") as sign:
        sign_of(sign).capabilities.virtual_panel = None
        card.handle = lambda frame: None if b"\xa2\x0a" in frame else handle(frame)
        with pytest.raises(signwire.InputError, match="cannot tell its size"):
            await sign.show("1")
        del card.handle
        await asyncio.sleep(121)
        assert (await sign.show("1")).acknowledged


async def test_silence_is_not_held_against_a_command_if_the_card_is_dead_or_slow():
    async with signwire.connect(f"bx5k+emu://?{PANEL}") as sign:
        channel, card = sign.native._channel, sign.virtual
        card.handle = lambda frame: None
        with pytest.raises(NoReplyError):
            await channel.optional("status", sign.native.read_status)
        del card.handle
        slow_down(sign, 1.5)
        assert await channel.optional("status", sign.native.read_status)
    async with signwire.connect(f"bx5k+emu://?{PANEL}") as sign:
        slow_down(sign, 1.5)
        assert await sign.native._channel.optional("status", sign.native.read_status)
