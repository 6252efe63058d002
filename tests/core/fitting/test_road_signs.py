"""Signs with proportional fonts, separate lines, pages of the whole screen and coarse timers."""

import attrs
import pytest
from fitted import PIXELS, plan, words

from signwire import Clock, FitError, Scene, Table, Text, Zone
from signwire.display.terms import Terms, adaptations, card_ttl
from signwire.drawing.screen import draw_screen
from signwire.model.color import RED
from signwire.model.font import GlyphFont
from signwire.model.plan import Box, CardText, Layer, Run
from signwire.model.profile import Bitmaps

WIDTHS = dict.fromkeys("ABCDEFGHJKLMNOPQRSTUVWXYZ0123456789", 5) | {"I": 1, " ": 2, ":": 1}
FONT = GlyphFont(7, WIDTHS, letter_gap=1, line_gap=2)
ROAD = attrs.evolve(
    PIXELS, width=29, height=16, fonts=(FONT,), screen_pages=4, animates_bitmaps=False
)
LINES = attrs.evolve(
    ROAD, height=21, y_step=7, bitmaps=Bitmaps.NONE, fonts=(GlyphFont(7, WIDTHS, letter_gap=1),)
)


def screens(found):
    return [
        (pages[0].motion.hold, *(page.lines[0][0].text for page in pages))
        for pages in zip(*(area.pages for area in found.areas), strict=True)
    ]


def test_lines_are_filled_to_the_pixel():
    assert words(plan("AAAAA IIIIIIIIIIIIIII", ROAD)) == ["AAAAA", "IIIIIIIIIIIIIII"]
    assert words(plan("AA AA", ROAD)) == ["AA AA"]
    assert words(plan("AAA AA", ROAD)) == ["AAA", "AA"]


def test_the_gap_between_lines_counts():
    text = Text("A\nB", overflow="page")
    assert [len(plan(text, ROAD, height=each).areas[0].pages) for each in (16, 15)] == [1, 2]


def test_the_first_font_that_has_the_letters_is_taken():
    small = GlyphFont(7, WIDTHS | {"a": 4}, number=2)
    chosen = [plan(each, ROAD, fonts=(FONT, small)).areas[0].text.font for each in "Aa"]
    assert chosen == [FONT, small]


def test_a_missing_letter_is_drawn_or_put_in_capitals_or_named():
    assert plan("Exit", ROAD).areas[0].bitmaps
    found = plan("Exit", LINES)
    assert (words(found), "in capitals" in found.adaptations[0]) == (["EXIT"], True)
    with pytest.raises(FitError, match="U\\+003F"):
        plan("Exit?", LINES)


def test_zones_go_on_whole_lines():
    found = plan(Scene([Zone("A", y=6, height=9)]), LINES)
    assert (found.areas[0].box, "steps of 7 px" in found.adaptations[0]) == ((0, 7, 29, 7), True)
    with pytest.raises(FitError, match="too low"):
        plan(Scene([Zone("A", height=3)]), LINES)


def test_a_table_never_exceeds_its_zone():
    found = plan(Table([["III", "1"], ["A", "22"]]), LINES)
    assert [line.split() for line in words(found)] == [["III", "1"], ["A", "22"]]
    assert all(FONT.width(line) <= 29 for line in words(found))


def test_the_pages_of_zones_become_pages_of_the_screen():
    quick, slow = [Text(each, hold=1) for each in "AB"], [Text(each, hold=2) for each in "CD"]
    found = plan(Scene.columns(quick, slow, "E"), ROAD)
    assert screens(found) == [(1, *each, "E") for each in ("AC", "BC", "AD", "BD")]
    assert (found.due, found.adaptations) == (None, ())


@pytest.mark.parametrize(
    "scene",
    [
        Scene.columns(["A", "B"], ["C", "D", "E"]),
        Scene.columns([Text("A", hold=700), "B"]),
        Scene.rows(["A", "B"], Clock("%S", size=7)),
    ],
    ids=["too many", "held too long", "restarted by a clock"],
)
def test_the_host_turns_what_the_sign_cannot(scene):
    found = plan(scene, ROAD)
    assert {len(area.pages) for area in found.areas} == {1}
    assert any("turned by the host" in note for note in found.adaptations)


def test_a_page_waits_for_a_scroll_beside_it():
    found = plan(Scene.rows(["A", "B"], Text("A" * 30, effect="scroll-left")), ROAD)
    assert [hold for hold, *_ in screens(found)] == [7, 7]


def test_a_virtual_card_draws_the_glyphs_that_it_is_given():
    font = GlyphFont(2, {"A": 3}, letter_gap=1, bitmaps={"A": bytes([0b10101000])})
    layer = Layer(Box(0, 0, 7, 2), [CardText(((Run("AA", RED),),), font)])
    screen = draw_screen([layer], attrs.evolve(ROAD, width=7, height=2), 0).getchannel(0)
    assert [level // 255 for level in screen.tobytes()] == [
        1,
        0,
        1,
        0,
        1,
        0,
        1,
        0,
        1,
        0,
        0,
        0,
        1,
        0,
    ]


def test_a_ttl_is_rounded_up_to_the_cards_steps():
    profile = attrs.evolve(ROAD, ttl_step=60, max_ttl=120)
    assert [card_ttl(each, profile) for each in (1, 60, 61, 121)] == [60, 60, 120, None]
    assert not adaptations(plan("A", profile), profile, Terms(60, strict=True))
    with pytest.raises(FitError, match="in minutes, so it is 120 s"):
        adaptations(plan("A", profile), profile, Terms(61, strict=True))
