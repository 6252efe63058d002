"""The size and the columns of a table, alike for the card's fonts and the host's."""

import bisect
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from signwire.drawing.canvas import Canvas
from signwire.drawing.typeset import Face, Line, shorten
from signwire.errors import FitError

_F = TypeVar("_F", bound=Face)
#: Rows become pages, and cells are cut, before a table is set smaller than this.
_LEGIBLE = 7
#: A table that must be cut is set no larger than this, so that enough is left.
_LARGEST_CUT = 16
#: The digits that a short column holds at most.
_SHORT = 5


class Shape(NamedTuple):
    """The number of rows, and the alignment of each column."""

    rows: int
    aligns: tuple[str, ...]


class Ruler(NamedTuple):
    """What a face means for a table."""

    #: How many rows the zone has room for.
    rows: int
    #: The least pixels between columns, which is the width of a digit.
    gap: int
    #: Columns start and end on multiples of this many pixels.
    step: int = 1


class Column(NamedTuple):
    x: int
    width: int


class Grid(NamedTuple, Generic[_F]):
    """A table that is ready to be drawn or sent. Each cell fits its column."""

    face: _F
    columns: list[Column]
    pages: list[list[list[Line]]]


def set_table(
    cells: list[Line],
    shape: Shape,
    faces: Sequence[_F],
    ruler_of: Callable[[_F], Ruler],
    overflow: str,
    canvas: Canvas,
) -> Grid[_F]:
    """Set `cells`, which run row by row, in the best of `faces`, which run from large to small."""
    count = len(shape.aligns)
    cells = cells + [Line("", ())] * (shape.rows * count - len(cells))
    rows = [cells[start : start + count] for start in range(0, len(cells), count)]
    usable = [(face, ruler) for face in faces if (ruler := ruler_of(face)).rows]
    legible = [each for each in usable if each[0].size >= _LEGIBLE] or usable
    # The fewest pages come first. Sizes that need no more than that can be chosen from.
    turns = [-(-len(rows) // ruler.rows) for _, ruler in legible]
    choices = [each for each, pages in zip(legible, turns, strict=True) if pages == min(turns)]

    for face, ruler, needs in _by_merit(rows, choices, canvas.width):
        columns = _columns(needs, ruler, canvas.width)
        fitted = [
            [
                _within(cell, face, column.width, overflow)
                for cell, column in zip(row, columns, strict=True)
            ]
            for row in rows
        ]
        whole = [[cell for cell in row if cell is not None] for row in fitted]
        if all(len(row) == count for row in whole):
            break
    else:
        raise FitError(
            f"the {canvas.width}x{canvas.height} zone is too small for a table of {count} columns."
        )
    pages = [whole[start : start + ruler.rows] for start in range(0, len(whole), ruler.rows)]
    shown = (cell for row in whole for cell in row)
    if cut := [cell.text for cell, kept in zip(cells, shown, strict=True) if cell != kept]:
        which = repr(cut[0][:40]) + f" and {len(cut) - 1} more" * (len(cut) > 1)
        if overflow == "error":
            raise FitError(f"the table is too wide for its {canvas.width} px zone at {which}.")
        canvas.adapt(f"the table cuts short {which}, to fit")
    if len(pages) > 1:
        canvas.adapt(f"the table is cut into {len(pages)} pages because it does not fit")
    return Grid(face, columns, pages)


def _by_merit(
    rows: list[list[Line]], choices: list[tuple[_F, Ruler]], width: int
) -> list[tuple[_F, Ruler, list[int]]]:
    """The faces to try, each with the widths that its columns need.

    That is the largest in which nothing is cut; failing that, the largest in which only the
    widest column is cut and keeps half of the zone; and at last the narrowest.
    """
    fair, measured = [], []
    for face, ruler in choices:
        # No character is under a quarter of a pixel, so a longer cell need not be measured whole.
        needs = [
            -(-max(face.width(cell.text[: 4 * width]) for cell in column) // ruler.step)
            * ruler.step
            for column in zip(*rows, strict=True)
        ]
        total = sum(needs) + ruler.gap * (len(needs) - 1)
        measured.append((face, ruler, needs))
        if total <= width:
            return measured[-1:]
        if face.size <= _LARGEST_CUT and total - max(needs) <= width // 2:
            fair.append(measured[-1])
    return fair[:1] + sorted(measured, key=lambda each: sum(each[2]))[:1]


def _columns(needs: list[int], ruler: Ruler, width: int) -> list[Column]:
    """The widest columns give way first. Spare room widens the gaps, and then the widest."""
    _, gap, step = ruler
    width, gaps = width // step * step, len(needs) - 1
    room = width - gap * gaps
    # A number or a time that is cut misleads, so short columns stay whole while that is possible.
    short = _SHORT * gap
    if sum(each if each <= short else 2 * gap for each in needs) > room:
        short = 0

    def capped(most: int) -> list[int]:
        return [each if each <= short else min(each, most) for each in needs]

    limits = range(0, width + 1, step)
    fitting = bisect.bisect(limits, room, key=lambda most: sum(capped(most)))
    widths = capped(limits[max(fitting - 1, 0)])
    spare = max(0, room - sum(widths))
    if gaps and widths == needs:
        wider = min(gap, spare // gaps // step * step)
        gap, spare = gap + wider, spare - wider * gaps
    widths[needs.index(max(needs))] += spare
    return [Column(sum(widths[:index]) + gap * index, each) for index, each in enumerate(widths)]


def _within(cell: Line, face: Face, width: int, overflow: str) -> Line | None:
    if len(cell.text) <= 4 * width and face.width(cell.text) <= width:
        return cell
    return shorten(cell, face, width, mark=overflow == "ellipsis")
