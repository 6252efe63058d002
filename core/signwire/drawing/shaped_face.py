"""The host's fonts for text in which some words are shaped, or run from right to left."""

import functools
import itertools
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from signwire.drawing import scripts, shaping
from signwire.drawing.baselines import Reach
from signwire.drawing.characters import describe
from signwire.drawing.direction import mirrored, stretches
from signwire.drawing.face import HostFace, Placed
from signwire.drawing.typeset import Line
from signwire.errors import FitError


class _Part(NamedTuple):
    """A shaped word or what lies between two, after the index at which it begins in its line."""

    at: int
    text: str
    leftwards: bool


class _Piece(NamedTuple):
    """The glyphs of a part, how far the pen moves, and the bounds of the ink and the pen."""

    glyphs: list[Placed]
    advance: int
    left: int
    right: int
    reach: Reach


def _piece(glyphs: Iterable[Placed], advance: int) -> _Piece:
    inked, left, right, above, below = [], 0, advance, 0, 0
    for placed in glyphs:
        width, height = placed.glyph.mask.size
        if width:
            inked.append(placed)
            # Tails and vowel signs may hang out beyond the pen at either end.
            left, right = min(left, placed.x), max(right, placed.x + width)
            above, below = max(above, -placed.glyph.top), max(below, placed.glyph.top + height)
    return _Piece(inked, advance, left, right, Reach(above, below))


class ShapedFace(HostFace):
    """Digits, Latin and symbols are drawn as in any text, and shaped words are set among them."""

    def word_ends(self, text: str) -> Iterable[int]:
        return scripts.word_ends(text)

    def width(self, text: str) -> int:
        # Not told which way the paragraph runs, so there is room for either.
        return max(self._pens(_parts(text, leftwards=way))[1] for way in (False, True))

    def reach(self, text: Iterable[str]) -> Reach:
        pieces = map(self._drawn, _parts("".join(text), leftwards=False))
        reaches = [super().reach(""), *(piece.reach for piece in pieces)]
        return Reach(*map(max, zip(*reaches, strict=True)))

    def placed(self, line: Line, rows: int) -> tuple[list[Placed], int]:
        parts = _parts(line.text, leftwards=line.leftwards)
        pens, width = self._pens(parts)
        return [
            Placed(part.at + at, pen + x, glyph)
            for part, pen in zip(parts, pens, strict=True)
            for at, x, glyph in self._drawn(part).glyphs
        ], width

    def _ducks(self, character: str) -> bool:
        return False

    @functools.cached_property
    def _pieces(self) -> dict[tuple[str, bool], _Piece]:
        return {}

    def _drawn(self, part: _Part) -> _Piece:
        _, text, leftwards = part
        if (piece := self._pieces.get((text, leftwards))) is None:
            draw = self._shaped if scripts.needs_shaping(text) else self._plain
            piece = self._pieces[text, leftwards] = draw(text, leftwards=leftwards)
        return piece

    def _pens(self, parts: Iterable[_Part]) -> tuple[list[int], int]:
        """Where each part begins, and the width of all."""
        pens, pen, left, right = [], 0, 0, 0
        for piece in map(self._drawn, parts):
            pens.append(pen)
            left, right = min(left, pen + piece.left), max(right, pen + piece.right)
            pen += piece.advance
        return [pen - left for pen in pens], right - left

    def _shaped(self, word: str, *, leftwards: bool) -> _Piece:
        if (path := shaping.font_for(word, self._font)) is None:
            raise FitError(f"no one font has {describe(word[0])} and all that is joined to it.")
        glyphs, pen = [], 0
        shaped = shaping.shape(word, path, self.size, leftwards=leftwards, bold=self._bold)
        for index, glyph in shaped:
            glyphs.append(Placed(index, pen + glyph.left, glyph))
            pen += glyph.advance
        return _piece(glyphs, pen)

    def _plain(self, part: str, *, leftwards: bool) -> _Piece:
        order = [index for index, c in enumerate(part) if c not in scripts.STEERING]
        if leftwards:
            order, part = order[::-1], mirrored(part)
        seen = "".join(part[index] for index in order)
        edges, width = self.places(seen)
        glyphs = map(Placed, order, edges, map(self.glyph, seen))
        # A column of dark pixels keeps the last letter off the word that follows.
        return _piece(glyphs, width + bool(seen))


@functools.lru_cache(maxsize=64)
def _parts(text: str, *, leftwards: bool) -> tuple[_Part, ...]:
    """The parts of a line from left to right. They are the same at every size that is tried."""
    parts: list[_Part] = []
    for start, end, level in stretches(text, leftwards=leftwards):
        odd = level % 2 == 1
        found = [_Part(at, part, odd) for at, part in _by_script(text, start, end)]
        parts += reversed(found) if odd else found
    return tuple(parts)


def _by_script(text: str, start: int, end: int) -> Iterator[tuple[int, str]]:
    """The shaped words of `text[start:end]` and what lies between them, each after its index."""
    names: list[str] = []
    for character in text[start:end]:
        clings = character in scripts.STEERING or unicodedata.category(character)[0] == "M"
        if clings and names and names[-1]:
            names.append(names[-1])
        elif scripts.is_shaped(character):
            # The first word of a character's name is its script.
            names.append(unicodedata.name(character, "UNNAMED").split()[0])
            if len(names) > 1 and text[start + len(names) - 2] in scripts.JOINERS:
                names[-2] = names[-2] or names[-1]
        else:
            names.append("")
    for _, same in itertools.groupby(names):
        length = len(list(same))
        yield start, text[start : start + length]
        start += length
