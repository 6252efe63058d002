"""Numbered programs and their timetables."""

import random
from datetime import datetime, timedelta

import pytest
from PIL import Image

import signwire
from signwire import (
    Clock,
    FitError,
    Picture,
    RefusedError,
    Scene,
    Span,
    Text,
    TransferError,
    UnsupportedError,
    When,
)
from signwire.drivers.decoding import decode
from signwire_cpower.codec import frame
from signwire_cpower.codec.plans import Plan
from signwire_cpower.driver import DRIVER

URL = "cpower+emu://?size=128x32&color=rgb"
MONDAY = datetime(2030, 1, 7)


def playing(card, hour=12):
    """The texts that come up in half a minute."""
    card.clock, seen = MONDAY + timedelta(hours=hour), set()
    for _ in range(30):
        seen.add(card.text())
        card.advance(1)
    return seen - {""}


def noise(width, height):
    return Image.frombytes("RGB", (width, height), random.Random(1).randbytes(3 * width * height))


@pytest.fixture
def playbill(sign, playbill_files):
    for name, data in playbill_files.items():
        sign.upload(name, data)


@pytest.mark.parametrize(
    "scene",
    [
        Text("ONE", color="green", align="right"),
        Text([Span("A", "red"), Span("B", "blue")]),
        Text("SCROLLING " * 9, effect="scroll-left"),
        Scene.columns("A", Picture(noise(64, 32)), Clock("%H:%M")),
    ],
    ids=["plain", "rich", "scroll", "mixed"],
)
@pytest.mark.fake_time
async def test_a_program_looks_like_the_live_content_also_after_a_power_cut(scene):
    async with signwire.connect(URL) as sign:
        await sign.show(scene)
        live = sign.virtual.image()
        await sign.show(scene, store=100)
        sign.virtual.power_cycle()
        assert sign.virtual.image() == live


def test_programs_play_alone_or_in_turn(sign, card):
    sign.show("A", store=1)
    sign.show("B", store=2)
    assert playing(card) == {"B"}
    sign.play(1)
    card.power_cycle()
    assert playing(card) == {"A"}
    sign.play()
    assert playing(card) == {"A", "B"}
    with pytest.raises(RefusedError, match="no program 3. It has 1, 2"):
        sign.play(3)


def test_a_timetable_lets_all_play_and_is_dropped_by_storing_without_one(sign, card):
    sign.show("A", store=1)
    sign.show("B", store=2, when=When(hours="07:00-09:00"))
    assert (playing(card, 8), playing(card, 9)) == ({"A", "B"}, {"A"})
    sign.play(2)
    assert playing(card, 9) == {"B"}
    sign.play()
    assert playing(card, 9) == {"A"}
    assert not sign.show("B", store=2).unchanged
    sign.play()
    assert playing(card, 9) == {"A", "B"}


def test_the_card_follows_a_timetable_to_the_second(sign, card):
    when = When("fri-sun", "06:00:30-07:00,22:00-02:00", "2030-01-05..2030-01-11,2030-01-13..")
    sign.show("A", store=True, when=when)
    assert [each.number for each in sign.list_programs()] == [1]
    for hours in range(-72, 24 * 8):
        for seconds in (-0.9, 0.1, 30.1):
            card.clock = moment = MONDAY + timedelta(hours=hours, seconds=seconds)
            assert bool(card.text()) == when.covers(moment), moment


@pytest.mark.parametrize("when", [None, When(), When(hours="22:00-02:00")], ids=repr)
def test_storing_the_same_writes_nothing(new_bus, when):
    bus = new_bus(URL)
    for first in (True, False):
        writes = bus.cards[0].flash_writes
        with signwire.open(bus.urls[0]) as sign:
            assert sign.show("A", store=1, when=when).unchanged != first
            sign.show("LIVE")
            assert sign.show("A", store=1, when=when).unchanged
            assert playing(bus.cards[0], 23) == {"A"}
            sign.clear()
        assert (bus.cards[0].flash_writes > writes) == first
    with signwire.open(bus.urls[0]) as sign:
        assert not sign.show("A", store=1, when=when, force=True).unchanged


@pytest.mark.parametrize("reopened", [False, True])
def test_a_saved_scene_does_not_cover_a_program_after_a_power_cut(new_bus, reopened):
    bus = new_bus(URL)
    with signwire.open(bus.urls[0]) as sign, signwire.open(bus.urls[0]) as other:
        sign.show("A", store=1)
        sign.show("SCENE", store=True)
        assert not (other if reopened else sign).show("A", store=1).unchanged
    bus.cards[0].power_cycle()
    assert bus.cards[0].text() == "A"


@pytest.mark.usefixtures("playbill")
def test_the_playbill_stops_with_a_note_and_is_back_after_the_last_program(sign, card):
    assert [each.number for each in sign.list_programs()] == [1, 2]
    with pytest.raises(RefusedError, match="vendor's editor"):
        sign.delete_program(1)
    [note] = sign.show("A", store=5, strict=True).adaptations
    assert "playbill" in note
    assert sign.show("B", store=6).adaptations == ()
    sign.delete_program(6)
    assert playing(card) == {"A"}
    sign.delete_program(5)
    card.power_cycle()
    sign.play(1)
    assert playing(card) == {"HI"}


def test_without_a_playbill_there_is_no_note(sign):
    assert sign.show("A", store=1).adaptations == ()


def test_plans_from_elsewhere_lose_only_the_program_that_is_deleted(sign):
    for number in (1, 2):
        sign.show("A", store=number)
    weekend = Plan(priority=3, days=frozenset({6, 7}), programs=(1, 2))
    sign.native.set_plan(40, weekend)
    sign.delete_program(2)
    assert list(sign.native.plans().values()) == [weekend.replace(programs=(1,))]


def periods(count):
    return When(hours=[f"{n // 6:02}:{n % 6}0-{n // 6:02}:{n % 6}5" for n in range(count)])


@pytest.mark.parametrize(
    ("when", "cause"),
    [
        (When(dates="2099-12-01..2100-01-01"), "2000 to 2099"),
        (When(dates="..1999-01-01"), "2000 to 2099"),
        (periods(100), "99 periods"),
    ],
    ids=["late", "early", "periods"],
)
def test_what_the_card_cannot_keep_is_refused_before_anything_is_sent(sign, sent, when, cause):
    with pytest.raises(FitError, match=cause):
        sign.show("A", store=1, when=when)
    assert sent == []


def test_windows_that_are_too_large_together_are_refused(opened, sent):
    sign = opened(size="256x256", color="full")
    with pytest.raises(FitError, match="limit is 131072"):
        sign.show(Scene.rows(*[Picture(noise(256, 128))] * 2), store=1)
    assert sent == []


def test_the_programs_share_the_plans(sign, card):
    sign.show("A", store=1, when=periods(99))
    sign.show("B", store=2)
    writes = card.flash_writes
    with pytest.raises(FitError, match="makes 100"):
        sign.show("C", store=3, when=periods(1))
    assert card.flash_writes == writes


@pytest.mark.parametrize(
    ("text", "note"),
    [(Text("A", color="#ff8000"), "is shown as"), (Text("A", hold=2.4), "held for 2 s")],
)
def test_what_only_a_program_adapts_is_in_the_receipt(opened, sent, text, note):
    sign = opened(color="full")
    with pytest.raises(FitError, match=note):
        sign.show(text, store=1, strict=True)
    assert sent == []
    assert note in sign.show(text, store=1).adaptations[0]
    assert sign.show(text, store=True).adaptations == ()


@pytest.mark.usefixtures("playbill")
def test_a_failed_transfer_leaves_the_playbill_and_can_be_run_again(sign, card, framed):
    handle, reached, picture = card.handle, [], Picture(noise(128, 32))
    refusal = framed("e832017b 7f 01000000 88")
    card.handle = lambda raw: refusal if frame.decode(raw).data[2:3] == b"\2" else handle(raw)
    with pytest.raises(TransferError, match="after 1024 of"):
        sign.show(picture, store=1)
    card.power_cycle()
    assert card.text() == "HI"
    card.handle = handle
    sign.show(picture, store=1, progress=lambda done, total: reached.append(total - done))
    assert (len(reached), reached[-1]) == (4, 0)
    assert card.image() == sign.preview(picture).image


def test_a_program_that_the_card_did_not_keep_is_no_success(sign, card, framed):
    sign.show("A", store=1)
    handle, done = card.handle, framed("e832017b 00 01000000 88")
    card.handle = lambda raw: done if frame.decode(raw).data[4:5] == b"\x88" else handle(raw)
    with pytest.raises(RefusedError, match="did not keep program 1"):
        sign.show("B", store=1)


def test_a_wrong_size_does_not_erase_other_programs(new_bus):
    url = new_bus(URL).urls[0]
    with signwire.open(url) as sign, signwire.open(url.replace("128x32", "64x32")) as narrow:
        sign.show("A", store=1)
        with pytest.raises(FitError, match="panel of 128x32"):
            narrow.show("B", store=2)
        assert playing(sign.virtual) == {"A"}
        assert "another panel" in narrow.show("B", store=2, force=True).adaptations[0]
        assert playing(sign.virtual) == {"B"}


@pytest.mark.fake_time
@pytest.mark.parametrize("option", ["firmware=old", "firmware=old-silent", "model=1200"])
async def test_a_card_without_templates_still_plays_its_playbill(playbill_files, option):
    async with signwire.connect(f"{URL}&{option}") as sign:
        for name, data in playbill_files.items():
            await sign.upload(name, data)
        with pytest.raises(UnsupportedError):
            await sign.show("A", store=1)
        await sign.set_variables({7: "SEVEN"})
        await sign.play(2)
        assert playing(sign.virtual) == {"SEVEN"}


@pytest.mark.fake_time
async def test_one_lost_frame_does_not_make_play_mean_the_playbill(new_bus):
    bus = new_bus(f"{URL}&framing=serial")
    async with signwire.connect(bus.urls[0]) as sign:
        await sign.show("A", store=1)
        await sign.show("B", store=2)
    card, handle, losses = bus.cards[0], bus.cards[0].handle, [True]
    card.handle = lambda raw: None if losses and losses.pop() else handle(raw)
    async with signwire.connect(bus.urls[0]) as sign:
        await sign.play(1)
    assert playing(card) == {"A"}


def test_a_broadcast_cannot_store_a_numbered_program(opened, sent):
    with pytest.raises(UnsupportedError, match="not a broadcast"):
        opened(address=255).show("A", store=1)
    assert sent == []


def test_the_decoder_reads_a_whole_conversation():
    frames = []
    with signwire.open(URL, trace=lambda way, raw: frames.append(raw)) as sign:
        sign.show("A", store=1, when=When(days="sun"))
        sign.show("B", store=2)
        sign.screenshot()
    found = list(decode(DRIVER, b"".join(frames)))
    assert all(each.valid and each.command != "unknown" and not each.rest for each in found)
    texts = [
        w["text"] for each in found if each.code == "7B 88" for w in each.fields.get("windows", ())
    ]
    assert texts == ["A", "B"]
