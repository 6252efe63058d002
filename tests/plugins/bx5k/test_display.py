from datetime import datetime

import pytest
from PIL import Image

from signwire import Clock, FitError, InputError, Picture, RefusedError, Scene, Span, Text, Zone
from signwire_bx5k.codec.area import Align, Entry, Place, VAlign

RED, GREEN, BLUE = (Image.new("RGB", (32, 32), color) for color in ("#f00", "#0f0", "#00f"))


def area_for(tapped, content):
    tapped.sign.show(content)
    return next(each for each in tapped.requests() if hasattr(each, "areas")).areas[0]


def beside(words, picture):
    return Scene([Zone(words, width=96), Zone(Picture(picture), x=96)])


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (Text("12", size=16), b"12"),
        (Text("12", color="green"), rb"\FE002\C212"),
        (Text("吨", size=24, align="left"), b"\\FO001\xb6\xd6"),
        (Text([Span("A", "yellow"), "B"], size=16), rb"\C3A\C1B"),
        (Text("ABCDEF\nAB", size=16), rb"ABCDEF\n  AB"),
        (Clock("%Y-%m-%d\n%H:%M:%S%%", align="left"), rb"\DY-\DL-\DD\n\DH:\DM:\DS%"),
    ],
)
def test_text_carries_only_the_escapes_that_it_needs(tap, content, text):
    assert area_for(tap(), content).text == text


@pytest.mark.parametrize(("option", "text"), [("off", rb"\C5A"), ("on", rb"\C6A")])
def test_cyan_has_either_code(tap, option, text):
    tapped = tap(f"model=6k3&color=rgb&swap_cyan={option}")
    assert area_for(tapped, Text("A", color="cyan", size=16)).text == text
    assert (0, 255, 255) in dict(map(reversed, tapped.card.image().getcolors()))


def test_fonts_are_numbered_in_the_order_of_the_option(tap):
    assert (
        area_for(tap("model=5k1&fonts=32,12"), Text("A", size=12, align="left")).text == rb"\FE001A"
    )


@pytest.mark.parametrize(
    "text",
    [
        Text("12", size=16),
        Text("FREE 12"),
        Text("12", size=24, align="right", valign="bottom"),
        Text("LEVEL 12\n12", align="right"),
        Text("上海 1\nAB", align="right", valign="top"),
    ],
)
def test_a_5k_aligns_text_just_as_a_6k_does_by_itself(tap, text):
    old, new = tap(), tap("model=6k3")
    assert not old.sign.show(text).adaptations
    new.sign.show(text)
    assert old.card.image() == new.card.image()


def test_alignment_that_cannot_be_exact_is_in_the_receipt(tap):
    right = Text("12345", size=24, align="right")
    assert "4 px" in tap("size=64x24").sign.show(right).adaptations[0]
    assert not tap().sign.show(Text("123", size=16)).adaptations


def test_a_6k_gets_pixels_and_its_own_alignment(tap):
    area = area_for(tap("model=6k1"), Zone(Text("1", align="right"), x=3, width=50))
    assert area.place == Place(3, 0, 50, 32, in_pixels=True)
    assert (area.align, area.valign) == (Align.RIGHT, VAlign.MIDDLE)


@pytest.mark.parametrize(
    ("effect", "entry", "stay"), [("scroll-left", Entry.LEFT, 0), ("slide-up", Entry.UP, 2)]
)
def test_a_scroll_is_a_move_without_a_stay(tap, effect, entry, stay):
    area = area_for(tap(), Text("12", effect=effect, hold=2, speed="slowest"))
    assert (area.entry, area.stay, area.speed) == (entry, stay, 0x18)


def test_only_an_area_that_moves_is_deleted_first(tap):
    tapped = tap()
    tapped.sign.show(Scene.columns("1", "12"))
    tapped.requests()
    tapped.sign.show(Scene.columns("1", "13"))
    tapped.sign.show(Scene.columns("1", "1300"))
    sent = [(each.delete, [area.id for area in each.areas]) for each in tapped.requests()]
    assert sent == [((), [1]), ((1,), [1])]


def test_no_frame_outgrows_the_buffer_of_a_5k(tap):
    tapped = tap("model=5k1")
    tapped.sign.show(Scene.rows("8" * 485, "9" * 300))
    assert [len(each.areas) for each in tapped.requests()] == [1, 1]
    with pytest.raises(FitError, match=r"486 bytes.*holds 485"):
        tapped.sign.show(Scene.rows("8" * 486, "9"))


@pytest.mark.parametrize("words", ["a\\b", "\u8846"])
def test_a_backslash_byte_is_drawn_or_refused(tap, words):
    drawn = tap("model=5mk2&encoding=gbk")
    drawn.sign.show(words)
    assert "WriteDots" in drawn.kinds()
    with pytest.raises(FitError, match="transliterate"):
        tap("model=5k1&encoding=gbk").sign.show(words)


def test_the_card_runs_a_clock_by_itself(tap):
    tapped = tap()
    tapped.sign.sync_clock(datetime(2030, 1, 2, 3, 4))
    tapped.sign.show(Clock("%d.%m.%Y %H:%M"))
    tapped.card.advance(60)
    assert tapped.card.text() == "02.01.2030 03:05"


def test_a_new_picture_in_the_same_place_needs_only_its_dots(tap):
    tapped = tap()
    tapped.sign.show(beside("A", RED))
    tapped.requests()
    tapped.sign.show(beside("A", GREEN))
    assert tapped.kinds() == ["WriteDots"]


def test_a_special_area_that_the_card_has_lost_is_set_up_again(tap):
    tapped = tap()
    tapped.sign.show(beside("A", RED))
    tapped.card.power_cycle()
    tapped.sign.show(beside("A", GREEN))
    assert (tapped.card.text(), tapped.card.image().getpixel((100, 0))) == ("A", (0, 255, 0))


def test_a_picture_times_out_on_the_card(tap):
    tapped = tap()
    tapped.sign.show(Picture(RED), ttl=5)
    tapped.card.advance(6)
    assert not tapped.card.image().getbbox()


@pytest.mark.parametrize("model", ["5mk2", "5k2"])
def test_clear_removes_a_picture_that_another_program_left(tap, model, request):
    first = tap(f"model={model}", request.node.name)
    first.sign.show(Picture(RED))
    tap("", request.node.name).sign.clear()
    assert not first.card.image().getbbox()


def test_a_card_that_refuses_to_delete_a_missing_special_area_still_gets_only_changes(tap):
    tapped = tap()
    tapped.answer(0xA404, "a001 06 0000")
    tapped.sign.show("12")
    assert tapped.sign.show("12").bytes_sent == 0


def test_green_first_swaps_the_bytes_of_a_picture(tap):
    tapped = tap("model=5mk2&size=32x32&green_first=on")
    tapped.sign.show(Picture(RED))
    assert tapped.requests()[-1].data == b"\xff\x00" * 128
    assert tapped.card.image() == RED


def test_pictures_beyond_16_kb_send_nothing(tap):
    tapped = tap("model=5mk2&size=1024x72")
    with pytest.raises(FitError, match="18432 bytes"):
        tapped.sign.show(Picture(RED))
    assert not tapped.frames


def test_flash_is_written_only_when_the_picture_changes(tap, request):
    first = tap("model=5k1&flash=on", request.node.name)
    first.sign.show(beside("A", RED))
    first.sign.show(beside("B", RED), ttl=60)
    second = tap("model=5k1&flash=on", request.node.name)
    second.sign.show(beside("C", RED))
    assert first.card.flash_writes == 1
    second.sign.show(beside("C", GREEN))
    assert (first.card.flash_writes, first.card.image().getpixel((100, 0))) == (2, (0, 255, 0))


@pytest.mark.parametrize("effect", ["scroll-left", "scroll-right"])
def test_drawn_text_scrolls_out_of_a_library(tap, effect):
    tapped, screens = tap("model=5k1&flash=on"), set()
    tapped.sign.show(Text("Zażółć gęślą jaźń", effect=effect))
    for _ in range(6):
        tapped.card.advance(2)
        screens.add(tapped.card.image().tobytes())
    assert len(screens) >= 4


def test_flash_is_spared_on_a_card_that_cannot_tell_of_its_files(tap):
    tapped = tap("model=5k1&flash=on")
    tapped.answer(0xA10A, "a001 02 0000")
    for _ in range(2):
        tapped.sign.show(Picture(RED))
        tapped.sign.clear()
    assert tapped.card.flash_writes == 1


def test_the_card_turns_the_pages_of_a_library(tap):
    tapped = tap("model=5k1&flash=on&size=32x32")
    tapped.sign.show(Zone([Picture(RED, hold=10), Picture(GREEN, hold=10)]))
    tapped.card.advance(11)
    assert tapped.card.image() == GREEN


@pytest.mark.parametrize(
    ("content", "cause"), [(Picture(BLUE), "blue"), (Zone(Clock(), height=8), "flash")]
)
def test_what_a_library_cannot_hold_is_refused(tap, content, cause):
    tapped = tap("model=6k1&flash=on&color=rgb")
    with pytest.raises(FitError, match=cause):
        tapped.sign.show(content)
    assert not tapped.frames


def test_a_stored_scene_outlasts_a_power_cut_and_live_text_does_not(tap):
    tapped = tap()
    tapped.sign.show(beside("KEPT", GREEN))
    wanted = tapped.card.image()
    tapped.sign.show(beside("KEPT", GREEN), store=7)
    tapped.sign.show("LIVE")
    assert tapped.card.text() == "LIVE"
    tapped.card.power_cycle()
    assert tapped.card.image() == wanted


def test_in_normal_mode_live_text_shows_beside_a_program(tap):
    tapped = tap("model=5k1&display_mode=normal")
    tapped.sign.show(Zone("TOP", height=16), store=True)
    tapped.sign.show(Zone("LIVE", y=16))
    assert tapped.card.text() == "TOP\nLIVE"


def test_all_programs_take_turns_once_none_is_chosen(tap):
    tapped = tap()
    tapped.sign.show(Text("ONE", hold=10), store=1)
    tapped.sign.show(Text("TWO", hold=10), store=2)
    tapped.sign.play()
    tapped.card.power_cycle()
    assert tapped.card.text() == "ONE"
    tapped.card.advance(11)
    assert tapped.card.text() == "TWO"


def test_playing_a_missing_program_leaves_the_sign_as_it_is(tap):
    tapped = tap()
    tapped.sign.show("LIVE")
    with pytest.raises(RefusedError, match="does not exist"):
        tapped.sign.play(3)
    assert tapped.card.text() == "LIVE"


def test_a_power_period_past_midnight_takes_two_of_three_timers(tap):
    tapped = tap()
    assert "23:59" in tapped.sign.set_power_schedule([("18:00", "06:30")]).adaptations[0]
    assert tapped.requests()[0].encode().hex() == "021800235900000630"
    with pytest.raises(InputError, match="3 timers"):
        tapped.sign.set_power_schedule([("18:00", "06:00"), ("8:00", "9:00"), ("10:00", "11:00")])


def test_the_panel_is_read_from_the_manuals_reply(tap):
    tapped = tap("")
    tapped.answer(0xA20A, "a20a 00 0000 0100 51 01 c000 4000 01 00 00 00 00 00 00 10 00")
    profile = tapped.sign.profile()
    assert (profile.model, profile.width, profile.height, profile.colors) == (
        "5k1",
        192,
        64,
        "mono",
    )


@pytest.mark.parametrize("answer", ["a000 00 0000", "a001 02 0000", "a20a 02 0000"])
def test_a_card_that_cannot_tell_its_parameters_still_shows_text(tap, answer):
    tapped = tap("size=128x32")
    tapped.answer(0xA20A, answer)
    assert tapped.sign.show("12").acknowledged


def test_a_broadcast_is_shown_and_not_confirmed(tap):
    tapped = tap("address=0xFFFF&size=128x32")
    assert not tapped.sign.show(beside("12", RED)).acknowledged
    assert (tapped.card.text(), tapped.card.image().getpixel((100, 0))) == ("12", (255, 0, 0))
