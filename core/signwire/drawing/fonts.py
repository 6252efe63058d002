"""Glyphs at one bit a pixel, each from the first font that has it."""

import functools
import importlib.util
import os
import re
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from signwire.drawing.glyphs import Glyph as Glyph
from signwire.errors import InputError

#: Outline fonts are not legible below this size, so the pixel font takes over.
SMALLEST_OUTLINE = 12
PIXEL_SIZE = 8
_NO_CHARACTER = "\U0010fffd"

_PIXEL = ("fontpkg_press_start_2p", "files/PressStart2P-Regular.ttf")
_OUTLINES = (
    ("fontpkg_roboto_condensed", "files/RobotoCondensed[wght].ttf"),
    ("fontpkg_noto_sans", "files/NotoSans[wdth,wght].ttf"),
    ("noto_cjk_sans_otc", "NotoSansCJK-Regular.ttc"),
)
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
def glyph(character: str, size: int, font: str | None = None) -> Glyph | None:
    """The character from `font` or from a fallback, or None if no font has it at this size."""
    drawn = (_own_glyph(path, pixels, character) for path, pixels in _chain(size, font))
    return next(filter(None, drawn), None)


@functools.lru_cache(maxsize=8192)
def has(font: str, size: int, character: str) -> bool:
    return _own_glyph(font, size, character) is not None


def ascent(font: str, size: int) -> int:
    opened = _open(font, size)
    return opened.getmetrics()[0] if opened else size


def _own_glyph(path: str, size: int, character: str) -> Glyph | None:
    if _open(path, size) is None:
        return None
    found = _render(path, size, character)
    # Pillow cannot be asked whether a font has a character: it draws a stand-in instead.
    blank = character == " " and not found.mask.width
    real = blank or found != _stand_in(path, size) or ord(character) in _listed(path)
    return found if real else None


@functools.lru_cache(maxsize=32)
def fixed_sizes(font: str) -> tuple[int, ...]:
    """The sizes of a bitmap font, largest first; none for a font that scales."""
    try:
        Path(font).open("rb").close()
    except (OSError, ValueError) as error:
        raise InputError(f"the font {font!r} cannot be read: {error.args[-1]}.") from None
    if _open(font, 97) and _open(font, 101):
        return ()
    if sizes := tuple(size for size in range(128, 0, -1) if _open(font, size)):
        return sizes
    raise InputError(f"the font {font!r} is not a TTF, OTF, BDF or PCF file.")


def _chain(size: int, font: str | None) -> Iterator[tuple[str, int]]:
    if font:
        yield font, size
    if size >= SMALLEST_OUTLINE:
        yield from ((path, size) for path in _outlines())
    yield _packaged(*_PIXEL), max(1, size // PIXEL_SIZE) * PIXEL_SIZE


def _packaged(package: str, name: str) -> str:
    spec = importlib.util.find_spec(package)
    return str(Path(spec.origin).parent / name) if spec and spec.origin else ""


@functools.cache
def _outlines() -> list[str]:
    extra = os.environ.get("SIGNWIRE_FONTS", "").split(os.pathsep)
    paths = [*(_packaged(*font) for font in _OUTLINES), *extra, *_SYSTEM]
    return [path for path in paths if Path(path).is_file()]


@functools.lru_cache(maxsize=64)
def _open(path: str, size: int) -> ImageFont.FreeTypeFont | None:
    try:
        return ImageFont.FreeTypeFont(path, size, layout_engine=ImageFont.Layout.BASIC)
    except OSError:
        return None


@functools.lru_cache(maxsize=256)
def _stand_in(path: str, size: int) -> Glyph:
    return _render(path, size, _NO_CHARACTER)


@functools.lru_cache(maxsize=32)
def _listed(path: str) -> frozenset[int]:
    """The characters of a BDF font, whose stand-in is one of its own: the 0 of a set of digits."""
    with Path(path).open("rb") as file:
        text = file.read() if file.read(9) == b"STARTFONT" else b""
    return frozenset(map(int, re.findall(rb"(?m)^ENCODING +([0-9]+)", text)))


def _render(path: str, size: int, character: str) -> Glyph:
    font = _open(path, size)
    assert font is not None
    sheet = Image.new("1", (5 * size, 4 * size))
    pen = (size, 2 * size + size // 2)
    ImageDraw.Draw(sheet).text(pen, character, fill=255, font=font, anchor="ls")
    ink = sheet.getbbox() or (*pen, *pen)
    advance = round(font.getlength(character, mode="1"))
    return Glyph(sheet.crop(ink), ink[0] - pen[0], ink[1] - pen[1], advance)
