"""Reading a sign's fonts, with the width of each glyph."""

from collections.abc import Collection

from signwire import InputError
from signwire.sdk import GlyphFont

from ..codec import objects
from ..codec.multi import ENCODING
from .features import Features
from .session import Session

#: Each costs a dozen requests.
MOST_FONTS = 8
#: Unused, being modified, and computing its version. Daktronics gives the last request instead,
#: so any other number counts as ready.
_NOT_READY = (1, 2, 3)


async def read_fonts(
    session: Session, sign: Features, encoding: str, heights: Collection[int] | None, most: int
) -> tuple[GlyphFont, ...]:
    """The default font first, then other heights before further fonts of one height."""
    count, default = await session.get(objects.FONT_ROWS, objects.DEFAULT_FONT)
    rows = [(row,) for row in range(1, min(count, 255) + 1)]
    room, line = sign.cell[1] or sign.size[1], sign.cell[1]
    told = await session.column(objects.FONT_HEIGHT, rows)
    # A font takes a whole line of a sign that is built of lines, however low its glyphs.
    usable = {row: line or height for row, height in told.items() if 0 < height <= room}
    if lacking := set(heights or ()) - set(usable.values()):
        has = ", ".join(map(str, sorted(set(usable.values())))) or "none"
        raise InputError(f"fonts: the sign has no font of {min(lacking)} px. Its heights: {has}.")
    usable = {row: each for row, each in usable.items() if heights is None or each in heights}
    numbers = await session.column(objects.FONT_NUMBER, list(usable))
    order = sorted(
        (row for row in numbers if 0 < numbers[row] < 256),
        key=lambda row: (numbers[row] != default, -told[row]),
    )
    tall = [usable[row] for row in order]
    ranked = sorted(enumerate(order), key=lambda pair: tall[: pair[0]].count(tall[pair[0]]))
    fonts: list[GlyphFont] = []
    for _, row in ranked:
        if len(fonts) >= most:
            break
        if await session.optional(objects.FONT_STATUS[row]) in _NOT_READY:
            continue
        if widths := await _widths(session, row[0], encoding, sign.cell[0]):
            name, letter_gap, line_gap = await session.get(
                objects.FONT_NAME[row], objects.FONT_LETTER_GAP[row], objects.FONT_LINE_GAP[row]
            )
            font = GlyphFont(
                usable[row],
                widths,
                letter_gap=0 if sign.cell[0] else max(0, letter_gap),
                line_gap=0 if line else max(0, line_gap),
                number=numbers[row],
                name=name.decode(ENCODING),
            )
            fonts.append(font)
    return tuple(fonts)


async def _widths(session: Session, row: int, encoding: str, cell: int) -> dict[str, int]:
    decoded = {code: bytes([code]).decode(encoding, "ignore") for code in range(32, 256)}
    characters = {code: each for code, each in decoded.items() if each and each.isprintable()}
    told = await session.column(objects.GLYPH_WIDTH, [(row, code) for code in characters])
    return {
        characters[code]: cell or width
        for (_, code), width in told.items()
        if 0 < width <= (cell or width)
    }
