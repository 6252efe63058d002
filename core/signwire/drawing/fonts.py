"""Glyphs at one bit a pixel, each from the first font that has it."""

import functools
import importlib.util
import os
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from signwire.drawing import bitmap_fonts, pixel_fonts, symbols
from signwire.drawing.glyphs import Glyph as Glyph
from signwire.drawing.glyphs import inked, thickened
from signwire.errors import InputError

#: Outline fonts are not legible below this size, so the pixel fonts take over.
SMALLEST_OUTLINE = 12
#: The size of the smallest pixel font, and of the smallest with room for accents and tails.
SMALLEST, PIXEL_SIZE = 5, 8
#: A bold weight is used from this size on. Below it, it would fill in a 3 or an 8.
_BOLD, _SMALLEST_BOLD = 700, 16
_NO_CHARACTER = "\U0010fffd"

_SPARE = ("fontpkg_press_start_2p", "files/PressStart2P-Regular.ttf")
_OUTLINES = (
    ("fontpkg_roboto_condensed", "files/RobotoCondensed[wght].ttf"),
    ("fontpkg_noto_sans", "files/NotoSans[wdth,wght].ttf"),
    ("noto_cjk_sans_otc", "NotoSansCJK-Regular.ttc"),
)
FONT_PACKAGES = tuple(package for package, _ in (_SPARE, *_OUTLINES))
_SYSTEM = (
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/google-noto-cjk/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/truetype/wqy/wqy-zenhei.ttc",
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/System/Library/Fonts/STHeiti Light.ttc",
    os.path.expandvars("${WINDIR}/Fonts/simsun.ttc"),
    os.path.expandvars("${WINDIR}/Fonts/msyh.ttc"),
)


@functools.lru_cache(maxsize=8192)
def glyph(character: str, size: int, font: str | None = None, bold: bool = False) -> Glyph | None:
    """The character from `font` or from a fallback, or None if no font has it at this size."""
    if font and has(font, size, character):
        return _own_glyph(font, size, character, bold)
    if size < SMALLEST_OUTLINE:
        size = max(size, SMALLEST)
        if found := pixel_fonts.glyph(character, size):
            return thickened(found, 1) if bold and not symbols.has(character) else found
    if symbols.has(character):
        return symbols.glyph(character, capital(size))
    if size >= SMALLEST_OUTLINE:
        for path in _outlines():
            if has(path, size, character):
                return _own_glyph(path, size, character, bold)
    return _spare_glyph(character, size)


@functools.lru_cache(maxsize=8192)
def has(font: str, size: int, character: str) -> bool:
    if bitmaps := bitmap_fonts.load(font):
        return size == bitmaps.size and bitmaps.glyph(character) is not None
    if _open(font, size) is None:
        return False
    found = _render(font, size, character)
    # Pillow cannot be asked whether a font has a character: it draws a stand-in instead.
    return (character == " " and not found.mask.width) or found != _stand_in(font, size)


def capital(size: int) -> int:
    """The rows of a capital in the built-in fonts."""
    found = glyph("H", size)
    assert found is not None
    return found.mask.height


def ascent(font: str, size: int) -> int:
    if bitmaps := bitmap_fonts.load(font):
        return bitmaps.ascent
    opened = _open(font, size)
    return opened.getmetrics()[0] if opened else size


@functools.lru_cache(maxsize=32)
def fixed_sizes(font: str) -> tuple[int, ...]:
    """The sizes of a bitmap font, largest first; none for a font that scales."""
    if bitmaps := bitmap_fonts.load(font):
        return (bitmaps.size,)
    if _open(font, 97) and _open(font, 101):
        return ()
    if sizes := tuple(size for size in range(128, 0, -1) if _open(font, size)):
        return sizes
    raise InputError(f"the font {font!r} is not a TTF, OTF, BDF or PCF file.")


def _own_glyph(font: str, size: int, character: str, bold: bool) -> Glyph | None:
    if bitmaps := bitmap_fonts.load(font):
        found = bitmaps.glyph(character)
    elif bold and size >= _SMALLEST_BOLD and _open(font, size, bold=True):
        return _render(font, size, character, bold=True)
    else:
        found = _render(font, size, character)
    return thickened(found, max(1, size // 20)) if found and bold else found


def _spare_glyph(character: str, size: int) -> Glyph | None:
    """From a wide pixel font, which has rare letters that the narrow ones lack. It is bold."""
    path, scale = _packaged(*_SPARE), max(1, size // PIXEL_SIZE)
    if size < PIXEL_SIZE - 1 or not has(path, scale * PIXEL_SIZE, character):
        return None
    found = _render(path, scale * PIXEL_SIZE, character)
    return found._replace(top=found.top + scale)  # Its letters stand a row above its baseline.


def _packaged(package: str, name: str) -> str:
    spec = importlib.util.find_spec(package)
    return str(Path(spec.origin).parent / name) if spec and spec.origin else ""


@functools.cache
def _outlines() -> list[str]:
    extra = os.environ.get("SIGNWIRE_FONTS", "").split(os.pathsep)
    paths = [*(_packaged(*font) for font in _OUTLINES), *extra, *_SYSTEM]
    return [path for path in paths if Path(path).is_file()]


@functools.lru_cache(maxsize=64)
def _open(path: str, size: int, *, bold: bool = False) -> ImageFont.FreeTypeFont | None:
    """None if the font lacks this size, or `bold` is asked for and its weight does not vary."""
    try:
        font = ImageFont.FreeTypeFont(path, size, layout_engine=ImageFont.Layout.BASIC)
        if bold:
            axes = font.get_variation_axes()
            if not any(axis["name"] == b"Weight" for axis in axes):
                return None
            font.set_variation_by_axes(
                [_BOLD if axis["name"] == b"Weight" else axis["default"] or 0 for axis in axes]
            )
    except OSError:
        return None
    return font


def _stand_in(path: str, size: int) -> Glyph:
    return _render(path, size, _NO_CHARACTER)


@functools.lru_cache(maxsize=256)
def _render(path: str, size: int, character: str, *, bold: bool = False) -> Glyph:
    font = _open(path, size, bold=True) if bold else _open(path, size)
    assert font is not None
    found = _draw(font, size, character)
    if (
        found.mask.width
        and found.top + found.mask.height < font.getbbox(character, mode="1", anchor="ls")[3]
    ):
        # Pillow can set a string a row too high, such as a lone i. Within one string the
        # letters agree, so an H after it shows where it belongs.
        both, ruler = _draw(font, size, f"{character}HH"), _draw(font, size, "HH")
        if _foot(both, 0) - _foot(both, -1) + _foot(ruler, -1) == _foot(found, 0) + 1:
            return found._replace(top=found.top + 1)
    return found


def _draw(font: ImageFont.FreeTypeFont, size: int, text: str) -> Glyph:
    sheet = Image.new("1", (5 * size, 4 * size))
    x, y = size, 2 * size + size // 2
    ImageDraw.Draw(sheet).text((x, y), text, fill=255, font=font, anchor="ls")
    return inked(sheet, -x, -y, round(font.getlength(text, mode="1")))


def _foot(drawn: Glyph, column: int) -> int:
    """Where the ink of the first or the last column ends."""
    x = column % max(1, drawn.mask.width)
    ink = drawn.mask.crop((x, 0, x + 1, drawn.mask.height)).getbbox()
    return drawn.top + ink[3] if ink else 0
