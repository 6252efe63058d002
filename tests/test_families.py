"""One program on every family of cards."""

import asyncio

import pytest
from PIL import Image

import signwire
from signwire import Clock, FitError, LinkError, NoReplyError, Picture, Scene, Text, Zone
from signwire.virtual import Faults, emulate

DRIVERS = ["bx5k", "bx5e", "bx5q", "bx6e", "bx6q", "cpower"]
OPTIONS = "size=128x32&color=rg"

pytestmark = pytest.mark.parametrize("driver", DRIVERS)


@pytest.fixture
def arrow():
    image = Image.new("RGB", (32, 32))
    image.paste("lime", (2, 12, 30, 20))
    image.paste("red", (19, 3, 23, 29))
    return image


@pytest.fixture
def scene(arrow):
    return Scene(
        [
            Zone(Text("Level 2", color="green"), x=0, y=0, width="75%", height="50%"),
            Zone(Clock("%H:%M"), x=0, y="50%", width="75%", height="50%"),
            Zone(Picture(arrow), x="75%", y=0, width="25%", height="100%"),
        ]
    )


def check_screen(screen, arrow):
    def colors(*box):
        return {color for _, color in screen.crop(box).getcolors()} - {(0, 0, 0)}

    assert colors(0, 0, 96, 16) == {(0, 255, 0)}
    assert colors(0, 16, 96, 32) == {(255, 0, 0)}
    assert screen.crop((96, 0, 128, 32)).tobytes() == arrow.tobytes()


def test_the_blocking_interface_shows_a_scene(driver, scene, arrow):
    with signwire.open(f"{driver}+emu://?{OPTIONS}") as sign:
        sign.show("FREE 12")
        assert sign.show(scene, ttl=60).acknowledged
        check_screen(sign.virtual.image(), arrow)


@pytest.mark.parametrize("transport", ["tcp", "udp"])
async def test_a_scene_arrives_over_a_socket(driver, transport, scene, arrow):
    async with (
        emulate(f"{driver}+{transport}://127.0.0.1:0?{OPTIONS}") as emulator,
        signwire.connect(emulator.url) as sign,
    ):
        assert (await sign.show(scene, ttl=60)).acknowledged
        check_screen(emulator.card.image(), arrow)


async def test_a_scene_arrives_over_a_serial_line(driver, serial_line, scene, arrow):
    near, far = serial_line
    async with (
        emulate(f"{driver}+serial://{far}?{OPTIONS}") as emulator,
        signwire.connect(f"{driver}+serial://{near}?{OPTIONS}") as sign,
    ):
        assert (await sign.show(scene)).acknowledged
        check_screen(emulator.card.image(), arrow)


async def test_a_scene_arrives_at_a_card_that_dials_in(driver, free_port, scene, arrow):
    url = f"{driver}+listen://127.0.0.1:{free_port}?{OPTIONS}&id=12345678"
    async with emulate(url) as emulator, signwire.connect(url) as sign:
        assert (await sign.show(scene)).acknowledged
        check_screen(emulator.card.image(), arrow)


async def test_only_the_changed_zone_is_sent(driver):
    async with signwire.connect(f"{driver}+emu://?size=192x32") as sign:
        whole = await sign.show(Scene.columns("A", "B", "1"))
        part = await sign.show(Scene.columns("A", "B", "2"))
        assert 0 < part.bytes_sent < 0.6 * whole.bytes_sent


async def test_a_refused_connection_is_explained(driver, closed_port):
    with pytest.raises(LinkError, match=rf"gate \({driver} on 127.0.0.1:{closed_port}\).*refused"):
        await signwire.connect(f"{driver}+tcp://127.0.0.1:{closed_port}", name="gate")


@pytest.mark.fake_time
async def test_a_silent_card_is_explained(driver, new_bus):
    bus = new_bus(f"{driver}+emu://?{OPTIONS}", faults=Faults(drop=1))
    async with signwire.connect(bus.urls[0]) as sign:
        with pytest.raises(NoReplyError, match="no reply in 2 s. Check the address"):
            await sign.show("12")


@pytest.mark.parametrize(
    ("zones", "words"),
    [
        ([Zone("A", x=120, width=16)], "is off the 128x32 screen"),
        ([Zone("A", width=64), Zone("B", x=56)], "overlaps zone 1"),
    ],
)
async def test_a_bad_layout_sends_nothing(driver, zones, words):
    frames = []
    async with signwire.connect(
        f"{driver}+emu://?{OPTIONS}", trace=lambda *seen: frames.append(seen)
    ) as sign:
        await sign.profile()
        frames.clear()
        with pytest.raises(FitError, match=words):
            await sign.show(Scene(zones))
    assert not frames


@pytest.mark.fake_time
async def test_content_goes_away_after_its_ttl(driver):
    async with signwire.connect(f"{driver}+emu://?{OPTIONS}") as sign:
        await sign.show("12", ttl=60)
        await asyncio.sleep(59)
        assert sign.virtual.image().getbbox()
        await asyncio.sleep(2)
        assert not sign.virtual.image().getbbox()


@pytest.mark.fake_time
async def test_a_clock_keeps_time(driver):
    async with signwire.connect(f"{driver}+emu://?{OPTIONS}") as sign:
        await sign.show(Clock("%H:%M"))
        await asyncio.sleep(5)
        before = sign.virtual.image()
        await asyncio.sleep(60)
        assert sign.virtual.image() != before
