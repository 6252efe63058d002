"""Setting the lines of one text rectangle. Nothing wraps: what does not fit is an error."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from signwire.sdk import Box

from ..codec.enums import MultiError
from ..codec.multi import MultiSyntaxError
from .fonts import Font
from .page import Part, Span

#: The values of [jl] and [jp]. Left is also top, centre middle, and right bottom.
LEFT, CENTER, RIGHT, FULL = 2, 3, 4, 5


class Piece(NamedTuple):
    offset: int
    span: Span
    justification: int
    flash: tuple[int, int] | None


@attrs.define
class _Line:
    #: What an empty line is measured by.
    font: Font
    justification: int
    #: The gap above, if [nl] stated one.
    gap: int | None = None
    pieces: list[Piece] = attrs.Factory(list)

    @property
    def fonts(self) -> list[Font]:
        return [piece.span.font for piece in self.pieces] or [self.font]

    @property
    def height(self) -> int:
        return max(font.height for font in self.fonts)


class Rectangle:
    """Takes text piece by piece. `cell` is 0 in a direction in which the sign has no cells."""

    def __init__(self, box: Box, cell: tuple[int, int]) -> None:
        self.box, self._cell = box, cell
        self._lines: list[_Line] = []
        #: Whether the last line takes more text, and the gap above the next.
        self._open = False
        self._gap: int | None = None

    def new_line(self, gap: int | None, font: Font, vertical: int) -> None:
        if not self._open:
            self._lines.append(_Line(font, vertical, self._gap))
        self._open, self._gap = False, gap

    def add(self, piece: Piece, vertical: int) -> None:
        if any(line.pieces and line.justification > vertical for line in self._lines):
            raise MultiSyntaxError(MultiError.TAG_CONFLICT, piece.offset)
        if not self._open or self._lines[-1].justification != vertical:
            self._lines.append(_Line(piece.span.font, vertical, self._gap))
            self._open, self._gap = True, None
        pieces = self._lines[-1].pieces
        before, now = (pieces[-1] if pieces else piece).justification, piece.justification
        if before > now or before < now == FULL:
            raise MultiSyntaxError(MultiError.TAG_CONFLICT, piece.offset)
        pieces.append(piece)

    @property
    def words(self) -> list[list[Span]]:
        return [[piece.span for piece in line.pieces] for line in self._lines if line.pieces]

    def parts(self) -> Iterator[Part]:
        lines = self._lines[:]
        while lines and not lines[-1].pieces:
            lines.pop()
        # A fault in an empty line is reported at the text that it pushes down.
        offsets = [
            next(each.pieces[0].offset for each in lines[at:] if each.pieces)
            for at in range(len(lines))
        ]
        gaps = [0 if self._cell[1] else _line_gap(*pair) for pair in itertools.pairwise(lines)]
        items = [
            _Item(offset, line.height, line.justification, gap)
            for offset, line, gap in zip(offsets, lines, [0, *gaps], strict=False)
        ]
        for line, y in zip(lines, _place(items, self.box.height, self._cell[1]), strict=True):
            for piece, x in zip(line.pieces, self._across(line.pieces), strict=True):
                top = self.box.y + y + line.height - piece.span.font.height
                yield Part(self.box.x + x, top, piece.span, piece.flash)

    def _across(self, pieces: Sequence[Piece]) -> list[int]:
        gaps = [_mean(one.span.gap, two.span.gap) for one, two in itertools.pairwise(pieces)]
        items = [
            _Item(piece.offset, piece.span.width, piece.justification, gap)
            for piece, gap in zip(pieces, [0, *gaps], strict=False)
        ]
        return _place(items, self.box.width, self._cell[0])


class _Item(NamedTuple):
    """A line in a rectangle, or a piece in a line, with the gap before it."""

    offset: int
    size: int
    justification: int
    gap: int


def _place(items: Sequence[_Item], room: int, cell: int) -> list[int]:
    """Where each item starts. Neighbours that are justified alike form a block."""
    cell = cell or 1
    starts: list[int] = []
    end = 0
    for justification, group in itertools.groupby(items, lambda item: item.justification):
        block = list(group)
        spare = max(0, room - sum(item.gap + item.size for item in block) + block[0].gap)
        at = {CENTER: spare // 2, RIGHT: spare}.get(justification, 0) // cell * cell
        spread = spare // max(1, len(block) - 1) // cell * cell if justification == FULL else 0
        for index, item in enumerate(block):
            if index:
                at = end + item.gap + spread
            if at < end + item.gap or at + item.size > room:
                raise MultiSyntaxError(MultiError.TEXT_TOO_BIG, item.offset)
            starts.append(at)
            end = at + item.size
    return starts


def _line_gap(above: _Line, below: _Line) -> int:
    if below.gap is not None:
        return below.gap
    return _mean(*(max(font.line_gap for font in line.fonts) for line in (above, below)))


def _mean(one: int, two: int) -> int:
    return (one + two + 1) // 2
