import asyncio
import random
import socket
import uuid

import pytest
from PIL import Image

import signwire
from signwire import LinkError, NoReplyError, Picture, RefusedError
from signwire.sdk import Search
from signwire.virtual import Faults, VirtualBus, emulate
from signwire_cpower.codec import frame
from signwire_cpower.codec.frame import Framing
from signwire_cpower.discovery import Caller, find

PANEL = "size=64x16&color=full"
MAC = "00606edfd2c5"
NOISE = Image.frombytes("RGB", (64, 16), random.Random(0).randbytes(3 * 64 * 16))


def framings(sent):
    return [frame.decode(raw).wrapping.framing for raw in sent]


async def check_pixels(sign, card):
    assert (await sign.show(Picture(NOISE))).acknowledged
    assert card.image().tobytes() == NOISE.tobytes()


def bare(emulator, options):
    """The URL of an emulated card, as someone would write it who does not know its framing."""
    return f"{emulator.url.partition('?')[0]}?{PANEL}&{options}"


@pytest.fixture
def bus():
    with VirtualBus([f"cpower+emu://?{PANEL}"], name=uuid.uuid4().hex) as bus:
        bus.url = f"cpower+emu://{bus.name}?{PANEL}"
        yield bus


@pytest.mark.parametrize(
    ("transport", "options", "framing"),
    [
        ("tcp", "", Framing.NETWORK),
        ("udp", "", Framing.NETWORK),
        ("tcp", "id_code=01020304", Framing.NETWORK),
        ("tcp", "framing=serial&address=7", Framing.SERIAL),
        ("tcp", f"id={MAC}", Framing.MAC),
        ("tcp", "framing=mac", Framing.MAC),
    ],
)
async def test_pixels_arrive_over_a_socket(sent, udp_port, transport, options, framing):
    url = f"cpower+{transport}://127.0.0.1:0?{PANEL}&probe_port={udp_port}&{options}"
    async with emulate(url) as served, signwire.connect(served.url, trace=sent) as sign:
        await check_pixels(sign, served.card)
    assert set(framings(sent)) == {framing}


async def test_pixels_arrive_over_a_serial_line(serial_line, sent):
    near, far = (f"cpower+serial://{end}?{PANEL}&address=2" for end in serial_line)
    async with emulate(far) as served, signwire.connect(near, trace=sent) as sign:
        await check_pixels(sign, served.card)
    assert set(framings(sent)) == {Framing.SERIAL}


# With an hour's time-out, any waiting for one would fail these tests.
async def test_auto_costs_an_older_card_no_waiting_and_leaves_no_task(sent, udp_port):
    async with emulate(f"cpower+tcp://127.0.0.1:0?{PANEL}") as served:
        tasks = asyncio.all_tasks()
        url = bare(served, f"timeout=3600&probe_port={udp_port}")
        async with signwire.connect(url, trace=sent) as sign:
            await sign.show("12")
            # On Windows, asyncio makes a task for each caller that the virtual card waits for.
            assert not [
                task for task in asyncio.all_tasks() - tasks if "accept_coro" not in repr(task)
            ]
    assert set(framings(sent)) == {Framing.NETWORK}


@pytest.fixture
def newer_card(udp_port):
    return f"cpower+tcp://127.0.0.1:0?{PANEL}&framing=mac&id={MAC}&probe_port={udp_port}"


@pytest.mark.parametrize("address", ["", "address=1"])
async def test_auto_finds_a_newer_card_at_once(sent, udp_port, newer_card, address):
    async with emulate(newer_card) as served:
        url = bare(served, f"timeout=3600&probe_port={udp_port}&{address}")
        async with signwire.connect(url, trace=sent) as sign:
            await check_pixels(sign, served.card)
    assert framings(sent)[:2] == [Framing.NETWORK, Framing.MAC]
    assert sent[-1].startswith(b"\xa5" + MAC.encode() + b"\0")


async def test_auto_does_not_try_out_framings_with_a_push(sent, udp_port, newer_card):
    async with emulate(newer_card) as served:
        async with signwire.connect(bare(served, f"probe_port={udp_port}"), trace=sent) as sign:
            await sign.native.push_variable(1, "A", 3)
        assert served.card.stage.variables.values == {1: b"A"}
    assert [frame.decode(raw).code for raw in sent] == [0x2E, 0x2E, 0x7B]


async def test_the_probe_answer_of_a_neighbour_does_not_mislead(sent, udp_port, newer_card):
    older = emulate(f"cpower+tcp://127.0.0.1:0?{PANEL}", faults=Faults(delay=1, delay_seconds=0.05))
    async with (
        emulate(newer_card),
        older as served,
        signwire.connect(bare(served, f"probe_port={udp_port}"), trace=sent) as sign,
    ):
        await sign.ping()
    assert framings(sent) == [Framing.NETWORK]


async def test_a_card_that_wants_encryption_is_named(udp_port, newer_card):
    async with emulate(newer_card) as served:
        answer = served.card.answer_search
        served.card.answer_search = lambda *asked: answer(*asked).replace(b"\t0002", b"\t8002")
        async with signwire.connect(bare(served, f"probe_port={udp_port}")) as sign:
            with pytest.raises(LinkError, match="encrypted"):
                await sign.ping()


async def test_the_mac_framing_asks_for_the_id_if_no_probe_is_answered(udp_port):
    async with emulate(f"cpower+tcp://127.0.0.1:0?{PANEL}") as served:
        url = bare(served, f"framing=mac&timeout=0.05&probe_port={udp_port}")
        async with signwire.connect(url) as sign:
            with pytest.raises(LinkError, match="as in id="):
                await sign.ping()


async def test_the_finder_gives_a_url_that_works(udp_port, newer_card):
    async with emulate(newer_card) as served:
        [found] = await find(Search(host="127.0.0.1", timeout=0.3), udp_port)
        assert found.url == f"{served.url.partition('?')[0]}?framing=mac&id={MAC}"
        async with signwire.connect(f"{found.url}&{PANEL}") as sign:
            await check_pixels(sign, served.card)


async def test_cards_that_dial_one_port_are_told_apart():
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    urls = [f"cpower+listen://127.0.0.1:{port}?{PANEL}&id={name}" for name in (MAC, "Gate-2")]
    async with emulate(urls[0]) as first, emulate(urls[1]) as second:
        async with signwire.connect(urls[0]) as one, signwire.connect(urls[1]) as two:
            await two.show("TWO")
            await check_pixels(one, first.card)
        assert second.card.text() == "TWO"


@pytest.mark.parametrize("name", [b"AB12\0", b"AB12"])
def test_a_heartbeat_is_answered_under_the_same_name(name):
    caller = Caller()
    assert caller.feed(b"\xa5" + name) == (None, b"")
    assert caller.feed(b"\x11\xae") == ("AB12", b"\xa5" + name + b"\x91\xae")


@pytest.mark.parametrize(
    ("options", "taken"), [("framing=network", True), ("framing=serial", False)]
)
async def test_another_id_is_taken_only_from_a_cards_own_port(options, taken):
    async with emulate(f"cpower+tcp://127.0.0.1:0?{PANEL}") as served:
        handle = served.card.handle
        served.card.handle = lambda raw: frame.decode(handle(raw))._replace(card_id=2).encode()
        url = bare(served, f"{options}&retries=0&timeout={5 if taken else 0.05}")
        async with signwire.connect(url) as sign:
            [result] = await asyncio.gather(sign.show("12"), return_exceptions=True)
    assert isinstance(result, signwire.Receipt if taken else NoReplyError)


@pytest.mark.fake_time
@pytest.mark.parametrize("echo", ["auto", "off"])
async def test_old_firmware_works_on_a_line_that_echoes(bus, echo):
    bus.cards[0].old_firmware = True
    bus.faults = Faults(echo=1)
    async with signwire.connect(bus.url, echo=echo) as sign:
        await check_pixels(sign, bus.cards[0])
        assert (await sign.clear()).acknowledged
        bus.cards[0].handle = lambda raw: None
        with pytest.raises(NoReplyError):
            await sign.clear()


@pytest.mark.fake_time
async def test_the_reply_to_another_command_is_not_taken(bus, framed):
    bus.cards[0].handle = lambda raw: framed("e832017b00 01000000 02")
    async with signwire.connect(bus.url) as sign:
        with pytest.raises(NoReplyError, match="do not answer"):
            await sign.clear()


@pytest.mark.fake_time
@pytest.mark.parametrize(("lost", "frames"), [(1, 9), (3, 9), (7, 16)])
async def test_a_split_command_survives_a_lost_reply(bus, sent, lost, frames):
    card, handle, counts = bus.cards[0], bus.cards[0].handle, iter(range(99))
    card.handle = lambda raw: (handle(raw), None)[next(counts) == lost]
    async with signwire.connect(bus.url, trace=sent, fonts="16") as sign:
        await check_pixels(sign, card)
    assert len(sent) == frames


@pytest.mark.fake_time
async def test_a_split_command_starts_again_if_the_card_has_dropped_its_packets(bus, framed):
    card, handle, counts = bus.cards[0], bus.cards[0].handle, iter(range(99))

    def interrupted(raw):
        if next(counts) == 3:
            handle(framed("6832017b00 0200 0000 0800"))  # The start of another host's command.
        return handle(raw)

    card.handle = interrupted
    async with signwire.connect(bus.url, fonts="16") as sign:
        await check_pixels(sign, card)


@pytest.mark.fake_time
async def test_a_bad_checksum_is_retried_and_then_named(bus, sent):
    bus.faults = Faults(busy=1)
    async with signwire.connect(bus.url, trace=sent) as sign:
        with pytest.raises(RefusedError, match="reached it damaged"):
            await sign.clear()
    assert len(sent) == 3


@pytest.mark.fake_time
@pytest.mark.parametrize("batched", [False, True])
async def test_a_push_is_never_sent_twice(bus, batched):
    card, handle = bus.cards[0], bus.cards[0].handle
    card.handle = lambda raw: handle(raw) and None
    async with signwire.connect(bus.url) as sign:
        push = sign.native.send_batch("0d 00 03 01 01 41") if batched else None
        with pytest.raises(NoReplyError, match="not asked again"):
            await (push or sign.native.push_variable(1, "A", 3))
    assert card.stage.variables.values == {1: b"A"}


@pytest.mark.fake_time
async def test_a_broadcast_reaches_every_card_and_is_unconfirmed():
    urls = [f"cpower+emu://?{PANEL}&address={address}" for address in (4, 5)]
    with VirtualBus(urls, name=uuid.uuid4().hex) as bus:
        async with signwire.connect(f"cpower+emu://{bus.name}?{PANEL}&address=255") as sign:
            assert not (await sign.show(Picture(NOISE))).acknowledged
            assert [card.image().tobytes() for card in bus.cards] == [NOISE.tobytes()] * 2
            assert not (await sign.set_power(False)).acknowledged
            assert not any(card.power for card in bus.cards)
            del bus.cards[0]
            assert (await sign.native.serial_port()).card_id == 5
