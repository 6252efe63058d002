import asyncio
import socket

import pytest
from PIL import Image

import signwire
from signwire import Clock, Picture, Scene, Text, Zone
from signwire.sdk import Search
from signwire.virtual import emulate
from signwire_bx5k import discovery
from signwire_bx5k.codec import frame, status

STRIPES = Image.frombytes("RGB", (32, 32), b"\xff\0\0\0\xff\0\xff\xff\0\0\0\0" * 256)
SCENE = Scene(
    [
        Zone(Text("Level 2", color="green"), width="75%", height="50%"),
        Zone(Clock("%H:%M"), y="50%", width="75%"),
        Zone(Picture(STRIPES), x="75%"),
    ]
)


async def show_scene(url, card):
    sent = []
    async with signwire.connect(url, trace=lambda way, data: sent.append(data)) as sign:
        assert (await sign.show(SCENE, ttl=60)).acknowledged
    assert card.image().crop((96, 0, 128, 32)) == STRIPES
    assert {color for _, color in card.image().crop((0, 0, 96, 16)).getcolors()} == {
        (0, 0, 0),
        (0, 255, 0),
    }
    return frame.decode(sent[0]).header.destination


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.mark.parametrize("transport", ["tcp", "udp"])
async def test_a_network_card_is_reached_at_any_address(transport):
    async with emulate(f"bx5k+{transport}://127.0.0.1:0?address=7") as served:
        assert await show_scene(served.url.partition("?")[0], served.card) == 0xFFFE


async def test_a_serial_card_is_reached_at_address_one(serial_line):
    near, far = serial_line
    async with emulate(f"bx5k+serial://{far}") as served:
        assert await show_scene(f"bx5k+serial://{near}?baud=auto", served.card) == 1


@pytest.mark.parametrize("card", ["model=5mk2&id=BX-NET000042", "model=5k2&id=13800000000"])
async def test_a_card_dials_in_by_heartbeat_or_by_modem(card):
    url = f"bx5k+listen://127.0.0.1:{free_port()}?{card}"
    opening = asyncio.ensure_future(signwire.connect(url))
    async with emulate(url) as served, await opening as sign:
        await sign.show("12")
        assert served.card.text() == "12"


async def test_a_search_gives_a_url_that_works(monkeypatch):
    # A port of its own, without the mDNS announcement that comes with the usual one.
    monkeypatch.setattr(frame, "UDP_PORT", free_port(socket.SOCK_DGRAM))
    monkeypatch.setattr("signwire_bx5k.card.Bx5kCard.search_port", lambda *_, **__: frame.UDP_PORT)
    async with emulate("bx5k+tcp://127.0.0.1:0?model=6k3&size=128x32&color=rgb&id=GATE") as served:
        (found,) = await discovery.find(Search(host="127.0.0.1", timeout=0.3))
        assert found.url == served.url.removesuffix("&id=GATE")
        assert (found.name, found.details["barcode"]) == ("GATE", "SIGNWIRE00000001")
        await show_scene(found.url, served.card)


async def test_the_card_is_asked_whether_it_still_has_its_areas():
    async with signwire.connect("bx5k+emu://") as sign:
        for content in ("12", Picture(STRIPES)):
            await sign.show(content)
            assert await sign._core_sign.intact()
            sign.virtual.power_cycle()
            assert not await sign._core_sign.intact()


MANUALS_ACK = bytes.fromhex(
    "a5a5a5a5a5a5a5a5a5 0080 feff 000000000000 fe02 0500 a000000000 14ac 5a"
)


async def test_the_manuals_acknowledgement_is_enough_on_a_serial_line(serial_line):
    near, far = serial_line
    async with emulate(f"bx5k+serial://{far}") as served:
        served.card.handle = lambda data: MANUALS_ACK
        async with signwire.connect(f"bx5k+serial://{near}?size=128x32&color=rg") as sign:
            assert (await sign.show("12")).acknowledged


@pytest.mark.fake_time
async def test_a_stated_address_takes_no_acknowledgement_from_the_wildcard():
    async with signwire.connect("bx5k+emu://?address=3") as sign:
        sign.virtual.handle = lambda data: MANUALS_ACK
        with pytest.raises(signwire.NoReplyError):
            await sign.ping()


@pytest.mark.fake_time
@pytest.mark.parametrize("silent", [True, False], ids=["silence", "another layout"])
async def test_info_does_not_depend_on_the_firmware_query_that_no_manual_has(silent):
    short = frame.encode(frame.Header(destination=0x8000, source=1), status.ReadFirmware(), 0)
    async with signwire.connect("bx5k+emu://") as sign:
        handle, answer = sign.virtual.handle, None if silent else short
        sign.virtual.handle = lambda f: answer if frame.decode(f).code == 0xA204 else handle(f)
        info = await sign.info()
    assert (info.firmware, info.power) == (None, True)
