"""The UDP search and dialling in, on loopback."""

import asyncio
import pkgutil
import socket

import pytest

import signwire
from signwire import InputError, LinkError, Picture
from signwire.sdk import Search
from signwire.virtual import VirtualBus, emulate
from signwire_bx6e.card import Card
from signwire_onbon.dynamic import discovery
from signwire_onbon.dynamic.card import DynamicCard
from signwire_onbon.dynamic.codec import frame

PANEL = "size=64x16&color=rg"


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def search_port(monkeypatch):
    """A port of the test's own in place of 5007, which other tests may be using."""
    port = free_port(socket.SOCK_DGRAM)
    monkeypatch.setattr(discovery, "UDP_PORT", port)
    monkeypatch.setattr(DynamicCard, "search_port", lambda card, announce: port)


async def find(plugin):
    finder = pkgutil.resolve_name(f"signwire_{plugin}.discovery:find")
    return await finder(Search(host="127.0.0.1", timeout=0.3))


@pytest.mark.usefixtures("search_port")
async def test_a_search_gives_a_url_that_is_ready_to_use(driver, speckles):
    model = {"bx5e": "5e3", "bx5q": "5q2plus", "bx6e": "6e1x", "bx6q": "6q3"}[driver]
    async with emulate(f"{driver}+tcp://127.0.0.1:0?{PANEL}&model={model}&id=north") as emulator:
        fifth, sixth = await asyncio.gather(find("bx5e"), find("bx6e"))
        (found,) = fifth + sixth
        assert found.url == f"{emulator.url.partition('?')[0]}?model={model}&{PANEL}"
        assert found.name == "north"
        async with signwire.connect(found.url) as sign:
            await sign.show(Picture(speckles(64, 16)))
        assert emulator.card.image() == speckles(64, 16)


async def test_a_search_passes_over_junk_and_notes_a_card_without_screen_parameters():
    identity = bytes.fromhex("5403 5631323033303100 00 0100 02 c000 3000 03 10 01 0000 10")
    reply = frame.reply_data(0xA280, identity)

    class Canned:
        async def ask(self, port, *datagrams):
            assert port == 5007
            for junk in (b"", b"\xa5junk\x5a", *datagrams):
                yield junk, "127.0.0.9"
            yield frame.pack(0x05, reply, destination=0x8000, source=1), "127.0.0.2"

    (found,) = await pkgutil.resolve_name("signwire_bx5e.discovery:find")(Canned())
    assert found.url == "bx5e+tcp://127.0.0.2:5005?model=5e3"
    assert "no screen parameters" in found.note


def test_a_virtual_card_answers_searches_only_when_it_is_announced():
    card = VirtualBus(["bx5e+emu://"]).cards[0]
    assert (card.search_port(announce=True), card.search_port(announce=False)) == (5007, None)


async def test_cards_of_both_generations_dial_one_port(speckles):
    where = f"127.0.0.1:{free_port()}"
    urls = [f"bx5e+listen://{where}?id=north", f"bx6q+listen://{where}?id=south"]

    async def drive(url, seed):
        async with signwire.connect(url) as sign:
            await sign.show(Picture(speckles(64, 16, seed)))
            await both.wait()

    both = asyncio.Barrier(2)
    async with emulate(f"{urls[0]}&{PANEL}") as north, emulate(f"{urls[1]}&{PANEL}") as south:
        await asyncio.gather(drive(urls[0], 0), drive(urls[1], 1))
        assert [north.card.image(), south.card.image()] == [speckles(64, 16, n) for n in (0, 1)]


async def test_a_card_behind_a_gprs_modem_is_driven_and_its_keep_alive_echoed(speckles, dial):
    port, bus = free_port(), VirtualBus([f"bx5e+emu://?{PANEL}"])
    opening = asyncio.ensure_future(
        signwire.connect(f"bx5e+listen://127.0.0.1:{port}?id=13812345678")
    )
    reader, writer = await dial(port)

    async def modem():
        line = bus.connect(writer.write, writer.close)
        while data := await reader.read(4096):
            line.feed(data)

    writer.write(b"tel13812345678")
    async with await opening as sign:
        writer.write(b"ack")
        assert await reader.readexactly(3) == b"ack"
        relay = asyncio.create_task(modem())
        await sign.show(Picture(speckles(64, 16)))
    await asyncio.gather(relay, return_exceptions=True)
    writer.close()
    assert bus.cards[0].image() == speckles(64, 16)


@pytest.mark.parametrize(
    ("mode", "web", "network_id", "name"),
    [("01", "", b"north", "north"), ("03", "00" * 389, b"", "BARCODE012345678")],
)
def test_the_sixth_generations_long_heartbeat_names_a_caller(mode, web, network_id, name):
    data = bytes.fromhex(
        f"020000000001 7f000002 ffffff00 7f000001 8d13 02 01 {mode} 7f000001 d107"
        f"{'00' * 8} 1400 {network_id.ljust(12, bytes(1)).hex()} {web} {b'BARCODE012345678'.hex()}"
        f"7402 5631323033303100 01 0100 02 c000 3000 03 {'00' * 120}"
    )
    heartbeat = frame.pack(0x07, frame.reply_data(0xA483, data), destination=0x8000, source=1)
    assert discovery.DynamicCaller().feed(heartbeat) == (name, b"")


def test_a_virtual_card_refuses_an_id_that_no_heartbeat_could_carry():
    with pytest.raises(InputError, match="12 ASCII"):
        VirtualBus(["bx5e+emu://?id=a-name-that-is-too-long"])


async def test_cards_that_share_a_network_id_are_chosen_by_barcode(monkeypatch, speckles):
    monkeypatch.setattr(Card, "_stated_id", lambda card: "BX-NET000001")
    port = free_port()
    urls = [f"bx6e+listen://127.0.0.1:{port}?id=C06E2A000000004{n}" for n in (0, 1)]
    async with (
        emulate(f"{urls[0]}&{PANEL}") as one,
        emulate(f"{urls[1]}&{PANEL}") as other,
        signwire.connect(urls[0]) as first,
        signwire.connect(urls[1]) as second,
    ):
        for seed, sign in [*enumerate((first, second))] * 2:
            await sign.show(Picture(speckles(64, 16, seed)))
            await sign.ping()
        assert [one.card.image(), other.card.image()] == [speckles(64, 16, n) for n in (0, 1)]


async def test_one_card_is_not_two_signs_by_its_two_names():
    url = f"bx6e+listen://127.0.0.1:{free_port()}"
    async with emulate(f"{url}?id=north") as emulator, signwire.connect(f"{url}?id=north") as sign:
        await sign.ping()
        with pytest.raises(LinkError, match="another sign has this card open, with id=north"):
            async with signwire.connect(url, id=emulator.card.barcode, retries=0) as twin:
                await twin.ping()
        await sign.ping()
