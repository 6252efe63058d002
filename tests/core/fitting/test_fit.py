"""Scenes, made to suit a card."""

import pytest
from fitted import FONTS, image, plan, words
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import signwire
from signwire import (
    Clock,
    Effect,
    FitError,
    Picture,
    Scene,
    Text,
    Zone,
)
from signwire.model.plan import Bitmap, Box, CardClock, CardText
from signwire.model.profile import Bitmaps


def test_card_text_takes_the_largest_font_that_fits():
    assert plan("FREE 12", FONTS).areas[0].pages[0].font.height == 32
    assert words(plan("LEVEL 2 FREE SPACES", FONTS)) == ["LEVEL 2 FREE", "SPACES"]


def test_what_the_cards_font_lacks_is_drawn_or_refused_or_respelt():
    assert isinstance(plan("Łódź", FONTS, bitmaps=Bitmaps.ANY).areas[0].pages[0], Bitmap)
    with pytest.raises(FitError, match=r"'Ł'.*transliterate"):
        plan("Łódź", FONTS)
    assert words(plan("Łódź", FONTS, transliterate=True)) == ["Lodz"]


@given(st.text(max_size=30), st.sampled_from(["ascii", "gbk", "cp1250"]))
def test_card_text_never_holds_a_control_or_a_reserved_byte(text, encoding):
    data = "".join(words(plan(text, FONTS, transliterate=True, encoding=encoding))).encode(encoding)
    assert not set(data) & {*range(32), 0x7F, *b"\\"}


def test_zones_snap_to_the_cards_steps_and_say_so():
    found = plan(Zone("A", x=5, width=50), FONTS)
    assert found.areas[0].box == Box(8, 0, 48, 32)
    assert "snapped" in found.adaptations[0]


def test_a_card_with_one_bitmap_gets_all_pictures_in_it():
    dot = Picture(Image.new("RGB", (8, 8), "red"))
    scene = Scene(
        [Zone(dot, width=8, height=8), Zone(dot, x=24, width=8, height=8), Zone("A", y=16)]
    )
    areas = plan(scene, FONTS, bitmaps=Bitmaps.ONE).areas
    assert {area.box: type(area.pages[0]) for area in areas} == {
        Box(0, 0, 32, 8): Bitmap,
        Box(0, 16, 128, 16): CardText,
    }


def test_a_clock_runs_on_the_card_or_else_on_the_host():
    assert isinstance(plan(Clock("%H:%M"), FONTS).areas[0].pages[0], CardClock)
    hosted = plan(Clock("%T", timezone="Asia/Tokyo"), FONTS)
    assert (words(hosted), hosted.due) == (["21:00:20"], 1)
    assert "only while the sign is open" in hosted.adaptations[0]
    assert plan(Clock("%H:%M")).due == 40


def test_the_host_turns_pages_that_the_card_cannot():
    pages = [Text("A", hold=2), Text("B", hold=5)]
    first, second = (plan(pages, animates_bitmaps=False, elapsed=at) for at in (0, 3))
    assert (first.due, second.due) == (2, 4)
    assert second.areas[0].pages[0].image == image("B")


def test_an_effect_that_the_card_lacks_becomes_the_nearest():
    found = plan(Text("A", effect="slide-up"), effects=frozenset({Effect.STATIC, Effect.SCROLL_UP}))
    assert found.adaptations == ("the effect slide-up is shown as scroll-up",)


def test_scrolling_text_is_set_small_enough_for_the_cards_memory():
    text = Text("Welcome to Level 2", effect="scroll-left")
    with signwire.open("bx6q+emu://?size=256x128&color=full") as sign:
        assert sign.show(text).acknowledged
