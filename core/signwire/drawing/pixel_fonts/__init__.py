"""Narrow fonts for 5 to 11 px, made from the two drawings in this folder."""

import functools
import unicodedata
from pathlib import Path

from signwire.drawing.glyphs import Glyph, glyph_of, shortened

#: For each size, the rows of a capital and the rows below the baseline.
ROWS = {5: (5, 0), 6: (5, 1), 7: (7, 0), 8: (7, 1), 9: (7, 2), 10: (9, 1), 11: (9, 2)}

#: Characters that are drawn as another is.
_TWINS = dict(
    zip(
        "АВЕКМНОРСТХІЈЅаеорсухіјѕΑΒΓΕΖΗΙΚΜΝΟΠΡΤΥΦΧκνοµÐ‘’‚“”„‐‑−—",
        'ABEKMHOPCTXIJSaeopcyxijsABГEZHIKMNOПPTYФXкvoμĐ\'\',"""---–',
        strict=True,
    )
)
_ABOVE = {
    "\u0300": ["#.", ".#"],
    "\u0301": [".#", "#."],
    "\u0302": [".#.", "#.#"],
    "\u0303": [".##.#", "#..#."],
    "\u0304": ["###", "..."],
    "\u0306": ["#...#", ".###."],
    "\u0307": ["#", "."],
    "\u0308": ["#.#", "..."],
    "\u030a": ["###", "#.#"],
    "\u030b": [".#.#", "#.#."],
    "\u030c": ["#.#", ".#."],
}
_BELOW = {"\u0326": [".#", "#."], "\u0327": [".#", "##"], "\u0328": ["...#.", "...##"]}


def glyph(character: str, size: int) -> Glyph | None:
    capital, descent = ROWS[size]
    if character == " ":
        return glyph_of([], 0, 2 if capital == 5 else 3)
    if (rows := _plain(character, capital) or _accented(character, capital)) is None:
        return None
    top = next(y for y, row in enumerate(rows) if "#" in row)
    ink = rows[top:]
    if (excess := len(rows) - capital - descent) > 0:
        # Where there is no room for a tail, a letter is made shorter and a comma is raised.
        if character.isalpha():
            ink = shortened(ink, len(ink) - excess)
        else:
            top -= excess
    return glyph_of(ink, top - capital, len(ink[0]) + 1)


def _plain(character: str, capital: int) -> list[str] | None:
    """The rows of a character that is in a drawing, from the top of a capital."""
    drawn = _drawing("3x5.txt" if capital == 5 else "5x7.txt")
    if capital == 5:
        character = character.upper()
    rows = drawn.get(_TWINS.get(character, character))
    if rows is None or capital < 9:
        return rows
    if character in "⚠♿":
        return None  # These are drawn afresh at this size.
    if (character.isalnum() and len(rows) >= 7) or character in "!?()[]{}|/\\":
        # The second and the sixth row hold upright strokes, which can be made longer.
        return [*rows[:2], *rows[1:6], *rows[5:]]
    blank = "." * len(rows[0])
    if character in ".,…_":
        return [blank, blank, *rows]
    return rows if character in "'\"`^°‘’“”" else [blank, *rows]


def _accented(character: str, capital: int) -> list[str] | None:
    """A letter and one accent, within the rows of a capital. Five rows are too few for that."""
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if capital == 5 or len(marks) != 1 or not letter.isalpha():
        return None
    above = _ABOVE.get(marks[0])
    if (rows := _plain("ı" if above and letter in "iі" else letter, capital)) is None:
        return None
    if above:
        body = shortened([row for row in rows[:capital] if "#" in row], capital - 2)
        rows = [*above, *["."] * (capital - 2 - len(body)), *body, *rows[capital:]]
    elif marks[0] in _BELOW and len(rows) == capital:
        rows = [*rows, *_BELOW[marks[0]]]
    else:
        return None
    width = max(map(len, rows))
    return [row.center(width, ".") for row in rows]


@functools.cache
def _drawing(name: str) -> dict[str, list[str]]:
    text = Path(__file__).with_name(name).read_text(encoding="utf-8")
    drawn = {}
    for block in text.split("\n\n")[1:]:
        for character, *rows in zip(*map(str.split, block.splitlines()), strict=True):
            while "#" not in rows[-1]:
                rows.pop()
            drawn[character] = rows
    return drawn
