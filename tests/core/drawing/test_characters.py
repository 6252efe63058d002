"""Which characters are shown, and as what."""

import re
import sys
import unicodedata

import pytest
from fitted import FONTS, image, plan, words

import signwire
from signwire import Clock, FitError, Span, Text
from signwire.drawing import fonts
from signwire.drawing.characters import spell
from signwire.model.plan import Bitmap, CardClock, CardText
from signwire.model.profile import Bitmaps

CHINESE_CARD = {"profile": FONTS, "encoding": "gb2312", "width": 256, "height": 16}
WITH_PICTURES = {**CHINESE_CARD, "bitmaps": Bitmaps.ONE}


def page(found):
    return found.areas[0].pages[0]


@pytest.mark.parametrize("transliterate", [False, True])
@pytest.mark.parametrize(
    "unseen", "\xad\u034f\u061c\u200b\u200d\u200f\u202e\u2060\u3164\ufe0f\ufeff\U000e0067\U000e0100"
)
def test_ignorable_characters_change_nothing(unseen, transliterate):
    for card in ({}, CHINESE_CARD):
        plain = plan(Text(["GO", Span("12", "green")]), **card)
        marked = Text([f"{unseen}G{unseen}O", Span(f"12{unseen}", "green")])
        assert plan(marked, transliterate=transliterate, **card) == plain


@pytest.mark.parametrize(
    "card", [CHINESE_CARD, WITH_PICTURES, {**WITH_PICTURES, "encoding": "ascii"}]
)
def test_quotes_and_dashes_keep_text_in_the_cards_font(card):
    found = plan("\u201cDon\u2019t\u201d 9\u20135 \u2014 go\u2026", **card)
    assert words(found) == ['"Don\'t" 9-5 - go...']
    assert not found.adaptations


def test_quotes_stay_where_they_are_shown_well():
    assert words(plan("\u201c出口\u201d", **CHINESE_CARD)) == ["\u201c出口\u201d"]
    assert words(plan("\u201cGo\u201d", profile=FONTS, encoding="cp1252")) == ["\u201cGo\u201d"]
    assert image("\u201cGo\u201d") != image('"Go"')


@pytest.mark.parametrize("text", ["Café", "Свободно 12", "Ωμ", "出口 Выход"])
def test_alphabets_are_drawn_rather_than_sent_as_chinese_cells(text):
    assert isinstance(page(plan(text, **WITH_PICTURES)), Bitmap)
    assert words(plan(text, **CHINESE_CARD)) == [text]


@pytest.mark.parametrize("pattern", ["Время %H:%M", "%H\u2019%M"])
def test_wide_cells_do_not_take_a_clock_from_the_card(pattern):
    assert isinstance(page(plan(Clock(pattern), **WITH_PICTURES)), CardClock)


def test_long_text_in_wide_cells_can_be_stored():
    text = "Свободных мест нет, проезжайте дальше"
    with signwire.open("bx5k+emu://?size=96x16") as sign:
        sign.show(text, store=True)
        assert sign.virtual.text() == text


def test_chinese_stays_in_the_cards_font(monkeypatch):
    assert isinstance(page(plan("出口 ＡB 12", **WITH_PICTURES)), CardText)
    monkeypatch.setattr(fonts, "glyph", lambda character, size: character < "\u2e80" or None)
    assert isinstance(page(plan("入口 Вход", **WITH_PICTURES)), CardText)


@pytest.mark.parametrize(
    ("text", "encoding"), [("مخرج", "cp1256"), ("יציאה", "cp1255"), ("ทางออก", "cp874")]
)
def test_a_code_page_is_no_reason_to_send_letters_unshaped(text, encoding):
    with pytest.raises(FitError, match="takes no pictures. Use transliterate"):
        plan(text, profile=FONTS, encoding=encoding)
    [spelt] = words(plan(text, profile=FONTS, encoding=encoding, transliterate=True, width=256))
    assert spelt.isascii() and "?" not in spelt


def test_no_character_is_spelt_as_a_shortcode():
    symbols = (c for c in map(chr, range(sys.maxunicode)) if unicodedata.category(c)[0] in "SP")
    assert not [c for c in symbols if re.search(r":[\w+-]{2,}:", spell(c, str.isascii))]


@pytest.mark.parametrize(("encoding", "spelt"), [("gb2312", "→ ← ↑ ! ?"), ("ascii", "-> <- ^ ! ?")])
def test_symbols_are_spelt_as_the_card_best_can(encoding, spelt):
    text = "\u27a1\ufe0f \u2b05 \u2b06 \u26a0 \U0001f44d\U0001f3fd"
    assert words(plan(text, transliterate=True, **{**CHINESE_CARD, "encoding": encoding})) == [
        spelt
    ]
