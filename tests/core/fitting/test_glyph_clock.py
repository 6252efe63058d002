"""Stored clocks for cards that put the time together from pictures."""

import attrs
import pytest
from fitted import NOON, PIXELS
from PIL import Image

from signwire import Clock, Colors, FitError, Text, Zone
from signwire.content.scene import as_scene
from signwire.fitting.scene import fit
from signwire.sdk import Bitmap, Box, Canvas, GlyphClock

PROFILE = attrs.evolve(PIXELS, glyph_clock="YymdHIMSpaAbB")
PLACES = {"Y": 4} | dict.fromkeys("ymdHIMS", 2)


def stored(content, transliterate=False, **changes):
    profile = attrs.evolve(PROFILE, **changes)
    return fit(as_scene(content), profile, NOON, (), transliterate, stored=True)


def clock(content, **changes):
    return stored(content, **changes).areas[0].pages[0]


def box(field):
    glyph = field.glyphs[0]
    return Box(field.x, field.y, PLACES.get(field.directive, 1) * glyph.width, glyph.height)


def ink(image):
    return image.crop(image.getbbox())


def test_only_a_stored_clock_is_left_to_the_card():
    assert isinstance(clock(Clock()), GlyphClock)
    assert stored(Clock()).due is None
    live = fit(as_scene(Clock()), PROFILE, NOON)
    assert live == fit(as_scene(Clock()), PIXELS, NOON)
    assert type(clock(Clock(), glyph_clock="")) is Bitmap


@pytest.mark.parametrize("size", [(64, 32), (128, 32), (128, 64), (1024, 512)], ids=str)
@pytest.mark.parametrize("pattern", ["%H:%M", "%T", "%I:%M %p", "%a %d %b", "%d.%m.%y\n100%%"])
def test_the_fields_lie_side_by_side_in_the_zone(pattern, size):
    fields = clock(Clock(pattern), width=size[0], height=size[1]).fields
    boxes = [box(field) for field in fields]
    assert all(each.within(*size) for each in boxes)
    assert not any(a.overlaps(b) for i, a in enumerate(boxes) for b in boxes[:i])
    for field in fields:
        ((width, height),) = {(glyph.width, glyph.height) for glyph in field.glyphs}
        assert max(width, height) <= PROFILE.max_glyph
        assert len({glyph.rgb for glyph in field.glyphs}) == len(field.glyphs)


def test_the_glyphs_are_those_of_text_in_their_order():
    fields = clock(Clock("%H %a %b %p", size=16), width=256).fields
    wanted = (
        "0 1 2 3 4 5 6 7 8 9",
        "Mon Tue Wed Thu Fri Sat Sun",
        "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
        "AM PM",
    )
    for field, words in zip(fields, wanted, strict=True):
        for glyph, word in zip(field.glyphs, words.split(), strict=True):
            (page,) = Text(word, size=16, color="white").draw(Canvas(64, 32, Colors.FULL))
            assert ink(glyph.image) == ink(page.image), word


def test_the_backdrop_has_the_fixed_words_in_the_signs_colour():
    plan = stored(Clock("%H:%M", color="orange"), colors=Colors.RG)
    (page,) = plan.areas[0].pages
    colon = page.fields[1]
    wanted = Image.new("RGB", (128, 32))
    wanted.paste("yellow", (colon.x, colon.y), colon.glyphs[0].image.convert("L"))
    assert [field.directive for field in page.fields] == ["H", "", "M"]
    assert page.image == wanted != Image.new("RGB", (128, 32))
    assert plan.adaptations == ("orange is shown as yellow",)


def test_it_is_aligned_as_asked():
    first = clock(Clock(size=12, align="left", valign="top")).fields[0]
    last = box(clock(Clock(size=12, align="right", valign="bottom")).fields[-1])
    assert (first.x, first.y, last.right, last.bottom) == (0, 0, 128, 32)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (Clock(size=64), "not 64 px high"),
        (Clock(effect="blink"), "blink is shown as static"),
        (Clock("%H\x07"), "U+0007"),
        (Clock("%H \u1200"), "is shown as"),
    ],
)
def test_what_is_adapted_is_said(content, note):
    (found,) = stored(content, transliterate=True).adaptations
    assert note in found


def test_a_size_that_the_font_lacks_is_no_adaptation_unless_it_was_asked_for():
    assert not stored(Clock(), height=10).adaptations


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (Clock("day %j"), "cannot run %j.*%H"),
        (Clock(timezone="Asia/Tokyo"), "own time zone"),
        (Zone(Clock("%T"), width=24), "does not fit its 24x32 zone"),
        (Zone(Clock(), height=4), "does not fit its 128x4 zone"),
    ],
)
def test_what_the_card_cannot_run_is_refused(content, words):
    with pytest.raises(FitError, match=words):
        stored(content)


def test_a_clock_among_other_pages_still_needs_the_host():
    assert stored(Zone(["OPEN", Clock()])).due is not None
