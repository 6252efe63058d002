"""Cards with few fonts, old firmware, programs of their own, or a slow flash."""

import asyncio
import contextlib

import pytest
from PIL import Image

import signwire
from signwire import FitError, Picture, RefusedError, Scene, Text, UnsupportedError, Zone
from signwire_bx5k import files
from signwire_bx5k.codec import frame
from signwire_bx5k.codec.status import Parameters, Status
from signwire_onbon.envelope import crc16, wrap

pytestmark = pytest.mark.fake_time
RED = Picture(Image.new("RGB", (128, 32), "red"))
LACKS, BUSY = "a001 02 0000", "a001 03 0000"
SMALL = {"E000": (8, 16), "O000": (16, 16)}


@contextlib.asynccontextmanager
async def opened(options, fonts=None, replies=None):
    """`replies` has hex by command, or None for silence. `sign.asked` lists the commands."""
    async with signwire.connect(f"bx5k+emu://?size=128x32&color=rg&{options}") as sign:
        card, handle, sign.asked = sign.virtual, sign.virtual.handle, []
        sign.replies = replies = dict(replies or {})
        if fonts is not None:
            card.flash.files = {
                name: files.FontFile(name=name, width=width, height=height, glyphs=b"")
                for name, (width, height) in fonts.items()
            }

        def scripted(request):
            sign.asked.append(code := frame.decode(request).code)
            if code not in replies:
                return handle(request)
            if replies[code] is None:
                return None
            data = bytes.fromhex(replies[code])
            body = bytes.fromhex("0080 0100 000000000000 fe02") + bytes([len(data), 0]) + data
            return wrap(body + crc16(body).to_bytes(2, "little"))

        card.handle = scripted
        yield sign


def texts(sign):
    return [held.area.text for held in sign.virtual.live.dynamic().values()]


@pytest.mark.parametrize("reserved", ["", "0000"], ids=["manual", "SDK"])
async def test_info_lists_the_fonts_that_the_card_tells(reserved):
    reply = f"a209 00 {reserved} 04 000608 000810 011010 011818"
    async with opened("model=5k1", replies={0xA209: reply, 0xA211: LACKS}) as sign:
        info = await sign.info()
        assert (info.fonts, info.assumed) == (((8, 6, 0), (16, 8, 16), (24, 0, 24)), ())


@pytest.mark.parametrize("replies", [{}, {0xA211: LACKS}, {0xA211: None}], ids=str)
@pytest.mark.parametrize("store", [False, True])
@pytest.mark.parametrize(
    ("fonts", "words", "start"),
    [
        (SMALL, "HELLO", b"HELLO"),
        (SMALL | {"E002": (16, 32)}, "HELLO", rb"\FE002HELLO"),
        (SMALL | {"E001": (16, 32)}, "HELLO", rb"\FE001HELLO"),
        (SMALL | {"E001": (12, 24), "E002": (24, 32)}, "FREE:123", rb"\FE001FREE:123"),
        ({"E000": (6, 8), "O000": (16, 16)}, "HELLO", b"HELLO"),
        ({"E000": (6, 8), "O000": (16, 16)}, "出口", b"\xb3\xf6\xbf\xda"),
        ({"O001": (24, 24)}, "出口", b"\\FO001\xb3\xf6\xbf\xda"),
    ],
)
async def test_text_names_only_fonts_that_the_card_has(fonts, words, start, store, replies):
    async with opened("model=5k1", fonts, replies) as sign:
        await sign.show(Text(words, align="left"), store=store)
        program = sign.virtual.flash.files.get("P000")
        assert ([program.areas[0].text] if store else texts(sign)) == [start]


async def test_chinese_is_aligned_without_a_latin_font():
    async with opened("model=5k1", {"E000": (6, 8), "O000": (16, 16)}) as sign:
        await sign.show(Text("出口出\n口", align="right"))
        assert texts(sign) == ["出口出\\n\u3000\u3000口".encode("gb2312")]
        assert sign.virtual.image() == (await sign.preview(Text("出口出\n口", align="right"))).image


async def test_a_font_with_any_number_is_found_by_its_name():
    async with opened("model=6k1", {"E007": (16, 32)}) as sign:
        await sign.show("12")
        assert texts(sign) == [rb"\FE00712"]


async def test_a_program_in_an_assumed_font_that_is_missing_is_not_written():
    async with opened("model=5k1&firmware=old", SMALL) as sign:
        await sign.show(Text("OLD", size=16))
        with pytest.raises(RefusedError, match="font is not on the card"):
            await sign.show("NEW", store=True)
        assert (sign.virtual.flash_writes, sign.virtual.text()) == (0, "OLD")
        assert (await sign.info()).assumed == ("fonts",)


async def test_a_busy_card_is_not_taken_for_one_that_cannot_tell():
    async with opened("model=5k1", SMALL, {0xA209: BUSY, 0xA200: BUSY}) as sign:
        with pytest.raises(RefusedError, match="busy"):
            await sign.show("12")
        sign.replies.clear()
        assert (await sign.profile()).fonts == ((16, 8, 16),)


@pytest.mark.parametrize("model", ["5mk2", "6k3"])
@pytest.mark.parametrize("answer", [LACKS, None, BUSY, "a001 06 0000"])
async def test_a_picture_goes_however_its_deletion_is_refused(model, answer):
    async with opened(f"model={model}", replies={0xA404: answer}) as sign:
        for remove in (sign.clear, lambda: sign.show(" ")):
            await sign.show(RED)
            await remove()
            assert not sign.virtual.image().getbbox()
        assert (sign.asked.count(0xA404) == 1) == (answer in (LACKS, None))


async def test_a_broadcast_removes_a_picture_from_a_card_that_cannot_delete_it():
    async with opened("model=6k3&address=0xFFFF") as sign:
        await sign.show(RED)
        await sign.clear()
        assert not sign.virtual.image().getbbox()


@pytest.mark.parametrize("ours", [True, False])
async def test_a_picture_that_cannot_be_removed_is_an_error(ours):
    async with opened("model=6k3") as sign:
        await (sign.show(RED) if ours else sign.native.set_special_area(0, 0, 8, 8))
        sign.replies[0xA401] = "a001 04 0000"
        with pytest.raises(RefusedError):
            await sign.clear()


async def test_a_picture_with_room_beside_it_hides_the_program():
    picture = Zone(RED, x=96)
    async with opened("model=5mk2") as sign:
        await sign.show(picture)
        alone = sign.virtual.image()
        assert not texts(sign)
        await sign.show("STORED", store=True)
        writes = sign.virtual.flash_writes
        for scene in (picture, Scene([Zone(" ", width=96), picture]), picture):
            await sign.show(scene, strict=True)
            assert sign.virtual.image() == alone
        assert (await sign.show(picture)).bytes_sent == 0
        await sign.show(picture, ttl=5)
        sign.virtual.advance(6)
        assert sign.virtual.text() == "STORED"
        assert (sign.virtual.flash_writes, sign.virtual.warnings) == (writes, [])


@pytest.mark.parametrize(
    ("options", "content"), [("", RED), ("", "Zażółć"), ("&display_mode=normal", Zone(RED, x=96))]
)
async def test_a_program_that_cannot_be_hidden_is_in_the_receipt(options, content):
    async with opened(f"model=5mk2{options}") as sign:
        assert "program" not in str((await sign.show(content)).adaptations)
        await sign.show("STORED", store=True)
        with pytest.raises(FitError, match="stored programs"):
            await sign.show(content, strict=True)
        assert not sign.virtual.live.special_area()
        assert "stored programs" in (await sign.show(content)).adaptations[-1]


@pytest.mark.parametrize(
    ("tail", "option", "first"),
    [
        ("01 00000000000000", "", b"\xff\x00"),
        ("01", "", b"\xff\x00"),
        ("00 00000000000000", "", b"\x00\xff"),
        ("", "", b"\x00\xff"),
        ("01 00000000000000", "&green_first=off", b"\x00\xff"),
    ],
)
async def test_a_6k_gets_red_and_green_in_the_order_that_it_reports(tail, option, first):
    reply = f"a20a 00 0000 0100 63 02 8000 2000 02 000000000000 10 00 {tail}"
    async with opened(f"model=6k3{option}", replies={0xA20A: reply}) as sign:
        await sign.show(RED)
        assert sign.virtual.live._dots[:2] == first


@pytest.mark.parametrize(
    ("tail", "special", "areas"),
    [
        ("00", False, ()),
        ("01 00", False, (0,)),
        ("03 00 01 02", False, (0, 1, 2)),
        ("01 00 00", True, ()),
        ("00 00 01 04 4142", False, (4,)),
        ("00 00 02 04", False, None),
        ("", None, None),
    ],
)
def test_a_short_status_is_read_as_far_as_it_goes(tail, special, areas):
    status = Status.decode(bytes.fromhex(f"01 0f 2026122101083000 01 50303030 {tail}"))[0]
    assert (status.playing, status.special_area, status.areas) == ("P000", special, areas)


def test_short_parameters_still_tell_the_panel():
    told = Parameters.decode(bytes.fromhex("0100 51 02 c000 4000 01"))[0]
    assert (told.width, told.height, told.color, told.scan) == (192, 64, 1, None)


async def test_info_waits_only_once_for_the_firmware_version():
    async with opened("model=5k1&firmware=old-silent") as sign:
        for _ in range(3):
            info = await sign.info()
        assert (info.firmware, info.brightness, sign.asked.count(0xA204)) == (None, 100, 1)


@pytest.mark.parametrize("firmware", ["old", "old-silent"])
async def test_an_ability_that_the_firmware_lacks_is_unsupported(firmware):
    async with opened(f"model=6k3-yy&firmware={firmware}") as sign:
        for call in (sign.download, sign.speak):
            with pytest.raises(UnsupportedError, match="firmware lacks"):
                await call("P000")


@pytest.mark.parametrize("seconds", [4, 60])
async def test_a_card_that_is_busy_after_a_write_is_waited_for_but_not_for_ever(seconds):
    async with opened("model=5k1") as sign:
        card, handle, loop, until = sign.virtual, sign.virtual.handle, asyncio.get_running_loop(), 0

        def slow(request):
            nonlocal until
            if loop.time() < until:
                return card.busy(request)
            until = loop.time() + seconds * (frame.decode(request).code == 0xA106)
            return handle(request)

        card.handle = slow
        start = loop.time()
        with (
            contextlib.nullcontext() if seconds == 4 else pytest.raises(RefusedError, match="busy")
        ):
            await sign.show("KEPT", store=True)
            assert card.player.locked == "P000"
        assert 4 <= loop.time() - start < 12
