"""Text, drawn on the host."""

import pytest
from fitted import image, plan

from signwire import (
    Effect,
    FitError,
    InputError,
    Span,
    Text,
)
from signwire.drawing import fonts
from signwire.drawing.cells import draw_cell
from signwire.drawing.face import HostFace


@pytest.mark.parametrize("height", [8, 12, 16, 24, 32, 64])
@pytest.mark.parametrize("text", ["Zażółć", "Ωμέγα", "Въезд"])
def test_text_is_crisp_and_fills_its_zone(text, height):
    drawn = image(text, width=6 * height, height=height)
    assert {color for _, color in drawn.getcolors()} == {(0, 0, 0), (255, 0, 0)}
    _, top, _, bottom = drawn.getbbox()
    assert bottom - top >= 0.6 * height


def test_chinese_is_drawn():
    assert image("车", height=16) != image("位", height=16)


def test_without_a_chinese_font_the_error_names_the_extra(monkeypatch):
    latin = [path for path in fonts._outlines() if "fontpkg" in path]
    monkeypatch.setattr(fonts, "_outlines", lambda: latin)
    with pytest.raises(FitError, match=r"U\+9F98.*extra 'cjk'"):
        plan("\u9f98")


@pytest.mark.parametrize("text", ["\U0001f697", "ܫܠܡܐ"])
def test_what_cannot_be_drawn_is_an_error_unless_respelt(text):
    with pytest.raises(FitError, match="transliterate"):
        plan(text)
    assert "is shown as" in plan(text, transliterate=True).adaptations[0]


def test_text_is_aligned():
    assert image(Text("ÅÉ", align="left", valign="top", size=12)).getbbox()[:2] == (0, 0)
    assert image(Text("(H", align="right", valign="bottom", size=12)).getbbox()[2:] == (128, 32)


def test_text_wraps_before_it_scrolls():
    assert not plan("The quick brown fox jumps over the lazy dog").adaptations
    long = plan("word " * 40)
    assert long.adaptations == ("the text scrolls because it does not fit",)
    assert {page.motion.effect for page in long.areas[0].pages} == {Effect.SCROLL_LEFT}


def test_overflow_can_page_or_refuse():
    assert len(plan(Text("word " * 40, overflow="page")).areas[0].pages) > 1
    with pytest.raises(FitError, match="does not fit"):
        plan(Text("word " * 40, overflow="error"))


def test_spans_have_their_own_colours():
    drawn = image(Text([Span("A", "green"), "B"], color="blue"))
    assert {color for _, color in drawn.getcolors()} == {(0, 0, 0), (0, 255, 0), (0, 0, 255)}


def test_a_bdf_font_is_used_as_it_is(tmp_path):
    (font := tmp_path / "dot.bdf").write_text(
        "STARTFONT 2.1\nFONT dot\nSIZE 8 75 75\nFONTBOUNDINGBOX 4 8 0 0\nSTARTPROPERTIES 5\n"
        'FONT_ASCENT 8\nFONT_DESCENT 0\nPIXEL_SIZE 8\nCHARSET_REGISTRY "ISO10646"\n'
        'CHARSET_ENCODING "1"\nENDPROPERTIES\nCHARS 1\nSTARTCHAR A\nENCODING 65\nSWIDTH 500 0\n'
        "DWIDTH 4 0\nBBX 3 2 0 0\nBITMAP\nE0\nA0\nENDCHAR\nENDFONT\n"
    )
    drawn = image(Text("A", font=font))
    assert drawn.crop(drawn.getbbox()).getchannel(0).tobytes() == b"\xff\xff\xff\xff\x00\xff"
    assert draw_cell("A", 4, 8, str(font)).getbbox() == (0, 6, 3, 8)


def test_a_file_that_is_no_font_is_named():
    with pytest.raises(InputError, match="not a TTF"):
        plan(Text("A", font=__file__))


def test_a_character_from_another_font_than_the_given_one_is_an_adaptation():
    assert "lacks '车'" in plan(Text("A 车", font=fonts._outlines()[0])).adaptations[0]


def test_a_zone_that_is_too_low_is_told_what_the_text_needs():
    with pytest.raises(FitError, match=r"needs \d+x12"):
        plan("车位已满", height=11)
    assert image("车位已满", height=12).getbbox()


def test_the_baseline_stays_from_page_to_page():
    pages = plan(Text("HH\nHy", size=12, align="left", overflow="page"), height=16).areas[0].pages
    assert len({page.image.crop((0, 0, 6, 16)).getbbox() for page in pages}) == len(pages) - 1 == 1


@pytest.mark.parametrize("size", [12, 14, 16, 24])
def test_the_gap_after_a_j_is_no_wider_than_that_after_an_i(size):
    def gap(pair):
        face = HostFace(size, None, set(pair))
        first, second = face.places(pair)[0]
        return second - first - face.glyph(pair[0]).mask.width

    assert gap("js") <= gap("is")
