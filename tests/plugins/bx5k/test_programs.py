"""Stored programs: timetables, the lock, sparing the flash, listing and deleting."""

import asyncio
import contextlib
import itertools
from datetime import datetime

import pytest
from PIL import Image

import signwire
from signwire import (
    FitError,
    Picture,
    RefusedError,
    Scene,
    SignError,
    Text,
    UnsupportedError,
    When,
    Zone,
)
from signwire_bx5k import files
from signwire_bx5k.codec import frame
from signwire_bx5k.codec.area import Place, TextArea
from signwire_onbon.envelope import crc16

pytestmark = pytest.mark.fake_time
RED = Picture(Image.new("RGB", (16, 16), "red"))
MORNING, EVENING = When(hours="07:00-12:00"), When(hours="18:00-22:00")
NEW, OLD = "model=5k1&flash=on", "model=5k1&flash=on&firmware=old"


@contextlib.asynccontextmanager
async def opened(options=NEW):
    async with signwire.connect(f"bx5k+emu://?size=128x32&color=rg&{options}") as sign:
        yield sign


@contextlib.asynccontextmanager
async def reopened(before, options=NEW):
    """A driver that remembers nothing, on the same card."""
    async with opened(options) as sign:
        sign.virtual.handle = lambda data: before.virtual.handle(data)
        yield sign


def seen_at(card, hour):
    card.clock, seen = datetime(2030, 1, 1, hour), set()
    for _ in range(20):
        card.advance(1)
        seen.add(card.text())
    return seen - {""}


def refuse(card, code):
    handle = card.handle
    card.handle = lambda data: (card.busy if frame.decode(data).code == code else handle)(data)


@pytest.mark.parametrize(
    ("when", "option", "fields"),
    [
        # From the manual's table: life, week, the flag, the count and the period, all in BCD.
        (None, "", "ffffffff ffffffff 01 00 00"),
        (When(days="mon-fri"), "", "ffffffff ffffffff 3e 00 00"),
        (When("sun", "07:05:09-19:30"), "", "ffffffff ffffffff 80 01 01 070509 193000"),
        (When(hours="22:00-24:00"), "", "ffffffff ffffffff 01 01 01 220000 235959"),
        (MORNING, "&sdk_files=on", "ffffffff ffffffff 01 01 01 070000 120000 01"),
        (When(dates="2027-03-01..2027-03-31"), "", "27200301 27200331 01 00 00"),
        (When(dates="2027-03-01.."), "", "27200301 99201231 01 00 00"),
        (When(dates="..2027-03-31"), "", "00200101 27200331 01 00 00"),
    ],
)
async def test_a_timetable_is_written_as_the_manual_says(when, option, fields):
    async with opened(NEW + option) as sign:
        await sign.show("A", store=7, when=EVENING)
        receipt = await sign.show("A", store=7, when=when)
        assert sign.virtual.flash.data["P007"][9:].startswith(
            bytes.fromhex(f"ff000001 {fields} 01")
        )
        assert ("23:59:59" in str(receipt.adaptations)) == ("235959" in fields)


@pytest.mark.parametrize(
    ("when", "cause"),
    [
        (When(hours="22:00-02:00"), "after midnight"),
        (When(hours="07:00-09:00,16:00-18:00"), "one period"),
        (When(dates="2027-01-01,2027-02-01"), "one range of dates"),
        (When(dates="2027-01-01..2100-01-01"), "2099"),
        (When(hours="23:59:59-24:00"), "day ends"),
    ],
)
async def test_a_timetable_that_the_card_cannot_hold_is_refused_before_any_frame(when, cause):
    async with opened(OLD) as sign:
        await sign.show("LIVE")
        sign.virtual.handle = lambda data: pytest.fail("a frame was sent")
        with pytest.raises(FitError, match=cause):
            await sign.show("A", store=1, when=when)


@pytest.mark.parametrize(
    ("model", "content"), [("5k1", "A"), ("5k1", RED), ("5mk2", "A"), ("6k3", "A")]
)
async def test_the_same_program_again_writes_nothing(model, content):
    options = f"model={model}&flash=on"
    async with opened(options) as sign:
        card = sign.virtual
        for number, when in ((1, None), (1, MORNING), (2, EVENING)):
            assert not (await sign.show(content, store=number, when=when)).unchanged
            writes = card.flash_writes
            async with reopened(sign, options) as fresh:
                for each in (sign, fresh):
                    receipt = await each.show(content, store=number, when=when)
                    assert (receipt.unchanged, card.flash_writes) == (True, writes)
        forced = await sign.show(content, store=2, when=EVENING, force=True)
        assert (forced.unchanged, forced.adaptations) == (False, ())
        assert card.flash_writes > writes + 1


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize(("when", "shown"), [(None, {"ONE"}), (MORNING, {"ONE", "TWO"})])
async def test_the_same_program_still_takes_the_lock_from_another(fresh, when, shown):
    async with opened() as sign, reopened(sign) as other:
        card = sign.virtual
        await sign.show("ONE", store=1, when=when)
        await sign.show("TWO", store=2)
        await sign.play(1)
        writes = card.flash_writes
        receipt = await (other if fresh else sign).show("ONE", store=1, when=when)
        assert (receipt.unchanged, card.flash_writes) == (False, writes + 1)
        assert "only the choice" in receipt.adaptations[0]
        card.power_cycle()
        assert seen_at(card, 8) == shown


async def test_an_unchanged_program_comes_back_on_the_screen():
    async with opened() as sign:
        for number in (1, 2):
            await sign.show(str(number), store=number)
        await sign.play(1)
        await sign.show("LIVE")
        assert (await sign.show("2", store=2)).unchanged
        assert seen_at(sign.virtual, 8) == {"2"}


async def test_another_program_with_the_same_size_and_crc_is_replaced():
    async with opened() as sign:
        await sign.show("ABCD", store=1)
        ours = sign.virtual.flash.data["P001"]
        # Adding the CRC's own polynomial to the text leaves the CRC as it is.
        text = bytes(a ^ b for a, b in zip(ours[-5:-2], b"\x03\x40\x01", strict=True))
        twin = ours[:-5] + text + ours[-2:]
        assert crc16(twin[:-2]) == crc16(ours[:-2])
        await sign.native.write_file(twin)
        assert (await sign.show("ABCD", store=1)).adaptations == ("program 1 was replaced",)
        assert sign.virtual.text() == "ABCD"


@pytest.mark.parametrize("number", [1, 2])
async def test_a_store_that_is_cut_at_any_frame_can_be_run_again(number):
    for cut in itertools.count():
        async with opened() as sign, reopened(sign) as first, reopened(sign) as second:
            card, frames = sign.virtual, itertools.count()
            await sign.show("OLD", store=1)
            first.virtual.handle = lambda data, card=card, frames=frames, cut=cut: (
                card.handle(data) if next(frames) < cut else None
            )
            with contextlib.suppress(SignError):
                await first.show("NEW", store=number, when=MORNING)
            await second.show("NEW", store=number, when=MORNING)
            card.power_cycle()
            assert ("NEW" in seen_at(card, 8), "NEW" in seen_at(card, 13)) == (True, False), cut
            if next(frames) <= cut:
                break
    assert cut > 6


@pytest.mark.parametrize("options", [NEW, OLD, OLD + "-silent"])
async def test_a_replaced_program_is_in_the_receipt(options):
    async with opened(options) as sign:
        notes = [(await sign.show(t, store=n)).adaptations for t, n in ("A1", "B2", "C1")]
        assert notes == [(), (), ("program 1 was replaced",)]


async def test_listing_finds_any_number_and_leaves_the_live_text_alone():
    async with opened() as sign:
        area = TextArea(place=Place(0, 0, 8, 16), text=b"A")
        await sign.native.write_file(data := files.Program(name="P999", areas=(area,)).encode())
        await sign.show(RED, store=3)
        await sign.show("LIVE")
        three, last = await sign.list_programs()
        assert (three.number, last.number, last.size) == (3, 999, len(data))
        assert (await sign.show("LIVE")).unchanged


@pytest.mark.parametrize("options", [OLD, NEW + "&address=0xFFFF"])
async def test_a_card_that_cannot_be_asked_stores_and_deletes_but_does_not_list(options):
    async with opened(options) as sign:
        await sign.show("A", store=1, when=MORNING)
        assert (seen_at(sign.virtual, 8), seen_at(sign.virtual, 13)) == ({"A"}, set())
        with pytest.raises(UnsupportedError, match=r"firmware lacks|none can be asked"):
            await sign.list_programs()
        await sign.delete_program(1)
        assert not sign.virtual.flash.data


async def test_pictures_go_with_their_program_and_other_libraries_stay():
    async with opened() as sign:
        await sign.native.write_file(
            files.Library.of("T803", {"a": Image.new("RGB", (8, 8))}).encode()
        )
        for number, content in ((1, RED), (2, RED), (3, "A"), (2, "B")):
            await sign.show(content, store=number)
        for number in (1, 3):
            await sign.delete_program(number)
        assert sorted(sign.virtual.flash.data) == ["P002", "T803"]


@pytest.mark.parametrize("options", [NEW, OLD])
async def test_deleting_the_locked_program_lets_the_others_play(options):
    async with opened(options) as sign:
        for number in (1, 2):
            await sign.show(str(number), store=number)
        await sign.delete_program(2)
        with pytest.raises(RefusedError, match="has no program 2"):
            await sign.delete_program(2)
        await sign.native.write_file(files.Program(name="P002", areas=()).encode())
        sign.virtual.power_cycle()
        assert (sign.virtual.player.locked, seen_at(sign.virtual, 8)) == (None, {"1"})


@pytest.mark.parametrize("options", [NEW, OLD])
async def test_play_needs_no_program_to_be_due(options):
    async with opened(options) as sign:
        await sign.show("A", store=5, when=MORNING)
        await sign.show("LIVE")
        sign.virtual.clock = datetime(2030, 1, 1, 13)
        await sign.play()
        assert (sign.virtual.text(), seen_at(sign.virtual, 8)) == ("", {"A"})


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize(
    "live",
    [None, "LIVE", Scene([Zone("L", width=64), Zone("R", x=64)])],
    ids=["none", "one", "two"],
)
async def test_a_failed_store_in_assumed_fonts_leaves_the_sign_as_it_was(live, fresh):
    async with opened(OLD) as sign, reopened(sign, OLD) as other:
        card = sign.virtual
        await sign.show("STORED", store=1)
        if live:
            await sign.show(live)
        before = card.image()
        refuse(card, 0xA105)
        scene = Scene([Zone("NEW", height=16), Zone(Text("2", size=16), y=16)])
        with pytest.raises(RefusedError, match="busy"):
            await (other if fresh else sign).show(scene, store=2)
        assert card.image() == before
        card.advance(5)
        assert card.image() == before
        assert bool(card.warnings) == bool(fresh and live)


async def test_live_text_that_is_put_back_keeps_its_end():
    async with opened(OLD) as sign:
        card = sign.virtual
        await sign.show("LIVE", ttl=100)
        await asyncio.sleep(60)
        refuse(card, 0xA105)
        with pytest.raises(RefusedError):
            await sign.show("NEW", store=1)
        assert card.text() == "LIVE"
        card.advance(41)
        assert card.text() == ""
