"""Tables for the fonts on a card, whose columns are made with spaces."""

from collections.abc import Sequence

from signwire.content.base import motion_of
from signwire.content.table import Table, as_lines, shape_of
from signwire.drawing.canvas import Canvas
from signwire.drawing.columns import Column, Ruler, set_table
from signwire.drawing.typeset import Line, offset
from signwire.errors import FitError
from signwire.fitting.card_faces import CardFace
from signwire.fitting.card_text import card_runs, fit_text, lines_and_faces, too_small
from signwire.model.font import GlyphFont, has_space, letter_gap, rows_in
from signwire.model.plan import CardText
from signwire.model.profile import Bitmaps, Profile


def fit_table(table: Table, canvas: Canvas, profile: Profile) -> CardText | None:
    """The table in a font of the card, or None if it is better drawn on the host.

    Drawn letters are narrower, so the card's are used only where pixels are impossible, or would
    be written to the flash.
    """
    only_way = profile.bitmaps is Bitmaps.NONE
    if not (only_way or profile.bitmaps_in_flash):
        return None
    text, shape = as_lines(table), shape_of(table)
    if not table.columns:
        return fit_text(text, canvas, profile)
    if (found := lines_and_faces(text, canvas, profile)) is None:
        return None
    cells, faces = found
    faces = tuple(face for face in faces if has_space(face.font))

    def ruler_of(face: CardFace) -> Ruler:
        font, rows = face.font, rows_in(canvas.height, face.font)
        if _is_proportional(face) or letter_gap(font):
            return Ruler(rows, max(font.narrow, face.width(" ") + 2 * letter_gap(font)))
        return Ruler(rows, font.narrow, font.narrow)

    try:
        if not faces:
            raise too_small(cells, canvas, profile)
        face, columns, pages = set_table(cells, shape, faces, ruler_of, table.overflow, canvas)
    except FitError:
        if only_way:
            raise
        return None
    if table.size not in (None, face.size):
        canvas.adapt(f"the card's {face.size} px font is used, not {table.size} px")
    if _is_proportional(face) and len(columns) > 1 and shape.rows > 1:
        canvas.adapt("the columns are made with spaces, and line up only to the width of one")
    rows = (_padded(row, columns, shape.aligns, face) for page in pages for row in page)
    valign = table.valign if len(pages) == 1 else "top"
    return CardText(tuple(map(card_runs, rows)), face.font, "left", valign, motion_of(table))


def _is_proportional(face: CardFace) -> bool:
    return isinstance(face.font, GlyphFont) and len(set(face.font.widths.values())) > 1


def _padded(row: list[Line], columns: list[Column], aligns: Sequence[str], face: CardFace) -> Line:
    line, gap = Line("", ()), letter_gap(face.font)
    for cell, (x, width), align in zip(row, columns, aligns, strict=True):
        if cell.text:
            start = x + offset(align, width - face.width(cell.text))
            room = start - face.width(line.text) - gap * bool(line.text)
            spaces = room // (face.width(" ") + gap)
            # Spaces take the colour of what follows, and so cost no escape of their own.
            colors = line.colors + cell.colors[:1] * spaces + cell.colors
            line = Line(line.text + " " * spaces + cell.text, colors)
    return line
