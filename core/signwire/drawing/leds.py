"""Screens drawn as LEDs, for people to look at."""

from collections.abc import Mapping

from PIL import Image, ImageChops, ImageDraw, ImageFilter

from signwire.drawing.canvas import Canvas
from signwire.drawing.text import draw_text
from signwire.drawing.typeset import Style
from signwire.model.color import Colors

_UNLIT = (34, 34, 38)
_PAPER = (14, 14, 16)
_MARGIN, _CAPTION = 16, 22
_SHEET_WIDTH = 1700


def as_leds(screen: Image.Image, scale: int) -> Image.Image:
    """Each pixel as a round LED in a square of `scale` pixels. At 1, the screen itself."""
    if scale < 3:
        return screen.resize(
            (screen.width * scale, screen.height * scale), Image.Resampling.NEAREST
        )
    dot = Image.new("L", (8 * scale, 8 * scale))
    ImageDraw.Draw(dot).ellipse((3, 3, 8 * scale - 4, 8 * scale - 4), fill=255)
    row = Image.new("L", (screen.width * scale, scale))
    for x in range(screen.width):
        row.paste(dot.reduce(8), (x * scale, 0))
    dots = Image.new("L", (row.width, screen.height * scale))
    for y in range(screen.height):
        dots.paste(row, (0, y * scale))
    lit = screen.resize(dots.size, Image.Resampling.NEAREST)
    glow = lit.filter(ImageFilter.BoxBlur(scale)).point(lambda level: level // 4)
    return Image.composite(ImageChops.lighter(lit, Image.new("RGB", lit.size, _UNLIT)), glow, dots)


def sheet(screens: Mapping[str, Image.Image], scale: int) -> Image.Image:
    """Many screens on one page, each under its caption."""
    places, x, y, row_height, width = [], _MARGIN, _MARGIN, 0, 0
    for caption, screen in screens.items():
        leds = as_leds(screen, scale)
        across = max(leds.width, min(9 * len(caption), 600))
        if x > _MARGIN and x + across > _SHEET_WIDTH:
            x, y, row_height = _MARGIN, y + row_height, 0
        places.append((_caption(caption, across), leds, x, y))
        x += across + _MARGIN
        width, row_height = max(width, x), max(row_height, _CAPTION + leds.height + _MARGIN)
    page = Image.new("RGB", (width, y + row_height), _PAPER)
    for caption_mask, leds, x, y in places:
        page.paste((210, 210, 215), (x, y), caption_mask)
        page.paste(leds, (x, y + _CAPTION))
    return page


def _caption(words: str, width: int) -> Image.Image:
    """A mask of the words, drawn large and reduced so that its edges are smooth."""
    canvas = Canvas(3 * width, 3 * _CAPTION, Colors.FULL, can_scroll=False, transliterate=True)
    page = draw_text([(words[:200], None)], Style(size=48, align="left"), canvas)[0]
    return page.image.getchannel(0).reduce(3)
