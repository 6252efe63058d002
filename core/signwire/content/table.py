"""Text in rows and columns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, Self, get_args

import attrs

from signwire.content.base import setting
from signwire.content.text import (
    MAX_CHARACTERS,
    Align,
    Span,
    Styled,
    Text,
    parse_align,
    runs_of,
    style_of,
)
from signwire.drawing.canvas import Canvas
from signwire.drawing.columns import Shape
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.model.motion import Effect
from signwire.model.plan import Bitmap

MAX_ROWS, MAX_COLUMNS = 200, 16

Cell = str | float | Span | Text | Sequence[str | Span] | None
Spans = tuple[Span, ...]
CellOverflow = Literal["ellipsis", "clip", "error"]


def _cell(value: Cell) -> Spans:
    if isinstance(value, Text):
        if value != Text(value.spans, color=value.color):
            raise InputError("a cell takes only a colour. Give other settings to the table.")
        spans = [Span(*run) for run in runs_of(value)]
    else:
        spans = list(Text("" if value is None else value).spans)
    # A cell is one line.
    return tuple(Span(" ".join(f"{span.text}\n".splitlines()), span.color) for span in spans)


def _items(value: Any, most: int, what: str) -> list[Any]:
    if isinstance(value, str | bytes | Mapping | set) or not isinstance(value, Iterable):
        raise InputError(f"a list of {what} is needed, not {type(value).__name__}.")
    if len(items := list(islice(value, most + 1))) > most:
        raise InputError(f"it has more than the limit of {most} {what}.")
    return items


def _rows(value: Iterable[Iterable[Cell]]) -> tuple[tuple[Spans, ...], ...]:
    return rows_of(value, _cell)


def rows_of(value: object, read: Callable[[Any], Spans]) -> tuple[tuple[Spans, ...], ...]:
    """Rows of one length, within the limits. `read` makes a cell of each item."""

    def cells(row: object) -> tuple[Spans, ...]:
        items = enumerate(_items(row, MAX_COLUMNS, "cells"))
        return tuple(parse.named(f"[{index}]", read, cell) for index, cell in items)

    items = enumerate(_items(value, MAX_ROWS, "rows"))
    rows = [parse.named(f"[{index}]", cells, row) for index, row in items]
    columns = max(map(len, rows), default=0)
    length = sum(len(span.text) for row in rows for cell in row for span in cell)
    if length + len(rows) * columns > MAX_CHARACTERS:
        raise InputError(f"the table is longer than the limit of {MAX_CHARACTERS} characters.")
    return tuple(row + ((Span(""),),) * (columns - len(row)) for row in rows)


def _aligns(value: Any) -> tuple[str, ...]:
    words = value.split(",") if isinstance(value, str) else _items(value, MAX_COLUMNS, "words")
    return tuple(map(parse_align, words))


@attrs.frozen(cache_hash=True)
class Table(Styled):
    """Text in `rows` of cells, all in one size. Rows that do not fit become pages.

    `align` is one word for all columns, or a word for each. `overflow` says what happens to a cell
    that is too long.
    """

    rows: tuple[tuple[Spans, ...], ...] = attrs.field(converter=_rows)
    align: Align | Sequence[Align] = setting(("left",), _aligns)  # type: ignore[assignment]
    overflow: CellOverflow = setting("ellipsis", parse.one_of(*get_args(CellOverflow)))

    def __attrs_post_init__(self) -> None:
        if self.columns and len(self.align) not in (1, self.columns):
            fault = f"the table has {self.columns} columns, not {len(self.align)}."
            raise InputError(fault).within("align")
        if self.effect is not None and Effect(self.effect).runs_sideways:
            fault = "a table cannot scroll sideways. Try slide-left or scroll-up."
            raise InputError(fault).within("effect")

    @property
    def columns(self) -> int:
        """The number of columns."""
        return len(self.rows[0]) if self.rows else 0

    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        from signwire.drawing.table import draw_table

        text = as_lines(self)
        if not self.columns:
            return text.draw(canvas)
        return draw_table(runs_of(text), shape_of(self), style_of(text), canvas)

    def filled(self, values: Mapping[str, object]) -> Self:
        rows = [[Text(cell).filled(values).spans for cell in row] for row in self.rows]
        return attrs.evolve(self, rows=rows)


def as_lines(table: Table) -> Text:
    """The cells as the lines of one text, so that they get all that a text gets."""
    spans: list[Span] = []
    for cell in (cell for row in table.rows for cell in row):
        spans += [*cell, Span("\n", cell[-1].color if cell else None)]
    style = {field.name: getattr(table, field.name) for field in attrs.fields(Styled)}
    style.update(align="left", overflow=table.overflow)
    return Text(spans or "", **style)


def shape_of(table: Table) -> Shape:
    aligns = tuple(table.align)
    return Shape(len(table.rows), aligns * (table.columns // len(aligns)))
