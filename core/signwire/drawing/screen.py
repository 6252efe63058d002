"""A virtual card's screen at one moment."""

from collections.abc import Iterator, Sequence

from PIL import Image, ImageChops

from signwire.drawing.cells import draw_cell
from signwire.drawing.reel import Reel
from signwire.drawing.typeset import offset
from signwire.model import cycle
from signwire.model.cache import cached
from signwire.model.font import CardFont, GlyphFont, letter_gap, line_gap
from signwire.model.motion import Effect
from signwire.model.plan import Bitmap, CardText, Layer, Run
from signwire.model.profile import Profile

_CACHE_BYTES = 16 * 2**20
_Row = Sequence[Image.Image]


def draw_screen(layers: Sequence[Layer], profile: Profile, uptime: float) -> Image.Image:
    """The layers at the card's `uptime`, in the channels that the panel has."""
    screen = Image.new("RGB", (profile.width, profile.height))
    for box, pages, since, end in layers:
        bitmaps = [
            bitmap
            for page in pages
            for bitmap in (
                (page,)
                if isinstance(page, Bitmap)
                else _pages(page, box.width, box.height, profile)
            )
        ]
        if bitmaps:
            screen.paste(
                _frame(bitmaps, (box.width, box.height), max(0, uptime - since), end), box[:2]
            )
    channels = profile.colors.channels
    mask = Image.new("RGB", screen.size, tuple(255 * (band < channels) for band in range(3)))
    return ImageChops.darker(screen, mask)


def _frame(pages: Sequence[Bitmap], size: tuple[int, int], elapsed: float, end: str) -> Image.Image:
    reel = Reel(pages, size)
    if end == "stay" and elapsed >= reel.last_start:
        return pages[-1].image.crop((0, 0, *size))
    if end == "vanish" and elapsed >= reel.length:
        return Image.new("RGB", size)
    return reel.frame(elapsed)


@cached(_CACHE_BYTES, lambda pages, *_: sum(len(page.rgb) for page in pages))
def _pages(text: CardText, width: int, height: int, profile: Profile) -> tuple[Bitmap, ...]:
    """Card text in its glyphs, or in stand-ins of their sizes, broken wherever a line is full."""
    sideways = text.motion.effect.runs_sideways
    lines = [[run for line in text.lines for run in line]] if sideways else text.lines
    rows: list[list[Image.Image]] = []
    for line in lines:
        rows.append([])
        used = 0
        for cell in (cell for run in line for cell in _cells(run, text, profile.encoding)):
            if not sideways and used and used + cell.width > width:
                rows.append([])
                used = 0
            rows[-1].append(cell)
            used += cell.width + letter_gap(text.font)
    if sideways:
        length = cycle.scroll_length(_width(rows[0], text), width)
        strip = _sheet(rows, text, (length, height), "left", profile)
        starts = range(0, length, width)[:: -1 if text.motion.effect is Effect.SCROLL_RIGHT else 1]
        whole = text.motion.effect is Effect.SCROLL_RIGHT
        return tuple(
            Bitmap.of(
                strip.crop((x, 0, x + width, height)),
                text.motion,
                None if whole else min(width, length - x),
            )
            for x in starts
        )
    pages: list[list[list[Image.Image]]] = [[]]
    for row in rows:
        if pages[-1] and _height([*pages[-1], row], text) > height:
            pages.append([])
        pages[-1].append(row)
    return tuple(
        Bitmap.of(_sheet(page, text, (width, height), text.align, profile), text.motion)
        for page in pages
    )


def _cells(run: Run, text: CardText, encoding: str) -> Iterator[Image.Image]:
    if run.picture:
        yield run.picture.image
    font = run.font or text.font
    for character in run.text:
        mask = _glyph(character, font, encoding)
        cell = Image.new("RGB", mask.size)
        cell.paste(run.color, None, mask)
        yield cell


def _glyph(character: str, font: CardFont, encoding: str) -> Image.Image:
    if isinstance(font, GlyphFont):
        size = (font.widths.get(character, font.narrow), font.height)
        if (bits := font.bitmaps.get(character)) is not None:
            count = size[0] * size[1]
            row = Image.frombytes("1", (count, 1), bits.ljust(-(-count // 8), b"\0"))
            return Image.frombytes("L", size, row.convert("L").tobytes())
    else:
        wide = len(character.encode(encoding, "replace")) > 1 and font.wide
        size = (font.wide if wide else font.narrow, font.height)
    # A stand-in keeps its last column dark, which a font with gaps has no need of.
    spare = min(1, letter_gap(font))
    padded = (size[0] + spare, size[1])
    # The card would have the glyph. Where the host does not, a marker stands in for it.
    mask = draw_cell(character, *padded) or draw_cell("#", *padded)
    assert mask is not None
    return mask.crop((0, 0, *size)) if spare else mask


def _width(row: _Row, text: CardText) -> int:
    return sum(cell.width for cell in row) + letter_gap(text.font) * max(0, len(row) - 1)


def _height(rows: Sequence[_Row], text: CardText) -> int:
    heights = (max((cell.height for cell in row), default=text.font.height) for row in rows)
    return sum(heights) + line_gap(text.font) * max(0, len(rows) - 1)


def _sheet(
    rows: Sequence[_Row], text: CardText, size: tuple[int, int], align: str, profile: Profile
) -> Image.Image:
    sheet, font = Image.new("RGB", size), text.font
    # On a sign of separate lines or characters, nothing can stand between two of them.
    down = profile.y_step if font.height == profile.y_step else 1
    across = profile.x_step if down > 1 and font.narrow == profile.x_step else 1
    y = max(0, offset(text.valign, sheet.height - _height(rows, text))) // down * down
    for row in rows:
        x = max(0, offset(align, sheet.width - _width(row, text))) // across * across
        y += _height([row], text)
        for cell in row:
            sheet.paste(cell, (x, y - cell.height))
            x += cell.width + letter_gap(font)
        y += line_gap(font)
    return sheet
