"""A glyph at one bit a pixel, and the ways in which one is made from another."""

from collections.abc import Sequence
from typing import NamedTuple

from PIL import Image


class Glyph(NamedTuple):
    """A mask, its top left corner from the pen on the baseline, and how far the pen moves."""

    mask: Image.Image
    left: int
    top: int
    advance: int


def rows_of(mask: Image.Image) -> list[str]:
    """A mask as rows of text, with # for a lit pixel."""
    text = "".join("#" if level else "." for level in mask.convert("L").tobytes())
    return [text[y * mask.width : (y + 1) * mask.width] for y in range(mask.height)]


def mask_of(rows: Sequence[str]) -> Image.Image:
    levels = bytes(255 * (pixel == "#") for row in rows for pixel in row)
    return Image.frombytes("1", (len(rows[0]), len(rows)), levels, "raw", "1;8")


def shortened(rows: Sequence[str], height: int) -> list[str]:
    """A letter without the rows that say least: those most like their neighbours."""
    kept = list(rows)

    def loss(y: int) -> tuple[int, int]:
        above, below = (sum(map(str.__ne__, kept[y], kept[y + step])) for step in (-1, 1))
        return min(above, below), above + below

    while len(kept) > max(height, 2):
        del kept[min(range(1, len(kept) - 1), key=loss)]
    return kept


def glyph_of(rows: Sequence[str], top: int, advance: int) -> Glyph:
    """The glyph of these rows, the first of which lies `top` from the baseline."""
    return inked(mask_of(rows) if rows else Image.new("1", (0, 0)), 0, top, advance)


def inked(mask: Image.Image, left: int, top: int, advance: int) -> Glyph:
    """The glyph of a mask, without its blank margins."""
    if not (ink := mask.getbbox()):
        return Glyph(Image.new("1", (0, 0)), 0, 0, advance)
    return Glyph(mask.crop(ink), left + ink[0], top + ink[1], advance)


def thickened(glyph: Glyph, pixels: int) -> Glyph:
    """Bold for a font that has none: each stroke grows to the right, but closes no gap."""
    if not glyph.mask.width:
        return glyph
    rows = rows_of(glyph.mask)
    # The narrowest letters, and those with three stems, are first given room to grow.
    if glyph.mask.size == (3, 5):
        rows = [row[:2] + row[1:] for row in rows]
    elif rows.count("#.#.#") + all(row == row[::-1] for row in rows) >= 2:
        rows = [row[:2] + row[1:4] + row[3:] for row in rows]
    for _ in range(pixels):
        rows = [f"{row}..".replace("#..", "##.")[:-1] for row in rows]
    mask = mask_of(rows)
    return glyph._replace(mask=mask, advance=glyph.advance + mask.width - glyph.mask.width)
