"""The faults that links have in the field."""

import asyncio
import contextlib
import itertools
import threading

import pytest
from PIL import Image

import signwire
from signwire import InputError, NoReplyError, Picture, RefusedError
from signwire.virtual import Faults, emulate

OPTIONS = "size=128x32&color=rg"
every_family = pytest.mark.parametrize("driver", ["bx5k", "bx5e", "cpower"])


def script(card, *replies):
    """Have the card treat its next replies with these functions. Returns the frames it got."""
    handle, treatments, got = card.handle, list(replies), []

    def scripted(frame):
        got.append(frame)
        reply = handle(frame)
        return treatments.pop(0)(reply) if treatments and reply else reply

    card.handle = scripted
    return got


@contextlib.asynccontextmanager
async def mangling_server(card, mangle):
    """Serves a card on TCP, and sends the pieces that `mangle` makes of a request and its reply."""
    finished = []

    async def serve(reader, writer):
        finished.append(asyncio.current_task())
        framer = card.url.driver.framer()
        with contextlib.closing(writer), contextlib.suppress(ConnectionError):
            while data := await reader.read(65536):
                for frame in framer.feed(data):
                    for piece in mangle(frame, card.handle(frame)):
                        writer.write(piece)
                        for _ in range(3):  # So that the host reads each piece by itself.
                            await asyncio.sleep(0)

    server = await asyncio.start_server(serve, "127.0.0.1", 0)
    yield f"{card.url.driver.name}+tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}?{OPTIONS}"
    server.close()
    await asyncio.gather(*finished)


def bytewise(data):
    return [bytes([byte]) for byte in data]


@every_family
@pytest.mark.parametrize(
    "mangle",
    [
        lambda request, reply: [request, reply],
        lambda request, reply: [*bytewise(request), reply],
        lambda request, reply: [request + reply],
        lambda request, reply: [request[:5], request[5:] + reply[:4], reply[4:]],
        lambda request, reply: bytewise(reply),
        lambda request, reply: [b"\x00\xff\xa5\x13" + reply + b"\x5a\xae\xa5"],
    ],
    ids=["echo", "echo in pieces", "echo joined", "echo overlapping", "split", "noise"],
)
async def test_a_mangled_reply_is_understood_at_the_first_try(driver, mangle, new_bus):
    card = new_bus(f"{driver}+emu://?{OPTIONS}").cards[0]
    async with mangling_server(card, mangle) as url, signwire.connect(url, retries=0) as sign:
        assert (await sign.show("12")).acknowledged
        await sign.ping()
    assert card.image().getbbox()


@every_family
async def test_an_echo_alone_is_no_reply(driver, new_bus):
    card = new_bus(f"{driver}+emu://?{OPTIONS}").cards[0]
    async with (
        mangling_server(card, lambda request, reply: [request]) as url,
        signwire.connect(url, retries=0, timeout=0.05) as sign,
    ):
        for call in (sign.ping, sign.clear, sign.sync_clock, lambda: sign.set_power(True)):
            with pytest.raises(NoReplyError):
                await call()


@every_family
@pytest.mark.fake_time
async def test_on_a_serial_line_a_late_reply_does_not_answer_the_next_request(driver, new_bus):
    bus = new_bus(f"{driver}+emu://?{OPTIONS}")
    async with signwire.connect(bus.urls[0], retries=0, timeout=1) as sign:
        await sign.profile()
        bus.faults = Faults(delay=1, delay_seconds=1.5)
        with pytest.raises(NoReplyError):
            await sign.show("1")
        bus.cards[0].handle = lambda frame: None
        with pytest.raises(NoReplyError):
            await sign.show("2")


@every_family
async def test_on_tcp_a_late_reply_does_not_answer_the_next_request(driver):
    async with (
        emulate(f"{driver}+tcp://127.0.0.1:0?{OPTIONS}") as emulator,
        signwire.connect(emulator.url, retries=0, timeout=0.2) as sign,
    ):
        await sign.profile()
        emulator.bus.faults = Faults(delay=1, delay_seconds=0.3)
        with pytest.raises(NoReplyError):
            await sign.show("1")
        emulator.card.handle = lambda frame: None
        with pytest.raises(NoReplyError):
            await sign.show("2")


@every_family
async def test_a_card_that_hangs_up_after_every_reply_works(driver):
    async with (
        emulate(f"{driver}+tcp://127.0.0.1:0?{OPTIONS}", faults=Faults(hang_up=1)) as emulator,
        signwire.connect(emulator.url, retries=0) as sign,
    ):
        for number in range(4):
            await sign.show(str(number))
        assert emulator.card.image() == (await sign.preview("3")).image


@every_family
async def test_after_a_dropped_connection_unchanged_zones_are_sent_again(driver):
    scenes = [signwire.Scene.columns("A", number) for number in "12"]
    async with (
        emulate(f"{driver}+tcp://127.0.0.1:0?{OPTIONS}") as emulator,
        signwire.connect(emulator.url, retries=0) as sign,
    ):
        await sign.show(scenes[0])
        emulator.card.power_cycle()
        await sign.show(scenes[1])
        assert emulator.card.image() == (await sign.preview(scenes[1])).image


async def test_a_half_open_socket_is_replaced():
    async with (
        emulate(f"bx5e+tcp://127.0.0.1:0?{OPTIONS}") as emulator,
        signwire.connect(emulator.url, timeout=0.2) as sign,
    ):
        await sign.show("1")
        (connection,) = emulator._server._connections
        connection.socket.pause_reading()
        await sign.show("2")
        assert emulator.card.image() == (await sign.preview("2")).image


@pytest.mark.fake_time
async def test_busy_is_retried_with_growing_pauses_and_then_named(new_bus):
    bus, times = new_bus(f"bx5k+emu://?{OPTIONS}", faults=Faults(busy=1)), []
    bus.on_change = lambda: times.append(asyncio.get_running_loop().time())
    async with signwire.connect(bus.urls[0], retries=3) as sign:
        with pytest.raises(RefusedError, match="it is busy"):
            await sign.ping()
    assert [round(b - a, 3) for a, b in itertools.pairwise(times)] == [0.1, 0.2, 0.4]


@pytest.mark.fake_time
async def test_what_is_not_safe_to_repeat_is_sent_once(new_bus):
    bus = new_bus("cpower+emu://")
    got = script(bus.cards[0], lambda reply: None)
    async with signwire.connect(bus.urls[0]) as sign:
        with pytest.raises(NoReplyError, match="may have acted"):
            await sign.native.push_variable(1, "12", 3)
    assert len(got) == 1


@pytest.mark.fake_time
async def test_a_lost_reply_is_asked_for_again(new_bus):
    bus = new_bus("bx5k+emu://")
    got = script(bus.cards[0], lambda reply: None, lambda reply: reply[:-3] + b"\x00\x00\x5a")
    async with signwire.connect(bus.urls[0]) as sign:
        await sign.ping()
    assert len(got) == 3


@pytest.mark.fake_time
async def test_a_dead_sign_costs_its_neighbour_little(new_bus):
    bus, loop = new_bus(f"bx5k+emu://?{OPTIONS}&address=1"), asyncio.get_running_loop()
    async with (
        signwire.connect(bus.urls[0]) as live,
        signwire.connect(f"cpower+emu://{bus.name}?address=2") as dead,
    ):
        with pytest.raises(NoReplyError):
            await dead.ping()
        start = loop.time()
        for number in range(50):
            with pytest.raises(NoReplyError):
                await dead.ping()
            assert (await live.show(str(number))).acknowledged
        assert loop.time() - start < 3 * dead.url.options.timeout


@pytest.mark.fake_time
async def test_a_sign_that_comes_back_on_a_bus_is_used_again(new_bus):
    bus = new_bus("bx5k+emu://?address=1", "bx5k+emu://?address=2")
    async with signwire.connect(bus.urls[0]), signwire.connect(bus.urls[1], retries=0) as sign:
        script(bus.cards[1], *[lambda reply: None] * 2)
        for _ in range(5):
            with pytest.raises(NoReplyError):
                await sign.ping()
        await asyncio.sleep(30)
        await sign.ping()


@pytest.mark.fake_time
async def test_many_tasks_share_a_mixed_bus(new_bus):
    bus = new_bus(
        *(f"{d}+emu://?{OPTIONS}&address={n}" for n, d in enumerate(["bx5k", "bx5e", "cpower"], 1)),
        baud=57600,
    )
    async with contextlib.AsyncExitStack() as stack:
        signs = [
            await stack.enter_async_context(signwire.connect(url, retries=0)) for url in bus.urls
        ]
        await asyncio.gather(*(sign.show(str(n)) for n in range(10) for sign in signs))
        for sign, card in zip(signs, bus.cards, strict=True):
            assert card.image() == (await sign.preview("9")).image


def test_many_threads_share_a_sign():
    receipts = []
    with signwire.open(f"bx5k+emu://?{OPTIONS}", retries=0) as sign:

        def work(name):
            receipts.extend(sign.show(f"{name}{n}") for n in range(20))

        threads = [threading.Thread(target=work, args=[name]) for name in "ABCD"]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert sign.virtual.text()[1:] == "19"
    assert len(receipts) == 80


@pytest.mark.fake_time
async def test_transfers_on_one_bus_do_not_interleave(new_bus):
    bus, order = new_bus("cpower+emu://?address=1", "cpower+emu://?address=2", baud=9600), []
    async with (
        signwire.connect(bus.urls[0], trace=lambda *_: order.append(1)) as one,
        signwire.connect(bus.urls[1], trace=lambda *_: order.append(2)) as two,
    ):
        await asyncio.gather(one.upload("A.BIN", bytes(3000)), two.upload("B.BIN", bytes(3000)))
    assert len(order) > 12
    assert order == sorted(order)


@every_family
@pytest.mark.fake_time
@pytest.mark.parametrize("after", [0, 0.001, 0.02, 0.05, 0.09])
async def test_a_cancelled_call_leaves_the_link_usable(driver, after, new_bus):
    bus = new_bus(f"{driver}+emu://?{OPTIONS}", baud=9600)
    async with signwire.connect(bus.urls[0], retries=0) as sign:
        await sign.show("1")
        task = asyncio.create_task(sign.show("A LONGER TEXT"))
        await asyncio.sleep(after)
        task.cancel()
        await asyncio.wait([task])
        await sign.show("1")
        assert bus.cards[0].image() == (await sign.preview("1")).image


@pytest.mark.fake_time
async def test_the_deadline_counts_the_time_on_the_wire(new_bus):
    bus, loop = new_bus("bx5q+emu://?size=128x64&color=full", baud=9600), asyncio.get_running_loop()
    async with signwire.connect(bus.urls[0], timeout=0.5, retries=0) as sign:
        start = loop.time()
        await sign.show(Picture(Image.new("RGB", (128, 64), "white")))
        assert loop.time() - start > 15


@pytest.mark.fake_time
async def test_unchanged_content_is_sent_again_after_refresh():
    async with signwire.connect(f"bx5k+emu://?{OPTIONS}&refresh=30") as sign:
        await sign.show("1")
        await asyncio.sleep(29)
        assert not (await sign.show("1")).bytes_sent
        await asyncio.sleep(2)
        assert (await sign.show("1")).bytes_sent


async def test_a_native_call_puts_the_screen_in_doubt():
    async with signwire.connect(f"bx5k+emu://?{OPTIONS}") as sign:
        await sign.show("1")
        await sign.native.ping()
        assert (await sign.show("1")).bytes_sent


async def test_a_broadcast_is_not_acknowledged(new_bus):
    bus = new_bus("bx5k+emu://?address=1", "bx5k+emu://?address=2")
    async with signwire.connect(
        f"bx5k+emu://{bus.name}?{OPTIONS}&model=5k1&address=0xffff"
    ) as sign:
        assert not (await sign.show("12")).acknowledged
    assert [card.text() for card in bus.cards] == ["12", "12"]


async def test_a_closed_sign_says_so():
    sign = await signwire.connect("bx5k+emu://")
    await sign.close()
    with pytest.raises(InputError, match="closed"):
        await sign.ping()


@pytest.mark.fake_time
async def test_a_late_reply_without_an_address_does_not_answer_for_a_neighbour(new_bus):
    bus = new_bus(
        "alpha+emu://?address=1",
        "alpha+emu://?address=2",
        faults=Faults(delay=1, delay_seconds=1.5),
    )
    bus.cards[1].handle = lambda frame: None
    one, two = (signwire.connect(url, timeout=1, retries=0) for url in bus.urls)
    async with one as slow, two as dead:
        for sign in (slow, dead):
            with pytest.raises(NoReplyError):
                await sign.show("1")


@pytest.mark.fake_time
async def test_content_whose_acknowledgement_was_lost_still_expires(new_bus):
    bus = new_bus(f"cpower+emu://?{OPTIONS}")
    async with signwire.connect(bus.urls[0], retries=0) as sign:
        await sign.show("1")
        script(bus.cards[0], lambda reply: None)
        with pytest.raises(NoReplyError):
            await sign.show("2", ttl=30)
        assert bus.cards[0].text() == "2"
        await asyncio.sleep(31)
        assert not bus.cards[0].text()


async def test_a_dead_sign_behind_a_serial_server_does_not_make_its_neighbour_redraw():
    async with (
        emulate(f"bx5k+tcp://127.0.0.1:0?{OPTIONS}&address=1") as emulator,
        signwire.connect(emulator.url) as live,
        signwire.connect(emulator.url, address=2, timeout=0.02, retries=0) as dead,
    ):
        await live.show("1")
        with pytest.raises(NoReplyError):
            await dead.ping()
        await live.ping()
        assert (await live.show("1")).bytes_sent == 0


async def test_a_half_open_connection_to_a_bus_is_replaced():
    async with (
        emulate(*(f"bx5k+tcp://127.0.0.1:0?{OPTIONS}&address={n}" for n in (1, 2))) as emulator,
        signwire.connect(emulator.urls[0], timeout=0.2, retries=4) as sign,
        signwire.connect(emulator.urls[1]),
    ):
        await sign.show("1")
        (connection,) = emulator._server._connections
        connection.socket.pause_reading()
        await sign.show("2")
        assert emulator.card.text() == "2"


async def test_on_a_shared_link_too_a_closed_sign_says_so(new_bus):
    bus = new_bus("bx5k+emu://?address=1", "bx5k+emu://?address=2")
    async with signwire.connect(bus.urls[0]) as sign, signwire.connect(bus.urls[1]):
        await sign.show("1")
        await sign.close()
        with pytest.raises(InputError, match="closed"):
            await sign.show("1")


@pytest.mark.fake_time
async def test_retrying_a_resting_sign_in_a_tight_loop_lets_time_pass(new_bus):
    bus, loop = new_bus("bx5k+emu://?address=1"), asyncio.get_running_loop()
    async with signwire.connect(bus.urls[0]), signwire.connect(bus.urls[0], address=2) as dead:
        for _ in range(5):
            start = loop.time()
            with pytest.raises(NoReplyError):
                await dead.ping()
            assert loop.time() > start
