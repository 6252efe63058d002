"""Screenshots, and learning the panel from the card."""

import random

import pytest
from PIL import Image

import signwire
from signwire import Colors, DecodeError, InputError, NoReplyError, Picture
from signwire.display.hooks import sign_of
from signwire_cpower.codec import frame, screenshot

fake_time = pytest.mark.fake_time


@pytest.fixture
def unsized(new_bus):
    """Connects to a card by a URL that tells nothing of its panel."""

    async def connect(card, query=""):
        bus = new_bus(f"cpower+emu://?{card}")
        sign = await signwire.connect(f"cpower+emu://{bus.name}?{query}")
        sign_of(sign).capabilities.virtual_panel = None
        return sign

    return connect


def without(card, code, lead):
    handle = card.handle

    def ignoring(raw):
        found = frame.decode(raw)
        return None if found.code == code and found.data.startswith(lead) else handle(raw)

    card.handle = ignoring


async def panel(sign):
    info = await sign.info()
    return info.width, info.height, info.colors


@pytest.mark.parametrize("color", Colors)
async def test_the_panel_is_learnt_and_a_screenshot_has_every_pixel(unsized, color):
    async with await unsized(f"size=75x13&color={color}") as sign:
        noise = Image.frombytes("RGB", (75, 13), random.Random(0).randbytes(3 * 75 * 13))
        await sign.show(Picture(noise))
        assert await panel(sign) == (75, 13, color)
        assert await sign.screenshot() == sign.virtual.image()
        assert sign.virtual.image().getbbox()


async def test_the_url_overrules_the_card(unsized):
    async with await unsized("size=96x16&color=rg", "size=64x16") as sign:
        assert await panel(sign) == (64, 16, Colors.RG)


@fake_time
async def test_without_screenshots_the_playbill_tells(unsized, playbill_files):
    async with await unsized("size=256x64&color=full") as sign:
        without(sign.virtual, 0x70, b"\x0b")
        await sign.native.upload("playbill.lpp", playbill_files["playbill.lpp"])
        assert await panel(sign) == (128, 32, Colors.RGB)


@fake_time
async def test_with_a_damaged_playbill_the_template_tells(unsized):
    async with await unsized("size=96x16&color=mono") as first:
        await first.show("A", store=1)
        await first.upload("playbill.lpp", b"LL")
        without(first.virtual, 0x70, b"\x0b")
        async with signwire.connect(first.url.text) as sign:
            sign_of(sign).capabilities.virtual_panel = None
            assert await panel(sign) == (96, 16, Colors.MONO)


@fake_time
@pytest.mark.parametrize("firmware", ["current", "old", "old-silent"])
async def test_a_card_that_cannot_tell_needs_the_option(unsized, firmware):
    async with await unsized(f"firmware={firmware}") as sign:
        without(sign.virtual, 0x70, b"\x0b")
        with pytest.raises(InputError, match="size=128x32"):
            await sign.show("A")


@fake_time
async def test_a_dead_card_is_not_taken_for_one_that_cannot_tell(unsized):
    async with await unsized("") as sign:
        sign.virtual.handle = lambda raw: None
        with pytest.raises(NoReplyError):
            await sign.show("A")


def test_rows_may_be_padded_or_not():
    for data in (b"\x80\x40", b"\x84"):
        shot = screenshot.Screenshot(width=4, height=2, colors=1, piece_size=8, size=len(data))
        shot.check_size()
        assert shot.image(data).getchannel("R").tobytes() == bytes([255, 0, 0, 0, 0, 255, 0, 0])


@pytest.mark.parametrize(
    ("lead", "at", "cause"),
    [
        (b"\x0b\x01", 25, "no screenshot of 128x32"),
        (b"\x0b\x02", 1, "another screenshot"),
        (b"\x0b\x02", 14, "does not fit"),
    ],
)
def test_a_screenshot_that_does_not_add_up_is_refused(sign, card, lead, at, cause):
    handle = card.handle

    def spoiling(raw):
        reply = frame.decode(handle(raw))
        data = bytearray(reply.data)
        if frame.decode(raw).data.startswith(lead):
            data[at] ^= 0x40
        return reply._replace(data=bytes(data)).encode()

    card.handle = spoiling
    with pytest.raises(DecodeError, match=cause):
        sign.screenshot()
