"""Text, in one colour or in coloured spans."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self, cast, get_args

import attrs

from signwire.content.base import Moving, motion_of, setting
from signwire.content.placeholders import as_text, fill_placeholders
from signwire.drawing.canvas import Canvas
from signwire.drawing.typeset import Runs, Style
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.model.color import BLACK, Color, parse_color
from signwire.model.plan import Bitmap

MAX_CHARACTERS = 10_000
_ALIGNMENTS = {"centre": "center"}

ColorLike = str | tuple[int, int, int]
Align = Literal["left", "center", "centre", "right"]
VerticalAlign = Literal["top", "middle", "bottom"]
Overflow = Literal["scroll", "page", "clip", "ellipsis", "error"]


def _lit(value: Any) -> Color:
    if (color := parse_color(value)) == BLACK:
        raise InputError("black text cannot be seen on LEDs.")
    return color


def _span_color(value: ColorLike | None) -> Color | None:
    return None if value is None else parse.named("color", _lit, value)


@attrs.frozen
class Span:
    """A part of a Text: some `text` with a `color` of its own."""

    text: str = attrs.field(converter=as_text)
    color: Color | None = attrs.field(default=None, converter=_span_color)


def _spans(value: str | float | Span | Sequence[str | Span]) -> tuple[Span, ...]:
    parts = value if isinstance(value, list | tuple) else (value,)
    spans = tuple(part if isinstance(part, Span) else Span(part) for part in parts)
    if (length := sum(len(span.text) for span in spans)) > MAX_CHARACTERS:
        raise InputError(f"the text has {length} characters, and the limit is {MAX_CHARACTERS}.")
    return spans


def parse_align(value: Any) -> str:
    return parse.one_of("left", "center", "right")(_ALIGNMENTS.get(str(value), value))


def _font(value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{value!r} is not the path of a font file.")
    return str(value)


@attrs.frozen(kw_only=True)
class Styled(Moving):
    """What text and clocks share."""

    #: A name such as "green", "#rrggbb" or three numbers; red by default.
    color: ColorLike | None = setting(None, _lit)
    #: The height in pixels. By default it is the largest that fits.
    size: int | None = setting(None, parse.whole(5, 256))
    #: The path of a TTF, OTF, BDF or PCF file.
    font: str | os.PathLike[str] | None = setting(None, _font)
    #: Whether the strokes are thick.
    bold: bool = setting(False, parse.switch)
    #: "left", "center" or "right".
    align: Align = setting("center", parse_align)
    #: "top", "middle" or "bottom".
    valign: VerticalAlign = setting("middle", parse.one_of(*get_args(VerticalAlign)))


@attrs.frozen(cache_hash=True)
class Text(Styled):
    """Words to show. `spans` is a string, or a list of strings and Spans.

    `overflow` says what happens to text that does not fit.
    """

    spans: tuple[Span, ...] = attrs.field(converter=_spans)
    overflow: Overflow = setting("scroll", parse.one_of(*get_args(Overflow)))

    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        from signwire.drawing.text import draw_text

        return draw_text(runs_of(self), style_of(self), canvas)

    def filled(self, values: Mapping[str, object]) -> Self:
        if not any("{" in span.text for span in self.spans):
            return self
        spans = [Span(fill_placeholders(span.text, values), span.color) for span in self.spans]
        return attrs.evolve(self, spans=spans)


def runs_of(text: Text) -> Runs:
    return [(span.text, span.color or cast("Color | None", text.color)) for span in text.spans]


def style_of(text: Text) -> Style:
    font = None if text.font is None else str(text.font)
    return Style(
        text.size, font, text.align, text.valign, text.overflow, motion_of(text), text.bold
    )
