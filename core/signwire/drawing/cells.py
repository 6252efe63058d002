"""Characters in fixed cells: stand-ins for a card's fonts, and the glyphs of font files."""

import functools

from PIL import Image

from signwire.drawing import fonts


@functools.lru_cache(maxsize=4096)
def draw_cell(
    character: str, width: int, height: int, font: str | None = None
) -> Image.Image | None:
    """The character as a one-bit image of this size, or None if no font has it."""
    fixed = fonts.fixed_sizes(font) if font else ()
    # A narrow cell needs a smaller size than its height, or wide letters would be crushed.
    size = height if width >= height or height < 16 else height * 15 // 16
    size = next((each for each in fixed if each <= height), size)
    found = fonts.glyph(character, size, font) or fonts.glyph(character, 16, font)
    if found is None:
        return None
    mask, left, top, advance = found
    cell = Image.new("1", (width, height))
    if font and size in fixed and advance <= width and fonts.has(font, size, character):
        # A bitmap font's glyphs stay exactly where its designer put them.
        baseline = (height - size) // 2 + fonts.ascent(font, size)
        cell.paste(mask, ((width - advance) // 2 + left, baseline + top))
    elif mask.width:
        room = width if fixed or width >= height else max(1, width - 1)
        if mask.width > room or mask.height > height:
            squeezed = (min(mask.width, room), min(mask.height, height))
            grey = mask.convert("L").resize(squeezed, Image.Resampling.BOX)
            mask = grey.point(lambda level: 255 * (level >= 100)).convert("1")
        baseline = fonts.capital(height) if height < fonts.SMALLEST_OUTLINE else height * 13 // 16
        cell.paste(
            mask, ((room - mask.width) // 2, max(0, min(baseline + top, height - mask.height)))
        )
    return cell
