"""Text that stands still while it changes."""

import pytest
from fitted import image

from signwire import Span, Text


def first_letter(text, height, **style):
    return image(Text(text, align="left", **style), height=height).crop((0, 0, 1, height)).tobytes()


@pytest.mark.parametrize("valign", ["top", "middle", "bottom"])
@pytest.mark.parametrize(
    ("size", "height"),
    [(8, 8), (8, 16), (12, 12), (12, 16), (16, 16), (16, 32), (24, 24), (32, 32)],
)
def test_the_baseline_does_not_depend_on_the_letters(size, height, valign):
    texts = ["H", "H p", "H É", "H Й", "H Ö", "H 1,5", "H d"]
    assert len({first_letter(text, height, size=size, valign=valign) for text in texts}) == 1


def test_nor_do_the_baselines_of_several_lines():
    texts = ["H\nH", "Hp\nH", "H\nHÉ", "Hg\nHÄ", "HÉ\nHy"]
    assert len({first_letter(text, 32, size=12) for text in texts}) == 1


@pytest.mark.parametrize(("width", "height"), [(32, 8), (32, 16), (48, 12), (64, 32), (128, 32)])
@pytest.mark.parametrize("align", ["left", "center", "right"])
def test_digits_keep_their_size_and_place(width, height, align):
    def ink(digit):
        # Only the colon and the H are green.
        text = Text([2 * digit, Span(":", "green"), digit, Span("H", "green")], align=align)
        return image(text, width=width, height=height).getchannel(1).tobytes()

    assert len({ink(digit) for digit in "0123456789"}) == 1
    assert any(ink("0"))


def test_an_accent_is_kept_where_its_letter_must_duck():
    drawn = image(Text("É", size=16), height=16)
    rows = [bool(drawn.crop((0, y, 128, y + 1)).getbbox()) for y in range(13)]
    assert rows[0] and not all(rows) and rows[-1]
