"""A page whose parts have their places, and how the pages look at one moment."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import attrs
from PIL import Image

from signwire.sdk import Bitmap, Box, CardFont, CardText, Color, Layer, Run

from .fonts import Font


class Movement(NamedTuple):
    """Text that passes through a window, `step` pixels every `tenths` of a second."""

    circular: bool
    leftward: bool
    step: int
    tenths: int


@attrs.frozen
class Span:
    """Text in one style."""

    #: The words of a field change, within the width that is kept for them.
    words: Callable[[], str]
    width: int
    font: Font
    gap: int
    color: Color
    movement: Movement | None = None

    def mask(self, tenths: float) -> Image.Image:
        glyphs = [self.font.glyphs[ord(each)] for each in self.words()]
        length = sum(glyph.width + self.gap for glyph in glyphs)
        mask = Image.new("1", (self.width, self.font.height))
        for x in self._starts(length, tenths):
            for glyph in glyphs:
                if -glyph.width < x < self.width:
                    mask.paste(glyph, (x, 0))
                x += glyph.width + self.gap
        return mask

    def _starts(self, length: int, tenths: float) -> Sequence[int]:
        if not self.movement or not length:
            return [0]
        circular, leftward, step, every = self.movement
        moved = int(tenths // every) * step
        if circular:
            return range((-moved if leftward else moved) % length - length, self.width, length)
        # Linear text starts with one end in view, and starts again when the other end is.
        spare = max(0, length - self.gap - self.width)
        moved = min(spare, moved % (spare + step))
        return [-moved if leftward else moved - spare]


class Part(NamedTuple):
    """Text, or an RGBA picture, with its top left corner."""

    x: int
    y: int
    content: Span | Image.Image
    #: Tenths of a second on and off.
    flash: tuple[int, int] | None = None


@attrs.define
class Page:
    background: Color
    #: Tenths of a second.
    on: int
    off: int
    #: Bottom first.
    parts: list[Part] = attrs.Factory(list)
    #: The lines of each text rectangle.
    texts: list[tuple[Box, list[list[Span]]]] = attrs.Factory(list)
    #: The numbers of the graphics on it.
    graphics: set[int] = attrs.Factory(set)

    def draw(self, size: tuple[int, int], tenths: float) -> Image.Image:
        image = Image.new("RGB", size, self.background)
        for x, y, content, flash in self.parts:
            if flash and all(flash) and tenths % sum(flash) >= flash[0]:
                continue
            if isinstance(content, Span):
                image.paste(content.color, (x, y), content.mask(tenths))
            else:
                image.paste(content, (x, y), content)
        return image


def layers(pages: Sequence[Page], size: tuple[int, int], seconds: float) -> list[Layer]:
    """The words of the page that is up, for those who read, under its pixels."""
    tenths = seconds * 10
    if len(pages) > 1:
        tenths %= sum(page.on + page.off for page in pages)
    for page in pages:
        if len(pages) == 1 or 0 <= tenths < page.on:
            words = [Layer(box, [_card_text(lines)]) for box, lines in page.texts]
            return [*words, Layer(Box(0, 0, *size), [Bitmap.of(page.draw(size, tenths))])]
        tenths -= page.on + page.off
    return []


def words(pages: Sequence[Page]) -> str:
    """Of all pages, a line each. A zone that stays while another turns is read once."""
    zones: dict[Box, list[str]] = {}
    for box, lines in (text for page in pages for text in page.texts):
        told = ("".join(span.words() for span in line).strip() for line in lines)
        zones.setdefault(box, []).append("\n".join(filter(None, told)))
    ordered = (zones[box] for box in sorted(zones, key=lambda box: (box.y, box.x)))
    texts = (text for zone in ordered for text in (zone[:1] if len(set(zone)) == 1 else zone))
    return "\n".join(filter(None, texts))


def _card_text(lines: list[list[Span]]) -> CardText:
    runs = tuple(tuple(Run(span.words(), span.color) for span in line) for line in lines)
    height = lines[0][0].font.height
    return CardText(runs, CardFont(height, height // 2, 0))
