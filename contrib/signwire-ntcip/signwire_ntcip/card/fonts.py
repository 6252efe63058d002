"""The fonts of the virtual sign. The standard fixes none, so a client has to ask for them."""

import functools
import string
import struct
from collections.abc import Mapping

import attrs
from PIL import Image

from signwire.sdk import CardFont, GlyphFont, draw_cell

from ..codec import codes
from ..codec.colors import pack_bits, unpack_bits

#: Like real fonts, these lack some characters.
_FULL = "".join(sorted(set(map(chr, range(32, 127))) - set("`^~") | set("°ÄÖÜäöüé")))
_CAPITALS = string.ascii_uppercase + string.digits + " !%'()+,-./:?"


@attrs.frozen(eq=False)
class Font:
    number: int
    name: bytes
    height: int
    letter_gap: int
    line_gap: int
    #: One-bit images of the font's height, by character code.
    glyphs: Mapping[int, Image.Image]
    version: int = attrs.field()

    @version.default
    def _checksum(self) -> int:
        data = bytes([self.number, self.height, self.letter_gap, self.line_gap])
        for code, glyph in self.glyphs.items():
            data += struct.pack(">HB", code, glyph.width) + pack_bits(glyph)
        return codes.crc(data)


@functools.lru_cache(maxsize=16)
def like(told: tuple[CardFont, ...]) -> dict[int, Font]:
    """The fonts that a real sign told of, by row. Stand-ins are drawn where it gave no bitmap."""
    table = {}
    for row, font in enumerate((each for each in told if isinstance(each, GlyphFont)), 1):
        glyphs = {ord(each): _glyph(font, each) for each in sorted(font.widths)}
        name, gaps = font.name.encode(errors="replace"), (font.letter_gap, font.line_gap)
        table[row] = Font(font.number or row, name, font.height, *gaps, glyphs)
    return table


def _glyph(font: GlyphFont, character: str) -> Image.Image:
    size = font.widths[character], font.height
    if character in font.bitmaps:
        return unpack_bits(font.bitmaps[character], size)
    # A stand-in is the virtual sign's own glyph of that height, fitted to the width.
    drawn = _drawn(character, font.height)
    return drawn.resize(size) if drawn else Image.new("1", size, 1)


@functools.lru_cache(maxsize=16)
def installed(height: int, cell_width: int, cell_height: int) -> dict[int, Font]:
    """The fonts of a sign, by their row in its table. Row 2 is empty."""
    if cell_width:
        cells = {ord(each): draw_cell(each, cell_width, cell_height) for each in _FULL}
        glyphs = {code: glyph for code, glyph in cells.items() if glyph}
        return {1: Font(1, b"Cell", cell_height, 0, 0, glyphs)}
    if cell_height:
        return {1: _proportional(1, cell_height, 1, 0, _FULL)}
    table = {
        1: (1, 7, 1, 2, _FULL),
        3: (2, 5, 1, 1, _CAPITALS),
        4: (11, 11, 2, 3, _FULL),
        6: (16, 16, 2, 3, _FULL),
        20: (220, 24, 3, 4, _CAPITALS),
    }
    return {row: _proportional(*font) for row, font in table.items() if font[1] <= max(height, 7)}


@functools.cache
def _proportional(number: int, height: int, letter_gap: int, line_gap: int, has: str) -> Font:
    glyphs = {ord(each): glyph for each in sorted(has) if (glyph := _drawn(each, height))}
    return Font(number, b"Virtual %d" % height, height, letter_gap, line_gap, glyphs)


def _drawn(character: str, height: int) -> Image.Image | None:
    if not (cell := draw_cell(character, height + height // 2, height)):
        return None
    left, _, right, _ = cell.getbbox() or (0, 0, max(1, height // 3), 0)
    return cell.crop((left, 0, right, height))
