"""A virtual card's screen at one moment."""

from collections.abc import Iterator, Sequence

from PIL import Image, ImageChops

from signwire.drawing.cells import draw_cell
from signwire.drawing.reel import Reel
from signwire.drawing.typeset import offset
from signwire.model import cycle
from signwire.model.cache import cached
from signwire.model.motion import Effect
from signwire.model.plan import Bitmap, CardText, Layer, Run
from signwire.model.profile import Profile

_CACHE_BYTES = 16 * 2**20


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
                else _pages(page, box.width, box.height, profile.encoding)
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
def _pages(text: CardText, width: int, height: int, encoding: str) -> tuple[Bitmap, ...]:
    """Card text in stand-in glyphs of the card's sizes, broken wherever a line is full."""
    sideways = text.motion.effect.runs_sideways
    lines = [[run for line in text.lines for run in line]] if sideways else text.lines
    rows: list[list[Image.Image]] = []
    for line in lines:
        rows.append([])
        used = 0
        for cell in (cell for run in line for cell in _cells(run, text, encoding)):
            if not sideways and used and used + cell.width > width:
                rows.append([])
                used = 0
            rows[-1].append(cell)
            used += cell.width
    if sideways:
        length = cycle.scroll_length(sum(cell.width for cell in rows[0]), width)
        strip = _sheet(rows, text, length, height, "left")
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
        if pages[-1] and sum(_height(each, text) for each in (*pages[-1], row)) > height:
            pages.append([])
        pages[-1].append(row)
    return tuple(
        Bitmap.of(_sheet(page, text, width, height, text.align), text.motion) for page in pages
    )


def _cells(run: Run, text: CardText, encoding: str) -> Iterator[Image.Image]:
    if run.picture:
        yield run.picture.image
    font = run.font or text.font
    for character in run.text:
        wide = len(character.encode(encoding, "replace")) > 1 and font.wide
        cell = Image.new("RGB", (font.wide if wide else font.narrow, font.height))
        # The card would have the glyph. Where the host does not, a marker stands in for it.
        mask = draw_cell(character, *cell.size) or draw_cell("#", *cell.size)
        cell.paste(run.color, None, mask)
        yield cell


def _height(row: Sequence[Image.Image], text: CardText) -> int:
    return max((cell.height for cell in row), default=text.font.height)


def _sheet(
    rows: Sequence[Sequence[Image.Image]], text: CardText, width: int, height: int, align: str
) -> Image.Image:
    sheet = Image.new("RGB", (width, height))
    y = max(0, offset(text.valign, height - sum(_height(row, text) for row in rows)))
    for row in rows:
        x = max(0, offset(align, width - sum(cell.width for cell in row)))
        y += _height(row, text)
        for cell in row:
            sheet.paste(cell, (x, y - cell.height))
            x += cell.width
    return sheet
