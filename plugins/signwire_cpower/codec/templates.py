"""The window commands 81 to 89, for numbered programs that the card keeps in flash.

A template gives the size of the screen, and windows for the programs that bring none. In the
template mode the card plays these programs, and not the playbill of the vendor's editor.
"""

import enum
from typing import TYPE_CHECKING, Annotated, Any, Literal

import attrs

from signwire.sdk import Box, wire
from signwire_cpower.codec.command import WindowCommand
from signwire_cpower.codec.fields import (
    PROGRAMS,
    Across,
    Align,
    Calendar,
    CardBytes,
    ClockPart,
    Down,
    EffectCode,
    FontSize,
    FontStyle,
    Ink,
    PanelColors,
    Spacing,
    Speed,
    Transition,
    VAlign,
    Word,
    named,
)
from signwire_cpower.codec.text import FormattedText, Glyph
from signwire_cpower.codec.windows import BOX, PictureFormat
from signwire_cpower.codec.zones import Fit

if TYPE_CHECKING:
    from random import Random

_WINDOW_COUNT = wire.U8.within(1, 10)
_PROGRAM = wire.U8.within(1, PROGRAMS)
_BE24 = wire.Int(3, big=True)
PROGRAM_LIST = wire.Repeat(_PROGRAM, wire.U8)

#: A number of the sender's choice, which the card echoes and keeps with a program.
Tag = Annotated[int, wire.BE32]
_Byte = Annotated[int, wire.U8]
_ProgramNumber = Annotated[int, _PROGRAM]
_WindowNumber = Annotated[int, _WINDOW_COUNT]
_Ink = Annotated[Ink, wire.Bits(0, 3)]
_Fit = Annotated[Fit, wire.Choice(Fit, lenient=True)]
_Missing = Annotated[tuple[int, ...], wire.Repeat(wire.U8, wire.U8)]


class BlankStyle(wire.Struct):
    kind: Annotated[Literal["blank"], named("blank"), wire.Skip(7)] = "blank"


class TextStyle(wire.Struct):
    kind: Annotated[Literal["text"], named("text")] = "text"
    effect: EffectCode = Transition.DRAW
    size: FontSize = 16
    style: FontStyle = 0
    color: _Ink = Ink.RED
    speed: Speed = 3
    #: Seconds, or with a scrolling effect the further passes.
    stay: Word = 3
    align: Across = Align.LEFT
    valign: Down = VAlign.TOP
    spacing: Spacing = 0


class ClockStyle(wire.Struct):
    kind: Annotated[Literal["clock"], named("clock")] = "clock"
    size: FontSize = 16
    style: FontStyle = 0
    color: _Ink = Ink.RED
    stay: Word = 3
    calendar: Annotated[Calendar, wire.U8] = Calendar.GREGORIAN
    hours_24: Annotated[bool, wire.Bits(0)] = True
    short_year: Annotated[bool, wire.MoreBits(1)] = False
    multiline: Annotated[bool, wire.MoreBits(2)] = False
    date_style: Annotated[int, wire.MoreBits(3, 3)] = 0
    dial_marks: Annotated[bool, wire.MoreBits(6)] = False
    transparent: Annotated[bool, wire.MoreBits(7)] = False
    parts: Annotated[ClockPart, wire.U8] = ClockPart.HOUR | ClockPart.MINUTE


class Reading(enum.IntEnum):
    CELSIUS, FAHRENHEIT, HUMIDITY = range(3)


class SensorStyle(wire.Struct):
    kind: Annotated[Literal["sensor"], named("sensor")] = "sensor"
    size: FontSize = 16
    style: FontStyle = 0
    color: _Ink = Ink.RED
    stay: Word = 3
    reading: Annotated[Reading, wire.U8, wire.Skip(2)] = Reading.CELSIUS


class PictureStyle(wire.Struct):
    kind: Annotated[Literal["picture"], named("picture")] = "picture"
    effect: EffectCode = Transition.DRAW
    speed: Speed = 3
    stay: Annotated[int, wire.BE16, wire.Skip(3)] = 3


Style = BlankStyle | TextStyle | ClockStyle | SensorStyle | PictureStyle
_STYLE = wire.Switch(
    wire.U8, {0: BlankStyle, 1: TextStyle, 2: ClockStyle, 3: SensorStyle, 4: PictureStyle}
)


class Window(wire.Struct):
    box: Annotated[Box, BOX]
    style: Annotated[Style, _STYLE]


class Defaults(wire.Struct):
    """The look of content that brings none, in a window that is meant for another kind."""

    stay: Word = 3
    speed: Speed = 3
    size: FontSize = 16
    style: FontStyle = 0
    color: _Ink = Ink.RED
    effect: EffectCode = Transition.DRAW
    fit: _Fit = Fit.CENTER
    #: The byte that `ClockStyle` has as six fields.
    clock_format: _Byte = 1
    clock_parts: Annotated[ClockPart, wire.U8] = ClockPart.HOUR | ClockPart.MINUTE
    align: Across = Align.LEFT
    valign: Down = VAlign.TOP
    spacing: Annotated[int, wire.MoreBits(4, 4), wire.Skip(6)] = 0


class DefineTemplate(WindowCommand):
    lead = b"\x81"
    colors: PanelColors
    width: Word
    height: Word
    count: _WindowNumber
    enter: Annotated[bool, wire.Bits(0)] = False
    system_disk: Annotated[bool, wire.MoreBits(1)] = False
    defaults: Defaults = attrs.field(factory=Defaults)
    windows: Annotated[tuple[Window, ...], wire.Repeat(Window)]

    def check(self) -> None:
        if len(self.windows) != self.count:
            raise ValueError(f"{self.count} windows are announced, and {len(self.windows)} follow")


class SetTemplateMode(WindowCommand):
    lead = b"\x82"
    on: Annotated[bool, wire.Bits(0)]
    save: Annotated[bool, wire.MoreBits(4)] = False


class TemplateScreen(wire.Struct):
    colors: PanelColors
    width: Word
    height: Word
    windows: _Byte


class TemplateState(wire.Struct):
    #: These two echo the request.
    with_status: Annotated[bool, wire.Bits(0)] = True
    with_screen: Annotated[bool, wire.MoreBits(1)] = True
    in_mode: Annotated[bool, wire.U8]
    usable: Annotated[bool, wire.Bits(0)]
    screen: Annotated[TemplateScreen | None, wire.Trailing] = None


class QueryTemplate(WindowCommand):
    lead, reply = b"\x83", TemplateState
    with_status: Annotated[bool, wire.Bits(0)] = True
    with_screen: Annotated[bool, wire.MoreBits(1)] = True


#: Some programs, or None for all.
Chosen = Annotated[tuple[int, ...] | None, wire.Maybe(PROGRAM_LIST)]


class DeletePrograms(WindowCommand):
    lead = b"\x84"
    programs: Chosen


class WindowFilled(wire.Struct):
    tag: Tag
    program: _Byte
    window: _Byte
    #: The packets of the command that have yet to arrive.
    missing: _Missing = ()


class FillWindow(WindowCommand):
    """Content for a window of the template, in one program."""

    reply = WindowFilled
    tag: Tag = 0
    program: _ProgramNumber
    window: _WindowNumber


class TextLook(wire.Struct):
    stay: Word
    speed: Speed
    size: FontSize
    style: FontStyle = 0
    color: _Ink
    effect: EffectCode
    align: Across
    valign: Down = VAlign.TOP
    spacing: Annotated[int, wire.MoreBits(4, 4), wire.Skip(1)] = 0


class SetProgramText(FillWindow):
    lead = b"\x85"
    rich: Annotated[bool, wire.Bits(0, 4, high=1)] = False
    own_look: Annotated[bool, wire.MoreBits(4)] = False
    play_now: Annotated[bool, wire.MoreBits(5)] = False
    look: Annotated[TextLook | None, wire.When("own_look", True)] = None
    text: Annotated[bytes | None, wire.Terminated(wire.Bytes()), wire.When("rich", False)] = None
    glyphs: Annotated[tuple[Glyph, ...] | None, FormattedText(), wire.When("rich", True)] = None


class PictureLook(wire.Struct):
    stay: Word
    speed: Speed
    effect: EffectCode
    fit: Annotated[Fit, wire.U8, wire.Skip(3)] = Fit.CENTER


class SetProgramPicture(FillWindow):
    lead = b"\x86"
    format: Annotated[PictureFormat, wire.Bits(0, 4)]
    own_look: Annotated[bool, wire.MoreBits(4)] = False
    play_now: Annotated[bool, wire.MoreBits(5)] = False
    look: Annotated[PictureLook | None, wire.When("own_look", True)] = None
    #: The picture, or the name of its file and a zero.
    image: Annotated[bytes, wire.Bytes()]


class SetProgramClock(FillWindow):
    lead = b"\x87"
    sensor: Annotated[bool, wire.Flag(true=3, false=2, base=wire.Bits(0, 4))] = False
    own_look: Annotated[bool, wire.MoreBits(4)] = False
    #: No source says whether a card wants the style's first byte, so the client sends no look.
    look: Annotated[Style | None, _STYLE, wire.When("own_look", True)] = None


class PlainText(wire.Struct):
    text: CardBytes


class RichText(wire.Struct):
    glyphs: Annotated[tuple[Glyph, ...], FormattedText()]


class Picture(wire.Struct):
    format: Annotated[PictureFormat, wire.U8]
    #: The picture, or the name of its file and a zero.
    image: Annotated[bytes, wire.Bytes()]


Content = PlainText | RichText | Picture


class _Text(wire.Struct):
    content: Annotated[PlainText | RichText, wire.Switch(wire.U8, {0: PlainText, 1: RichText})]


_CONTENT = wire.Adapt(
    wire.Switch(wire.U8, {1: _Text, 4: Picture}),
    lambda found: found.content if isinstance(found, _Text) else found,
    lambda content: content if isinstance(content, Picture) else _Text(content=content),
)


@attrs.frozen
class ProgramWindow:
    box: Box
    style: Style
    #: None for a clock or a sensor.
    content: Content | None = None


class _Entry(Window):
    """Where a window's content lies in the data after the table."""

    offset: Annotated[int, _BE24]
    length: Annotated[int, _BE24]


class _ProgramWindows(wire.Wire):
    _TABLE = wire.Repeat(_Entry, _WINDOW_COUNT)

    def read(self, reader: wire.Reader) -> tuple[ProgramWindow, ...]:
        table = self._TABLE.read(reader)
        data = reader.take(max(entry.offset + entry.length for entry in table))
        parts = (data[entry.offset : entry.offset + entry.length] for entry in table)
        return tuple(
            ProgramWindow(entry.box, entry.style, _CONTENT.read(wire.Reader(raw)) if raw else None)
            for entry, raw in zip(table, parts, strict=True)
        )

    def write(self, out: bytearray, value: Any) -> None:
        if not (isinstance(value, tuple) and all(isinstance(w, ProgramWindow) for w in value)):
            raise ValueError(f"a tuple of ProgramWindows is needed, not {value!r}")
        table, data = [], bytearray()
        for each in value:
            start = len(data)
            if each.content:
                _CONTENT.write(data, each.content)
            offset, length = start if each.content else 0, len(data) - start
            table.append(_Entry(box=each.box, style=each.style, offset=offset, length=length))
        self._TABLE.write(out, table)
        out += data

    def sample(self, random: "Random") -> tuple[ProgramWindow, ...]:
        return tuple(
            ProgramWindow(each.box, each.style, random.choice((None, _CONTENT.sample(random))))
            for each in self._TABLE.sample(random)
        )


class ProgramWritten(wire.Struct):
    tag: Tag
    program: Annotated[int, wire.U8, wire.Skip(1)]
    missing: _Missing = ()


class WriteProgram(WindowCommand):
    """A whole program, with windows of its own."""

    lead, reply = b"\x88", ProgramWritten
    tag: Tag = 0
    program: _ProgramNumber
    play_now: Annotated[bool, wire.Bits(5), wire.Skip(3)] = False
    windows: Annotated[tuple[ProgramWindow, ...], _ProgramWindows()]


class ProgramTag(wire.Struct):
    program: _Byte
    tag: Tag


#: Whether the question is for one program's tag, rather than for the numbers of all.
_Detail = Annotated[bool, wire.Flag(true=2, false=1)]


class ProgramsTold(wire.Struct):
    detail: _Detail
    program: Annotated[int, wire.U8, wire.Skip(4)] = 0
    numbers: Annotated[tuple[int, ...] | None, PROGRAM_LIST, wire.When("detail", False)] = None
    tags: Annotated[
        tuple[ProgramTag, ...] | None, wire.Repeat(ProgramTag, wire.U8), wire.When("detail", True)
    ] = None


class QueryPrograms(WindowCommand):
    lead, reply = b"\x89", ProgramsTold
    detail: _Detail = False
    program: Annotated[int, wire.U8.within(0, PROGRAMS), wire.Skip(4)] = 0
