"""Heavy content is refused before it is packed, lets other tasks run, and is not hoarded."""

import asyncio
import gc
import io
import random
import tracemalloc

import pytest
from PIL import Image

import signwire
from signwire import FitError
from signwire.sdk import Area, Bitmap, Box, CardFont, CardText, Color, Run, Update, pixels
from signwire_cpower.card.painter import gif_frames

RED, GREEN = Color(255, 0, 0), Color(0, 255, 0)
FLASH = "bx5k+emu://?model=6k1&flash=on&color=rg"


def pictures(width, height, count, row=0, seed=0):
    """An area of pages that all differ."""
    chance, pages = random.Random(seed), []
    for _ in range(count):
        rgb = bytearray(3 * width * height)
        rgb[0:96:3] = chance.choices(b"\0\xff", k=32)
        pages.append(Bitmap(width, height, bytes(rgb)))
    return Area(Box(0, row * height, width, height), tuple(pages))


def text(*runs, row=0):
    return Area(Box(0, 16 * row, 128, 16), (CardText((runs,), CardFont.of(16)),))


async def apply(sign, *areas):
    slots = dict(enumerate(areas))
    await sign._apply(Update(slots, slots, {}, True, True, None), await sign.profile())


@pytest.mark.parametrize(
    ("url", "make"),
    [
        ("bx5e+emu://?size=32x24&color=rg", lambda row: pictures(32, 8, 600, row, seed=1)),
        ("bx6e+emu://?size=32x24&color=rg", lambda row: pictures(32, 8, 600, row, seed=2)),
        (f"{FLASH}&size=128x48", lambda row: pictures(128, 16, 20, row, seed=3)),
        ("cpower+emu://?size=128x48", lambda row: text(Run("A" * 600, RED), row=row)),
    ],
)
async def test_other_tasks_run_between_the_encoding_of_heavy_areas(url, make):
    async def count_turns():
        turns = 0
        while not sent:
            turns += 1
            await asyncio.sleep(0)
        return turns

    sent = []
    async with signwire.connect(url, trace=lambda way, data: sent.append(data)) as sign:
        await sign.show("1")
        sent.clear()
        counting = asyncio.create_task(count_turns())
        await apply(sign, *map(make, range(3)))
        assert await counting >= 2
        assert len(list(sign.virtual.layers())) == 3


@pytest.mark.parametrize(
    ("url", "make", "cause"),
    [
        ("bx5e+emu://?size=128x32&color=rg", lambda: pictures(128, 32, 1000), "at most 295 pages"),
        (f"{FLASH}&size=512x128", lambda: pictures(512, 128, 17), "278528 bytes"),
        (f"{FLASH}&size=32x16", lambda: pictures(32, 16, 100), "holds 997"),
    ],
)
async def test_too_many_pages_are_refused_before_any_is_packed(url, make, cause, monkeypatch):
    async with signwire.connect(url) as sign:
        monkeypatch.delattr(pixels, "pack_planes")
        with pytest.raises(FitError, match=cause):
            sign._review(make(), await sign.profile())


# A command has 256 packets of 512 bytes. Rich text has 7 bytes before it, and plain text 11.
@pytest.mark.parametrize(("color", "most"), [(GREEN, 43687), (RED, 131060)], ids=["rich", "plain"])
async def test_the_longest_text_of_a_c_power_window_is_taken_and_no_longer_one(color, most):
    longest, longer = (text(Run("A", color), Run("A" * n, RED)) for n in (most - 1, most))
    async with signwire.connect("cpower+emu://?size=128x16") as sign:
        profile = await sign.profile()
        assert not list(sign._review(longest, profile))
        await apply(sign, longest)
        with pytest.raises(FitError, match="a window takes"):
            list(sign._review(longer, profile))


@pytest.fixture
def megabytes_held():
    def held():
        gc.collect()
        return tracemalloc.get_traced_memory()[0] / 2**20

    tracemalloc.start()
    yield held
    tracemalloc.stop()


@pytest.mark.parametrize("url", ["bx5e+emu://?color=rg", FLASH])
async def test_pictures_that_were_sent_are_not_hoarded(url, megabytes_held):
    async with signwire.connect(f"{url}&size=512x128") as sign:
        await sign.show("1")
        before = megabytes_held()
        for seed in range(10):  # 2.8 MB each
            await apply(sign, pictures(512, 128, 15, seed=seed))
        assert megabytes_held() - before < 18


def test_a_virtual_card_does_not_hoard_the_frames_of_gifs(megabytes_held):
    for level in range(8):  # 3 MB each
        file = io.BytesIO()
        Image.new("RGB", (1024, 1024), (level, 0, 0)).save(file, "GIF")
        assert len(gif_frames(file.getvalue())) == 1
    assert megabytes_held() < 12
