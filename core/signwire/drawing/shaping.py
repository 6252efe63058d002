"""Words of joined scripts as glyphs: HarfBuzz chooses and places them, and FreeType draws them."""

import functools
import importlib.util
import io
import os
from pathlib import Path

import freetype
import uharfbuzz
from PIL import Image

from signwire.drawing.glyphs import Glyph
from signwire.drawing.scripts import FONT_PACKAGES, STEERING
from signwire.model.home import lasting_lock

_REGULAR, _BOLD = 400, 700
#: Both libraries count in 64ths of a pixel.
_UNIT = 64
_FLAGS = freetype.FT_LOAD_RENDER | freetype.FT_LOAD_TARGET_MONO | freetype.FT_LOAD_FORCE_AUTOHINT
# A FreeType face has one size and one glyph at a time, and text is fitted on two threads.
_LOCK = lasting_lock()


def font_for(characters: str, font: str | None = None) -> str | None:
    """The first font file that has all of `characters`, beginning with the caller's own."""
    wanted = {ord(character) for character in characters if character not in STEERING}
    paths = [font, *_installed()] if font else _installed()
    return next((path for path in paths if wanted <= _coverage(path)), None)


def shape(
    word: str, path: str, size: int, *, leftwards: bool, bold: bool = False
) -> tuple[tuple[int, Glyph], ...]:
    """The word's glyphs from left to right, each after the index of its first character."""
    weight = _BOLD if bold else _REGULAR
    font = _font(path, size, weight)
    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints([ord(character) for character in word])
    buffer.direction = "rtl" if leftwards else "ltr"
    buffer.language = "und"  # Not the host's locale, so that every host draws the same.
    buffer.flags = uharfbuzz.BufferFlags.REMOVE_DEFAULT_IGNORABLES
    buffer.guess_segment_properties()
    uharfbuzz.shape(font, buffer, {"tnum": True})
    glyphs = []
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
        mask, left, top, advance = _draw(path, info.codepoint, size, weight)
        # Hinting makes a glyph a whole number of pixels wide. Kerning comes on top of that.
        kerning = place.x_advance - font.get_glyph_h_advance(info.codepoint)
        advance = advance + _pixels(kerning) if place.x_advance else 0
        glyph = Glyph(mask, left + _pixels(place.x_offset), top - _pixels(place.y_offset), advance)
        glyphs.append((info.cluster, glyph))
    return tuple(glyphs)


def _pixels(units: int) -> int:
    return round(units / _UNIT)


@functools.cache
def _installed() -> list[str]:
    specs = map(importlib.util.find_spec, FONT_PACKAGES)
    folders = [Path(spec.origin).parent for spec in specs if spec and spec.origin]
    packaged = [str(path) for folder in folders for path in sorted(folder.rglob("NotoSans*.ttf"))]
    extra = os.environ.get("SIGNWIRE_FONTS", "").split(os.pathsep)
    return [*packaged, *(path for path in extra if Path(path).is_file())]


@functools.lru_cache(maxsize=64)
def _face(path: str) -> uharfbuzz.Face:
    return uharfbuzz.Face(Path(path).read_bytes())


@functools.lru_cache(maxsize=128)
def _font(path: str, size: int, weight: int) -> uharfbuzz.Font:
    font = uharfbuzz.Font(_face(path))
    font.scale = (size * _UNIT, size * _UNIT)
    font.set_variations({"wght": weight})
    return font


@functools.lru_cache(maxsize=64)
def _coverage(path: str) -> frozenset[int]:
    """The characters of an OpenType font. A BDF or PCF font has no rules to shape by, so none."""
    return frozenset(_face(path).unicodes)


@functools.lru_cache(maxsize=32)
def _outlines(path: str, weight: int) -> freetype.Face:
    # FreeType itself cannot open every path that Windows allows.
    face = freetype.Face(io.BytesIO(Path(path).read_bytes()))
    if face.has_multiple_masters:
        axes = face.get_variation_info().axes
        face.set_var_design_coords([weight if a.tag == "wght" else a.default for a in axes])
    return face


@functools.lru_cache(maxsize=2048)
def _draw(path: str, index: int, size: int, weight: int) -> Glyph:
    with _LOCK:
        face = _outlines(path, weight)
        face.set_pixel_sizes(0, size)
        face.load_glyph(index, _FLAGS)
        slot, bitmap = face.glyph, face.glyph.bitmap
        mask = Image.new("1", (bitmap.width, bitmap.rows))
        if bitmap.width and bitmap.rows:
            mask.frombytes(bytes(bitmap.buffer), "raw", "1", bitmap.pitch)
        ink = mask.getbbox() or (0, 0, 0, 0)
        left, top = slot.bitmap_left + ink[0], ink[1] - slot.bitmap_top
        return Glyph(mask.crop(ink), left, top, _pixels(slot.advance.x))
