"""The host's fonts at one size: where each glyph and each line goes."""

import functools
import re
import string
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from signwire.drawing import fonts
from signwire.drawing.baselines import Metrics, Reach, closest, steady
from signwire.drawing.characters import describe
from signwire.drawing.glyphs import Glyph, mask_of, rows_of, shortened
from signwire.drawing.typeset import Face, Line
from signwire.errors import FitError


class _Slot(NamedTuple):
    """A glyph, and the room that is kept for it. All digits have the same room."""

    glyph: Glyph
    left: int
    right: int
    reach: Reach


class Placed(NamedTuple):
    """A glyph in a line: the index of the character that colours it, and its left edge."""

    at: int
    x: int
    glyph: Glyph


class HostFace(Face):
    """The host's fonts at one size, for the characters of one text."""

    def __init__(
        self, size: int, font: str | None, characters: set[str], bold: bool = False
    ) -> None:
        self.size = size
        self._font, self._bold = font, bold
        # Pixel fonts have their spacing built in.
        self._gap = int(size >= fonts.SMALLEST_OUTLINE and not (font and fonts.fixed_sizes(font)))
        self._characters = characters
        self._slots: dict[str, _Slot] = {}

    def complete(self) -> bool:
        """Whether every character has a glyph. The outline fonts have the same at every size."""
        size = self.size if self.size < fonts.SMALLEST_OUTLINE or self._font else 16
        return all(fonts.glyph(character, size, self._font) for character in self._characters)

    def glyph(self, character: str) -> Glyph:
        return self._slot(character).glyph

    def glyph_within(self, character: str, rows: int) -> Glyph:
        """The glyph with at most `rows` above the baseline: a letter ducks under its accent."""
        glyph = self.glyph(character)
        if (excess := -glyph.top - rows) <= 0 or not self._ducks(character):
            return glyph
        mask = mask_of(shortened(rows_of(glyph.mask), glyph.mask.height - excess))
        return glyph._replace(mask=mask, top=-rows)

    def places(self, text: str) -> tuple[list[int], int]:
        """The left edge of each glyph, and the width of all."""
        edges, pen, inked = [], 0, -1
        if "  " in f" {text} ":
            text = re.sub(" +", _padding_as_digits, text)
        for character in text:
            glyph, left, right, _ = self._slot(character)
            if right > left and glyph.advance:
                # Rounding to whole pixels must not make letters touch, or hang out on the left.
                pen = max(pen, inked + 1 - left)
                inked = pen + right
            edges.append(pen + glyph.left)
            pen += glyph.advance
        return edges, pen if text.endswith(" ") else max(inked, 0)

    def placed(self, line: Line, rows: int) -> tuple[list[Placed], int]:
        """The glyphs of a line that has `rows` above its baseline, and the width of all."""
        edges, width = self.places(line.text)
        glyphs = (self.glyph_within(character, rows) for character in line.text)
        return list(map(Placed, range(len(edges)), edges, glyphs)), width

    def width(self, text: str) -> int:
        return self.places(text)[1]

    def reach(self, text: Iterable[str]) -> Reach:
        """The rows of a line's ink. A capital counts in every line."""
        return _furthest(
            [self._capitals, *(self._slot(character).reach for character in set(text))]
        )

    def height(self, lines: Sequence[Line]) -> int:
        inks = [self.reach(line.text) for line in lines]
        return closest(inks, self._pitch, self._gap)[-1] + inks[-1].below if lines else 0

    def baselines(self, lines: Sequence[Line], height: int, valign: str) -> list[int]:
        """The baseline of each line in a zone of this height."""
        inks = [
            Reach(
                self.reach(c for c in line.text if not self._ducks(c)).above,
                self.reach(line.text).below,
            )
            for line in lines
        ]
        return steady(inks, self._metrics, self._pitch, self._gap, height, valign)

    @functools.cached_property
    def _metrics(self) -> Metrics:
        return _metrics(self.size, self._font, self._bold)

    @property
    def _pitch(self) -> int:
        return max(self.size, self._capitals.above + 1)

    @functools.cached_property
    def _capitals(self) -> Reach:
        return _capitals(self.size, self._font, self._bold)

    def _ducks(self, character: str) -> bool:
        """Whether it is an accented letter of the built-in fonts. A user's font is not altered."""
        if character.isascii() or self._font or self.size < fonts.SMALLEST_OUTLINE:
            return False
        return character.lower() != character.upper() and bool(unicodedata.decomposition(character))

    def _slot(self, character: str) -> _Slot:
        if (slot := self._slots.get(character)) is None:
            if (glyph := fonts.glyph(character, self.size, self._font, self._bold)) is None:
                raise FitError(f"no font has {describe(character)} at {self.size} px.")
            if glyph.left < 0 and character.isalpha() and not self._font:
                # Whole pixels move a j to the left, and the gap after it would read as a space.
                end = glyph.left + glyph.mask.width + max(1, self.size // 12)
                glyph = glyph._replace(advance=min(glyph.advance, end))
            digits = (
                _digits(self.size, self._font, self._bold) if character in string.digits else {}
            )
            slot = self._slots[character] = digits.get(character) or _own_slot(glyph)
        return slot


def _padding_as_digits(spaces: re.Match[str]) -> str:
    """Spaces that pad a number take a digit's room, but for one that parts it from a word."""
    before = spaces.string[spaces.start() - 1 : spaces.start()]
    after = spaces.string[spaces.end() : spaces.end() + 2]
    if after.lstrip("+-")[:1].isdecimal():
        return (" " * len(before)).ljust(len(spaces[0]), "0")
    if before.isdecimal():
        return (" " * bool(after)).rjust(len(spaces[0]), "0")
    return spaces[0]


def _own_slot(glyph: Glyph) -> _Slot:
    mask, left, top, _ = glyph
    return _Slot(glyph, left, left + mask.width, Reach(-top, top + mask.height))


def _furthest(reaches: Iterable[Reach]) -> Reach:
    return Reach(*map(max, zip(*reaches, strict=True)))


def _samples(characters: str, size: int, font: str | None, bold: bool) -> dict[str, Glyph]:
    """Those of the characters that the font has itself."""
    own = (c for c in characters if not font or fonts.has(font, size, c))
    return {c: glyph for c in own if (glyph := fonts.glyph(c, size, font, bold))}


@functools.lru_cache(maxsize=128)
def _digits(size: int, font: str | None, bold: bool) -> dict[str, _Slot]:
    """The digits, each in the middle of the room that the widest takes."""
    if not (glyphs := _samples(string.digits, size, font, bold)):
        return {}
    advance = max(glyph.advance for glyph in glyphs.values())
    slots = [
        _own_slot(glyph._replace(left=glyph.left + (advance - glyph.advance) // 2, advance=advance))
        for glyph in glyphs.values()
    ]
    left, right = min(slot.left for slot in slots), max(slot.right for slot in slots)
    reach = _furthest(slot.reach for slot in slots)
    return {c: _Slot(s.glyph, left, right, reach) for c, s in zip(glyphs, slots, strict=True)}


def _reach(characters: str, size: int, font: str | None, bold: bool) -> Reach:
    glyphs = _samples(characters, size, font, bold).values()
    return _furthest([Reach(0, 0), *(_own_slot(glyph).reach for glyph in glyphs)])


@functools.lru_cache(maxsize=128)
def _capitals(size: int, font: str | None, bold: bool) -> Reach:
    return _reach("H" if not font or fonts.has(font, size, "H") else "0", size, font, bold)


@functools.lru_cache(maxsize=128)
def _metrics(size: int, font: str | None, bold: bool) -> Metrics:
    letters, accents = (_reach(each, size, font, bold) for each in ("H0dfigjpy,", "H0dgjÉÅÇ(|_"))
    return Metrics(_capitals(size, font, bold), letters, accents)
