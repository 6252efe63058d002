"""Whole-frame signs: what the host plays, and when it sends."""

import asyncio
import itertools
import json
import types
from asyncio import sleep

import attrs
import pytest
from PIL import Image

import signwire
from signwire import Ability, Clock, Colors, FitError, LinkError, Picture, Profile, Scene, Text
from signwire.drivers.registry import registry
from signwire.sdk import Driver, FrameDisplay, pixels

fake_time = pytest.mark.fake_time
URL = "dots+emu://"
LONG = "THE QUICK BROWN FOX JUMPS"
PANEL = Profile(
    model="plain",
    width=32,
    height=8,
    colors=Colors.MONO,
    fixed_panel=True,
    abilities=frozenset({Ability.POWER}),
)
MODELS = (
    PANEL,
    attrs.evolve(PANEL, model="lazy", min_interval=0.1),
    attrs.evolve(PANEL, model="forgetful", forgets_after=2.5),
)


@pytest.fixture(autouse=True)
def device(monkeypatch):
    """A driver with no client, framer or card, and the frames that it was given."""
    seen = types.SimpleNamespace(times=[], frames=[], takes=0, fault=None)

    class Dots(FrameDisplay):
        async def _show_frame(self, image):
            if seen.fault:
                raise seen.fault
            seen.times.append(asyncio.get_running_loop().time())
            seen.frames.append(image)
            await sleep(seen.takes)
            await self.channel.send(pixels.pack_columns(image))

        async def _set_power(self, on):
            await self.channel.send(b"p")

    models = {each.model: each for each in MODELS}
    driver = Driver(name="dots", summary="", models=models, display=Dots, udp_port=9)
    get = type(registry()).get
    monkeypatch.setattr(
        type(registry()),
        "get",
        lambda self, kind, name: driver if name == "dots" else get(self, kind, name),
    )
    return seen


def gaps(times):
    return [after - before for before, after in itertools.pairwise(times)]


def columns(image, start, stop):
    return image.crop((start, 0, stop, 8)).tobytes()


def dot(x, y, size=(32, 8)):
    image = Image.new("RGB", size)
    image.putpixel((x, y), (255, 0, 0))
    return image


@fake_time
async def test_zones_are_joined_and_a_still_frame_is_sent_once(device):
    scene = Scene.columns(Picture(dot(1, 2, (16, 8))), Picture(dot(3, 4, (16, 8))))
    async with signwire.connect(URL) as sign:
        first, again = await sign.show(scene, strict=True), await sign.show(scene)
        await sleep(600)
        assert [frame.getbbox() for frame in device.frames] == [(1, 2, 20, 5)]
        assert (first.acknowledged, again.acknowledged, again.unchanged) == (False, False, True)
        assert (await sign.show(scene, force=True)).bytes_sent == 32


@fake_time
async def test_a_scroll_moves_a_pixel_a_frame_and_needs_the_host(device):
    async with signwire.connect(URL) as sign:
        receipt = await sign.show(Text(LONG, effect="scroll"))
        await sleep(1.01)
        with pytest.raises(FitError, match="only while the sign is open"):
            await sign.show(Text(LONG, effect="scroll"), strict=True)
    await sleep(5)
    assert len(device.frames) == 33
    for before, after in itertools.pairwise(device.frames):
        assert columns(before, 1, 32) == columns(after, 0, 31)
    assert "the effect scroll-left is played by the host" in " ".join(receipt.adaptations)


@fake_time
@pytest.mark.parametrize(
    ("query", "takes", "gap"), [("model=lazy", 0, 0.1), ("baud=4800", 0, 32 / 480), ("", 0.3, 0.3)]
)
async def test_frames_are_dropped_and_the_scroll_keeps_its_speed(device, query, takes, gap):
    device.takes = takes
    async with signwire.connect(f"{URL}?{query}") as sign:
        await sign.show(Text(LONG, effect="scroll"))
        await sleep(0.95 - takes)
    assert gaps(device.times) == pytest.approx([gap] * (len(device.times) - 1), abs=0.002)
    moved = int((device.times[-1] - device.times[0]) * 32 + 0.01)
    assert moved > 25
    assert columns(device.frames[0], moved, 32) == columns(device.frames[-1], 0, 32 - moved)


@fake_time
async def test_calls_keep_the_rest_that_the_device_wants(device):
    async with signwire.connect(f"{URL}?model=lazy") as sign:
        await sign.show("1")
        await sign.show("2")
        await sign.clear()
    assert gaps(device.times) == pytest.approx([0.1, 0.1])


@fake_time
async def test_a_slow_line_gets_pages_and_so_does_its_preview(device):
    async with signwire.connect(f"{URL}?baud=1200") as sign:
        receipt = await sign.show(LONG)
        await sleep(7)
        assert gaps(device.times) == pytest.approx([3, 3], abs=0.3)
        assert (await sign.preview(LONG)).adaptations == receipt.adaptations
    assert "0.27 s at 1200 baud, which is too slow to scroll" in " ".join(receipt.adaptations)


@fake_time
async def test_a_scroll_that_is_asked_for_on_a_slow_line_becomes_the_same_pages():
    async with signwire.connect(f"{URL}?baud=1200") as sign:
        asked = await sign.preview(Text(LONG, effect="scroll"), seconds=10)
        paged = await sign.preview(LONG, seconds=10)
    assert len({frame.tobytes() for frame in asked.frames}) > 2
    assert asked.frames == paged.frames


@fake_time
async def test_a_scroll_that_fills_a_bus_leaves_room_for_a_neighbour(new_bus):
    bus = new_bus(
        f"{URL}?baud=4800&address=9", "bx5k+emu://?baud=4800&address=1&size=64x16", baud=4800
    )
    urls = dict(zip(("dots", "card"), bus.urls, strict=True))
    async with signwire.connect_fleet(urls, keep=True, poll=5) as fleet:
        await fleet.show(LONG, to="dots")
        await fleet.show("12", to="card")
        await sleep(3)
        bus.cards[1].power_cycle()
        await sleep(60)
        assert bus.cards[1].text() == "12"


@fake_time
async def test_what_blinks_is_left_lit_on_closing(device):
    async with signwire.connect(URL) as sign:
        await sign.show(Text("A", effect="blink"))
        await sleep(1.7)
    assert [bool(frame.getbbox()) for frame in device.frames] == [True, False, True, False, True]
    assert gaps(device.times) == pytest.approx([0.5, 0.5, 0.5, 0.2], abs=0.002)


@fake_time
async def test_a_change_in_one_zone_does_not_restart_another(device):
    async with signwire.connect(URL) as sign:
        for text in "12":
            await sign.show(Scene.columns(Text(LONG, effect="scroll"), text))
            changed = len(device.frames) - 1
            await sleep(0.51)
    assert columns(device.frames[changed], 0, 16) == columns(device.frames[changed - 1], 0, 16)


@fake_time
async def test_a_ticking_clock_does_not_keep_its_zone_on_the_first_page(device):
    async with signwire.connect(URL) as sign:
        await sign.show(Scene([signwire.Zone([Clock("%S"), Picture(dot(5, 5))])]))
        await sleep(2.5)
        assert len({frame.tobytes() for frame in device.frames}) >= 3
        await sleep(2)
        assert sign.virtual.image().getbbox() == (5, 5, 6, 6)


@fake_time
async def test_a_ttl_ends_a_scroll_with_a_dark_frame(device):
    async with signwire.connect(URL) as sign:
        await sign.show(LONG, ttl=1)
        await sleep(10)
    assert not device.frames[-1].getbbox()
    assert device.times[-1] - device.times[0] == pytest.approx(1, abs=0.01)


@fake_time
async def test_a_device_that_forgets_is_reminded_while_the_sign_is_open(device):
    async with signwire.connect(f"{URL}?model=forgetful") as sign:
        receipt = await sign.show("A", strict=True)
        await sleep(10.5)
        assert sign.virtual.image().getbbox()
    await sleep(3)
    assert not sign.virtual.image().getbbox()
    assert gaps(device.times) == pytest.approx([1] * 10)
    assert "forgets a frame after 2.5 s" in receipt.adaptations[0]


@fake_time
async def test_nothing_is_played_while_the_leds_are_off(device):
    async with signwire.connect(URL) as sign:
        await sign.show(LONG)
        await sign.set_power(False)
        await sleep(5)
        assert len(device.frames) == 1
        await sign.set_power(True)
        await sleep(1)
        assert len(device.frames) > 20


@fake_time
async def test_playing_outlasts_an_outage_and_a_show_that_fails(device, caplog):
    async with signwire.connect(URL) as sign:
        await sign.show(LONG)
        device.fault = LinkError("unplugged")
        with pytest.raises(LinkError):
            await sign.show("A")
        await sleep(20)
        device.fault = None
        await sleep(6)
    assert len(device.frames) > 20
    assert caplog.text.count("unplugged") == 1


@fake_time
async def test_a_turned_panel_gets_turned_frames(device):
    async with signwire.connect(f"{URL}?rotate=90") as sign:
        await sign.show(Picture(dot(0, 0, (8, 32))))
        assert device.frames[0].size == (32, 8)
        assert device.frames[0].getbbox() in ((31, 0, 32, 1), (0, 7, 1, 8))
    device.frames.clear()
    async with signwire.connect(f"{URL}?rotate=180") as sign:
        await sign.show(LONG)
        await sleep(0.04)
    assert columns(device.frames[0], 0, 31) == columns(device.frames[1], 1, 32)


@fake_time
async def test_a_preview_moves_without_waiting():
    async with signwire.connect(f"{URL}?model=lazy") as sign:
        start = asyncio.get_running_loop().time()
        film = (await sign.preview(LONG, seconds=1)).frames
        assert asyncio.get_running_loop().time() == start
        assert not sign.virtual.image().getbbox()
    assert film[0].getbbox()
    assert columns(film[0], 16, 32) == columns(film[5], 0, 16)


@fake_time
async def test_a_kept_fleet_brings_a_frame_back_and_lets_it_expire(device):
    async with signwire.connect_fleet({"a": URL}, keep=True, poll=5) as fleet:
        await fleet.show("A")
        await fleet.show(LONG, priority=5, ttl=2)
        await sleep(3)
        assert len(device.frames) > 40
        device.frames[1:] = []
        await sleep(30)
    assert 1 < len(device.frames) < 10
    assert len({frame.tobytes() for frame in device.frames}) == 1


def test_info_and_diagnose_make_sense_for_a_device_that_never_replies(cli):
    info = json.loads(cli("info", URL, "--json").out)
    assert (info["width"], info["details"]) == (32, {"replies": False})
    done = cli("diagnose", URL)
    assert (done.status, "No reply is to be expected" in done.out) == (0, True)
    assert "never replies" in cli("ping", URL).err


def test_columns_have_the_top_dot_in_bit_0():
    image = dot(1, 9, (2, 10))
    assert pixels.pack_columns(image) == bytes([0, 0, 0, 2])
    assert pixels.pack_columns(Image.new("RGB", (1, 7), "lime")) == b"\x7f"
    assert pixels.unpack_columns(bytes([0, 0, 0, 2]), 2, 10).tobytes() == image.tobytes()


@fake_time
async def test_a_very_slow_line_blinks_slowly_and_is_left_lit(device):
    async with signwire.connect(URL, baud=300) as sign:
        receipt = await sign.show(Text("A", effect="blink"))
        await sleep(11)
    assert "a blink takes" in " ".join(receipt.adaptations)
    assert [bool(frame.getbbox()) for frame in device.frames] == [True, False, True]


def test_a_sign_that_never_replies_does_not_fail_the_status_of_its_fleet(cli, tmp_path):
    (tmp_path / "f.csv").write_text(f"name,url\ndots,{URL}\ngate,bx5k+emu://\n")
    for target in ("dots", "all"):
        done = cli("fleet", "status", "f.csv", target)
        assert done.status == 0 and "never replies" in done.out
    assert cli("ping", "dots", "--fleet", "f.csv").status == 2
