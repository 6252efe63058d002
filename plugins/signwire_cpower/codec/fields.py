"""The values that several commands share, and their wire types."""

import enum
from typing import Annotated

from signwire import Colors
from signwire.sdk import Color, wire

#: The model of 2011, which is given only the commands and effects of the manual of that year.
OLD_MODEL = "1200"
#: Heights in pixels, by their code. Only zones and clocks are known to take the last.
FONT_SIZES = (8, 12, 16, 24, 32, 40, 48, 56, 64)
#: A stay, in seconds, that keeps content up.
FOR_EVER = 0xFFFF
#: The part of the scale of speeds that clients of real signs use. The scale goes on to 100.
SLOWEST, FASTEST = 9, 1
WINDOWS = ZONES = TIMERS = 8
VARIABLES = PROGRAMS = PLANS = 100
#: The bytes of one variable. A longer value spans those after it.
VARIABLE_SIZE = 32
BAUDS = (115200, 57600, 38400, 19200, 9600, 4800, 2400)
BRIGHTEST = 31
#: A panel's colour code has a bit each for red, green and blue, and these for 256 levels.
SHADED = 0x70
PANEL_COLORS = {Colors.MONO: 0x01, Colors.RG: 0x03, Colors.RGB: 0x07, Colors.FULL: 0x07 | SHADED}


class Transition(enum.IntEnum):
    """The card's effects. The C-Power 1200 has those up to 12."""

    DRAW, OPEN_FROM_LEFT, OPEN_FROM_RIGHT, OPEN_ACROSS, OPEN_UPRIGHT, VERTICAL_BLINDS = range(6)
    MOVE_LEFT, MOVE_RIGHT, MOVE_UP, MOVE_DOWN = range(6, 10)
    SCROLL_UP, SCROLL_LEFT, SCROLL_RIGHT, BLINK, ENDLESS_LEFT, ENDLESS_RIGHT = range(10, 16)
    HORIZONTAL_BLINDS, UNFOLD_CLOCKWISE, UNFOLD_ANTICLOCKWISE = range(16, 19)
    WINDMILL, WINDMILL_ANTICLOCKWISE, RECTANGLE_OUT, RECTANGLE_IN = range(19, 23)
    CORNERS_OUT, CORNERS_IN, CIRCLE_OUT, CIRCLE_IN = range(23, 27)
    UNFOLD_TOP_LEFT, UNFOLD_TOP_RIGHT, UNFOLD_BOTTOM_LEFT, UNFOLD_BOTTOM_RIGHT = range(27, 31)
    UNFOLD_DIAGONAL, UNFOLD_OTHER_DIAGONAL = range(31, 33)
    ENTER_TOP_LEFT, ENTER_TOP_RIGHT, ENTER_BOTTOM_LEFT, ENTER_BOTTOM_RIGHT = range(33, 37)
    ENTER_DIAGONAL, ENTER_OTHER_DIAGONAL, HORIZONTAL_ZEBRA, VERTICAL_ZEBRA = range(37, 41)
    LARGE_MOSAIC, SMALL_MOSAIC, RAYS_UP, RAYS_DOWN, PILE_UP, DROP = range(41, 47)
    MERGE_ACROSS, MERGE_UPRIGHT, SPIN_OUT, SPIN_IN = range(47, 51)
    HORIZONTAL_CHESSBOARD, VERTICAL_CHESSBOARD, ENDLESS_UP, ENDLESS_DOWN = range(51, 55)
    GROW_UP, GROW_DOWN = 57, 58
    GROW_UPRIGHT, FLASH_ACROSS, FLASH_UPRIGHT, SNOW, SCROLL_DOWN = range(60, 65)
    SCROLL_BOTH_WAYS, UNFOLD_UP_AND_DOWN, FAN = range(65, 68)
    HORIZONTAL_BARS, VERTICAL_BARS = 69, 70
    RANDOM = 0xFF


class Align(enum.IntEnum):
    LEFT, CENTER, RIGHT = range(3)


class VAlign(enum.IntEnum):
    TOP, MIDDLE, BOTTOM = range(3)


class Ink(enum.IntEnum):
    """A colour in three bits."""

    BLACK, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE = range(8)


class Disk(enum.IntEnum):
    SYSTEM, USER = range(2)


class Calendar(enum.IntEnum):
    GREGORIAN, LUNAR, SOLAR_TERMS, LUNAR_WITH_SOLAR_TERMS = range(4)


class ClockPart(enum.IntFlag):
    YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, WEEKDAY, HANDS = (1 << bit for bit in range(8))


class TimerAction(enum.IntEnum):
    INITIALIZE, RESET, START, PAUSE, SAVE = range(1, 6)


class FileKind(enum.IntEnum):
    """What a quick upload was. It is sent as the flag of the closing frame."""

    FILE, BIOS, APP = 1, 3, 4


def named(name: str) -> wire.Wire:
    """A field of no bytes, by which JSON and the decoder tell the kinds of a record apart."""
    return wire.Adapt(wire.Bytes(0), lambda nothing: name, lambda kind: b"")


def colors_of(code: int) -> Colors | None:
    """What a panel's colour code stands for. Shades count only on a panel of three colours."""
    known = {each: colors for colors, each in PANEL_COLORS.items()}
    return known.get(code) or known.get(code & ~SHADED)


def one_of(values: tuple[int, ...], base: wire.Int) -> wire.Wire:
    """A value that is sent as its place among `values`."""

    def decode(code: int) -> int:
        if code >= len(values):
            raise ValueError(f"{code} is not a known code")
        return values[code]

    def encode(value: int) -> int:
        if value not in values:
            raise ValueError(f"{value!r} is not one of {', '.join(map(str, values))}")
        return values.index(value)

    return wire.Adapt(base, decode, encode, lambda random: random.choice(values))


def numbers(base: wire.Int) -> wire.Wire:
    """Numbers from 1 up, in order, each as one bit."""
    known = range(1, 8 * base.size + 1)

    def encode(chosen: tuple[int, ...]) -> int:
        if not set(chosen) <= set(known):
            raise ValueError(f"{chosen!r} are not numbers from 1 to {known[-1]}")
        return sum(1 << number - 1 for number in set(chosen))

    return wire.Adapt(base, lambda mask: tuple(n for n in known if mask >> n - 1 & 1), encode)


Word = Annotated[int, wire.BE16]
PanelColors = Annotated[int, wire.U8]
WindowNumber = Annotated[int, wire.U8.within(0, WINDOWS - 1)]
VariableNumber = Annotated[int, wire.U8.within(1, VARIABLES)]
EffectCode = Annotated[Transition, wire.Choice(Transition, lenient=True)]
#: Smaller is faster.
Speed = Annotated[int, wire.U8.within(0, 100)]
#: These three share a byte.
Across = Annotated[Align, wire.Bits(0, 2)]
Down = Annotated[VAlign, wire.MoreBits(2, 2)]
Spacing = Annotated[int, wire.MoreBits(4, 4)]
#: These two share a byte. Style 0 is the default font, and 1 to 7 are further ones on the card.
FontSize = Annotated[int, one_of(FONT_SIZES, wire.Bits(0, 4))]
FontStyle = Annotated[int, wire.MoreBits(4, 3)]
Rgb = Annotated[Color, wire.Adapt(wire.Bytes(3), lambda raw: Color(*raw), bytes)]
#: Text in the encoding of the card's font.
CardBytes = Annotated[bytes, wire.Terminated(wire.Bytes())]
