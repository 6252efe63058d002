"""Global zones, which lie over whatever plays, and the timers that they can show."""

import enum
from typing import TYPE_CHECKING, Annotated, Any, Literal

from signwire.sdk import Box, wire
from signwire_cpower.codec.command import WindowCommand
from signwire_cpower.codec.fields import (
    TIMERS,
    ZONES,
    Across,
    Align,
    Down,
    FontSize,
    Ink,
    TimerAction,
    VAlign,
    VariableNumber,
    Word,
    named,
    numbers,
)
from signwire_cpower.codec.playback import Spanning, Values
from signwire_cpower.codec.windows import BOX

if TYPE_CHECKING:
    from random import Random

_Ink = Annotated[Ink, wire.MoreBits(4, 3)]
_Inverted = Annotated[bool, wire.MoreBits(7), wire.Skip(1)]


class Fit(enum.IntEnum):
    CENTER, ZOOM, STRETCH, TILE = range(4)


class TimerFormat(enum.IntEnum):
    MINUTES, MINUTES_AND_HUNDREDTHS, HOURS, HOURS_AND_HUNDREDTHS = range(4)


class TextZone(wire.Struct):
    """Shows the variables from `first` to `last` in turn."""

    kind: Annotated[Literal["text"], named("text")] = "text"
    align: Across = Align.LEFT
    valign: Down = VAlign.TOP
    box: Annotated[Box, BOX]
    first: VariableNumber
    last: VariableNumber
    stay: Word = 3
    size: FontSize = 16
    color: _Ink = Ink.RED
    inverted: _Inverted = False

    def check(self) -> None:
        _check_order(self.first, self.last)


class PictureZone(wire.Struct):
    """Shows in turn the GIF files that the variables from `first` to `last` name."""

    kind: Annotated[Literal["picture"], named("picture")] = "picture"
    fit: Annotated[Fit, wire.U8] = Fit.CENTER
    box: Annotated[Box, BOX]
    first: VariableNumber
    last: VariableNumber
    stay: Annotated[int, wire.BE16, wire.Skip(2)] = 3

    def check(self) -> None:
        _check_order(self.first, self.last)


class HintZone(wire.Struct):
    """Shows the hint texts of some windows, which here count from 1."""

    kind: Annotated[Literal["hint"], named("hint")] = "hint"
    align: Across = Align.LEFT
    valign: Down = VAlign.TOP
    box: Annotated[Box, BOX]
    windows: Annotated[tuple[int, ...], numbers(wire.BE16)]
    stay: Word = 3
    size: FontSize = 16
    color: _Ink = Ink.RED
    inverted: _Inverted = False


class TimerZone(wire.Struct):
    kind: Annotated[Literal["timer"], named("timer")] = "timer"
    align: Across = Align.LEFT
    valign: Down = VAlign.TOP
    box: Annotated[Box, BOX]
    timer: Annotated[int, wire.U8.within(1, TIMERS)]
    format: Annotated[TimerFormat, wire.U8] = TimerFormat.MINUTES
    stay: Word = 3
    size: FontSize = 16
    color: _Ink = Ink.RED
    inverted: _Inverted = False


def _check_order(first: int, last: int) -> None:
    if first > last:
        raise ValueError(f"the first variable, {first}, comes after the last, {last}")


Zone = TextZone | PictureZone | HintZone | TimerZone
_ZONE = wire.Switch(wire.U8, {1: TextZone, 2: PictureZone, 6: HintZone, 7: TimerZone})
_ZONE_NUMBERS = wire.Repeat(wire.U8.within(1, ZONES), wire.U8.within(1, ZONES))


class _NumberedZones(wire.Wire):
    """Pairs of a number and a zone, sent as a count, all numbers, then all zones."""

    def read(self, reader: wire.Reader) -> tuple[tuple[int, Zone], ...]:
        return tuple((number, _ZONE.read(reader)) for number in _ZONE_NUMBERS.read(reader))

    def write(self, out: bytearray, value: Any) -> None:
        try:
            numbered = dict(value)
        except TypeError:
            raise ValueError(f"pairs of a number and a zone are needed, not {value!r}") from None
        if len(numbered) < len(value):
            raise ValueError("a zone's number stands twice")
        _ZONE_NUMBERS.write(out, tuple(numbered))
        wire.Repeat(_ZONE).write(out, tuple(numbered.values()))

    def sample(self, random: "Random") -> tuple[tuple[int, Zone], ...]:
        return tuple((number, _ZONE.sample(random)) for number in _ZONE_NUMBERS.sample(random))


class SetZones(WindowCommand):
    """Replace all global zones."""

    lead = b"\x0c"
    save: Annotated[bool, wire.Bits(0)] = False
    count: Annotated[int, wire.U8.within(0, ZONES)]
    synchronous: Annotated[bool, wire.Bits(0), wire.Skip(1)] = False
    zones: Annotated[tuple[Zone, ...], wire.Repeat(_ZONE)]

    def check(self) -> None:
        if self.count != len(self.zones):
            raise ValueError(f"{self.count} zones are announced, and {len(self.zones)} follow")


class SetTimers(WindowCommand):
    lead = b"\x0e"
    timers: Annotated[tuple[int, ...], numbers(wire.U8)]
    action: Annotated[TimerAction, wire.U8]
    #: To initialise: count down from `seconds`. To reset: take `seconds` as the new start.
    preset: Annotated[bool, wire.Bits(0)] = False
    start: Annotated[bool, wire.MoreBits(1)] = False
    #: The manual calls it the time count, and says no more.
    count: Annotated[int, wire.MoreBits(4, 4)] = 0
    seconds: Annotated[float, wire.Scaled(wire.BE32, 0.001)] = 0


class SetZonesAndVariables(WindowCommand):
    """Set zones by number. They are shown `times` times, or with 0 for good."""

    lead = b"\x0f"
    times: Annotated[int, wire.BE16.within(0, 0x7FFF), wire.Skip(2)] = 0
    save_zones: Annotated[bool, wire.Bits(0)] = False
    clear_zones: Annotated[bool, wire.MoreBits(4)] = False
    zones: Annotated[tuple[tuple[int, Zone], ...], _NumberedZones()]
    save: Annotated[bool, wire.Bits(0)] = False
    clear: Annotated[bool, wire.MoreBits(1)] = False
    span: Spanning = False
    values: Values
