"""The built-in fonts: small sizes, bold and symbols."""

import itertools

import pytest
from fitted import image, plan
from PIL import Image

import signwire
from signwire import Clock, FitError, Scene, Table, Text
from signwire.drawing import fonts, pixel_fonts
from signwire.drawing.glyphs import rows_of

SIZES = [5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 24, 32, 64]
ASCII = "".join(map(chr, range(33, 127)))
CYRILLIC = "".join(map(chr, range(0x410, 0x450)))
GREEK = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρςστυφχψω"


def shape(character, size, bold=False):
    glyph = fonts.glyph(character, size, None, bold)
    return glyph.top, tuple(rows_of(glyph.mask))


def lit(drawn):
    return drawn.getchannel(0).histogram()[255]


@pytest.mark.parametrize(
    ("text", "width", "height"),
    [("Airport", 84, 7), ("23:58", 32, 8), ("FREE 12", 32, 5), ("Въезд, Größe", 80, 7)],
)
@pytest.mark.parametrize("bold", [False, True])
def test_small_zones_show_everyday_text_whole_and_still(text, width, height, bold):
    width += 8 * (bold and height == 5)
    assert not plan(Text(text, bold=bold), width=width, height=height).adaptations


@pytest.mark.parametrize("size", range(5, 12))
def test_every_pixel_letter_stays_within_its_size(size):
    capital, descent = pixel_fonts.ROWS[size]
    accented = "ÄÖÜäöüßÉéÑñÇçÅåØøŁłŻżŠšŐőĄęȘțЙйЁёЇїάώ" if size >= 7 else ""
    for character in ASCII + CYRILLIC.replace("Й", "").replace("й", "") + GREEK + accented:
        glyph = pixel_fonts.glyph(character, size)
        assert -capital <= glyph.top < glyph.top + glyph.mask.height <= descent, character


@pytest.mark.parametrize("size", range(5, 12))
@pytest.mark.parametrize("bold", [False, True])
def test_no_two_letters_or_digits_look_the_same(size, bold):
    characters = [c for c in ASCII if c.isalnum() and (size >= 7 or not c.islower())]
    characters.remove("O")  # It is the nought of a dot matrix.
    assert len({shape(c, size, bold) for c in characters}) == len(characters)


@pytest.mark.parametrize("size", [7, 8, 11])
def test_rare_letters_come_from_the_wide_font_and_stand_on_the_baseline(size):
    for character in "ѢҖԚĦ":
        assert fonts.glyph(character, size).top == -7


def test_five_rows_take_accents_only_respelt():
    with pytest.raises(FitError, match=r"needs \d+x7"):
        plan("Zürich", height=5)
    assert image("Zürich", height=5, transliterate=True) == image("ZURICH", height=5)


def test_a_size_that_lacks_a_letter_gives_way_to_the_next():
    assert plan(Text("Zürich", size=5)).adaptations == ("the text is 7 px high, not 5",)


def test_text_in_a_tall_zone_scrolls_sooner_than_it_becomes_tiny():
    assert "scrolls" in plan("word " * 12, width=96, height=16).adaptations[0]


@pytest.mark.parametrize("size", range(12, 41))
def test_dotted_letters_stand_on_the_baseline(size):
    for bold in (False, True):
        feet = {top + len(rows) for top, rows in (shape(c, size, bold) for c in "HiïÏË")}
        assert feet == {0}


@pytest.mark.parametrize("size", SIZES)
def test_bold_lights_more(size):
    plain, bold = (
        image(Text("Hill 10", size=size, bold=bold), width=256, height=64) for bold in (False, True)
    )
    assert lit(bold) > 1.2 * lit(plain)


def test_a_font_card_gets_bold_text_and_clocks_as_pictures():
    with signwire.open("bx5k+emu://?size=64x16") as sign:
        for content in (Text("12:30", bold=True), Clock("12:30", bold=True)):
            sign.show(content)
            assert sign.virtual.image() == image(Text("12:30", bold=True), width=64, height=16)


def test_a_card_without_pictures_notes_that_it_has_no_bold():
    with signwire.open("alpha+emu://") as sign:
        assert "not bold" in sign.show(Text("OPEN", bold=True)).adaptations[0]


def test_a_stored_clock_can_be_bold():
    def stored(bold):
        with signwire.open("bx5e+emu://?size=64x16") as sign:
            sign.show(Clock("T %H", bold=bold, align="left", size=16), store=True)
            return lit(sign.virtual.image().crop((0, 0, 8, 16)))

    assert stored(True) > stored(False) > 0


def test_a_scene_file_can_ask_for_bold():
    assert image(Scene.from_data({"text": "A", "bold": True})) == image(Text("A", bold=True))


@pytest.mark.parametrize("size", SIZES)
def test_symbols_differ_and_fit_every_size(size):
    symbols = "→↘↓↙←↖↑↗▶▼◀▲●✓✗⚠♿"
    assert len({shape(c, size) for c in symbols}) == len(symbols)
    assert not plan(Text(symbols, size=size), width=24 * size, height=size).adaptations


@pytest.mark.parametrize("size", SIZES)
def test_arrows_point_their_way(size):
    def mask(character):
        return fonts.glyph(character, size).mask

    for clockwise in ("→↓←↑", "➡⬇⬅⬆", "↗↘↙↖", "⬈⬊⬋⬉", "▶▼◀▲"):
        for first, second in itertools.pairwise(clockwise):
            assert rows_of(mask(first).transpose(Image.Transpose.ROTATE_270)) == rows_of(
                mask(second)
            )
    # The head of an arrow is the heavier half.
    for character in "↑↗":
        rows = rows_of(mask(character))
        half = len(rows) // 2
        assert "".join(rows[: half + 1]).count("#") > "".join(rows[-half - 1 :]).count("#")


@pytest.mark.parametrize("kind", [Text, lambda words, **style: Table([[words, "1"]], **style)])
@pytest.mark.parametrize("words", ["Exit", "مرحبا"])
def test_tables_and_shaped_words_can_be_bold(kind, words):
    with signwire.open("bx5k+emu://?size=128x32") as sign:
        plain, bold = (sign.preview(kind(words, size=24, bold=b)).image for b in (False, True))
    assert lit(bold) > 1.2 * lit(plain)
