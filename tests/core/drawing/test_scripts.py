"""Shaped text in a zone: colours, lines, pages and scrolling."""

import sys

import pytest
from fitted import image, plan
from icu4py.breakers import CharacterBreaker
from PIL import Image

import signwire
from signwire import Effect, FitError, Span, Text
from signwire.drawing import scripts, shaping

RED, GREEN = (255, 0, 0), (0, 255, 0)


def box(picture, color=RED):
    return picture.getchannel("R" if color == RED else "G").getbbox()


def ink(picture):
    lit = picture.convert("L").point(bool)
    return lit.crop(lit.getbbox())


def pages(content, **changes):
    return plan(content, **changes).areas[0].pages


@pytest.mark.parametrize("text", ["مخرج 12", "יציאה 12", "ทางออก 12", "निकास 12", "প্রবেশ 12"])
@pytest.mark.parametrize("height", [16, 24, 32])
def test_text_is_crisp_and_fills_its_zone(text, height):
    [page] = pages(text, width=6 * height, height=height)
    assert {color for _, color in page.image.getcolors()} == {(0, 0, 0), RED}
    assert ink(page.image).height >= 0.6 * height


def test_a_change_of_colour_does_not_part_joined_letters():
    two = image(Text(["مس", Span("تشفى", "green")]))
    assert ink(two) == ink(image("مستشفى"))
    assert box(two, GREEN)[0] < box(two)[0]


def test_joiners_act_and_other_unseen_characters_do_not():
    assert image("می\u200cروم") != image("میروم")
    assert image("می\ufe0f\xadروم") == image("میروم")


def test_brackets_face_the_other_way_in_text_that_runs_leftwards():
    def bracket(before, character):
        drawn = image(Text([before, Span(character, "green")], size=16))
        return drawn.getchannel("G").crop(box(drawn, GREEN))

    assert bracket("שער", "(") == bracket("Gate", ")") != bracket("Gate", "(")


def test_an_isolate_does_not_set_its_paragraphs_direction():
    assert not scripts.runs_leftwards("\u2067שער\u2069 Gate")
    assert scripts.runs_leftwards("12 \u2066Gate\u2069 שער")


def test_a_wrapped_line_keeps_its_paragraphs_direction():
    def mark_is_on_the_left(text):
        drawn = image(Text([text, Span("!", "green")], size=16), width=48, height=48)
        lower = drawn.crop((0, 26, 48, 48))
        return box(lower, GREEN)[0] < box(lower)[0]

    assert mark_is_on_the_left("יציאה Gate")
    assert not mark_is_on_the_left("יציאה\nGate")


@pytest.mark.parametrize(
    "words",
    [["مواقف", "السيارات", "مغلقة"], ["ประเทศ", "สวัสดี", "อาหาร"], ["दिल्ली", "पार्किंग", "प्रवेश"]],
)
def test_pages_hold_whole_words_in_reading_order(words):
    text = ("" if words[0] == "ประเทศ" else " ").join(words)
    alone = [ink(image(Text(word, size=16), height=24)) for word in words]
    width = max(word.width for word in alone) + 5
    found = pages(Text(text, size=16, overflow="page"), width=width, height=24)
    assert [ink(page.image) for page in found] == alone


def test_a_word_too_long_for_a_line_breaks_between_clusters():
    cluster = ink(image(Text("क्षि", size=16), height=24))
    found = pages(Text("क्षि" * 4, size=16, overflow="page"), width=cluster.width + 11, height=24)
    assert [ink(page.image) for page in found] == [cluster] * 4


@pytest.mark.parametrize(
    "text", ["स्त्रीलिंग", "ស្រុកខ្មែរ", "น้ำเปล่า", "مُغْلَق", "শ্রীমতী", "ශ්\u200dරී", "கொடுக்க", "ప్రవేశం"]
)
def test_no_cluster_ends_where_icu_has_no_boundary(text):
    allowed = {end for _, end in CharacterBreaker(text, "und").segments()}
    end = 0
    while end < len(text):
        end = scripts.cluster_end(text, end)
        assert end in allowed


def test_without_icu_lines_break_at_spaces_seen_or_unseen(monkeypatch):
    monkeypatch.setitem(sys.modules, "icu4py.breakers", None)
    assert scripts.word_ends("ทาง\u200bออก 12") == [4, 7, 10]


@pytest.mark.parametrize(("word", "effect"), [("مغلق ", "scroll-right"), ("बंद ", "scroll-left")])
def test_long_text_scrolls_so_that_its_start_comes_first(word, effect):
    found = pages(Text([Span(word, "green"), word * 12]), width=64, height=16)
    assert {page.motion.effect for page in found} == {Effect(effect)}
    left, _, right, _ = box(found[0].image, GREEN)
    assert right >= 62 if effect == "scroll-right" else left <= 2


def test_a_ticker_follows_its_texts_direction():
    found = plan(Text("שער סגור", effect="scroll"))
    assert found.areas[0].pages == pages(Text("שער סגור", effect="scroll-right"))
    assert "scrolls to the right" in found.adaptations[0]
    assert pages(Text("\u200eשער", effect="scroll"))[0].motion.effect is Effect.SCROLL_LEFT


def test_a_stored_clock_has_whole_words_that_run_leftwards():
    with signwire.open("bx5e+emu://?size=128x32") as sign:
        clock = signwire.Clock("الساعة", size=16)
        sign.show(clock, store=True)
        assert ink(sign.virtual.image()) == ink(image(Text("الساعة", size=16)))


def test_the_pages_of_a_scroll_join_up_into_the_line():
    text = "مواقف السيارات مغلقة 12"
    found = pages(Text(text, size=14), width=32, height=20)
    strip = Image.new("RGB", (32 * len(found), 20))
    for index, page in enumerate(reversed(found)):
        strip.paste(page.image, (32 * index, 0))
    assert ink(strip) == ink(image(Text(text, size=14), width=256, height=20))


def test_an_ellipsis_is_at_the_end_that_is_read_last():
    text = Text([Span("שער ", "green"), "סגור " * 9], overflow="ellipsis")
    drawn = image(text, width=64, height=16)
    assert box(drawn)[0] < box(drawn, GREEN)[0]
    assert ink(drawn.crop((0, 0, box(drawn)[0] + 4, 16))).height <= 3


@pytest.mark.parametrize("driver", ["bx5k", "bx5e", "bx6e", "cpower"])
def test_every_family_shows_it(driver):
    with signwire.open(f"{driver}+emu://?size=96x16") as sign:
        sign.show("مخرج 12", strict=True)
        assert ink(sign.virtual.image()) == ink(image("مخرج 12", width=96, height=16))


def test_a_users_font_comes_first():
    font = next(path for path in shaping._installed() if path.endswith("Arabic[wght].ttf"))
    assert shaping.font_for("مخرج", font) == font != shaping.font_for("مخرج")
    assert "lacks" in plan(Text("שער", font=font)).adaptations[0]


def test_a_zone_too_low_to_read_is_an_error():
    with pytest.raises(FitError, match="too small"):
        plan("مخرج", height=7)


@pytest.mark.parametrize("missing", ["uharfbuzz", "freetype", "bidi"])
def test_without_the_extra_the_error_names_it(monkeypatch, missing):
    for name in ("shaping", "shaped_face", "direction"):
        monkeypatch.delitem(sys.modules, f"signwire.drawing.{name}", raising=False)
        monkeypatch.delattr(signwire.drawing, name, raising=False)
    monkeypatch.setitem(sys.modules, missing, None)
    with pytest.raises(FitError, match=r"U\+05E4.*signwire\[scripts\]"):
        plan(f"פתוח {missing}")
    assert image("\u200fמים", transliterate=True) == image("mym")


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("text", ["ที่จอดรถว่าง\nน้ำ 12", "প্রবেশ\nনিষেধ।", "مواقف\nالسيارات 12"])
def test_no_mark_is_cut_off_by_the_zone(text, bold):
    content = Text(text, size=15, bold=bold, overflow="page")

    def lit(height):
        found = plan(content, height=height)
        pixels = sum(ink(page.image).histogram()[1] for page in found.areas[0].pages)
        return None if found.adaptations else pixels

    assert {lit(height) for height in range(24, 40)} - {None} == {lit(64)}
