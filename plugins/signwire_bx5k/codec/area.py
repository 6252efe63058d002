"""The area record, which live updates and program files share."""

import enum
import struct
from typing import TYPE_CHECKING, Annotated

import attrs

from signwire.sdk import Box, wire

if TYPE_CHECKING:
    from random import Random

#: The pixels in a unit of x and width.
COLUMN = 8
SLOWEST, FASTEST = 0x18, 0
#: The id of a program's areas.
NO_ID = 0xFF

_IN_PIXELS = 0x8000
_PLACE = struct.Struct("<4H")


@attrs.frozen
class Place:
    """A rectangle in pixels. Unless it is sent `in_pixels` (6K), x and width go in units of 8."""

    x: int
    y: int
    width: int
    height: int
    in_pixels: bool = False

    @property
    def box(self) -> Box:
        return Box(self.x, self.y, self.width, self.height)


def _read_place(raw: bytes) -> Place:
    x, y, width, height = _PLACE.unpack(raw)
    left, across = (n - _IN_PIXELS if n & _IN_PIXELS else n * COLUMN for n in (x, width))
    return Place(left, y, across, height, bool((x | width) & _IN_PIXELS))


def _write_place(place: Place) -> bytes:
    x, y, width, height = place.x, place.y, place.width, place.height
    if not all(isinstance(n, int) and 0 <= n < _IN_PIXELS for n in (x, y, width, height)):
        raise ValueError(f"x, y, width and height are whole numbers below {_IN_PIXELS}")
    if place.in_pixels:
        return _PLACE.pack(x | _IN_PIXELS, y, width | _IN_PIXELS, height)
    if x % COLUMN or width % COLUMN:
        raise ValueError(f"x and width must be multiples of {COLUMN}, not {x} and {width}")
    return _PLACE.pack(x // COLUMN, y, width // COLUMN, height)


def _any_place(random: "Random") -> Place:
    x, y, width, height = (COLUMN * random.randrange(12) for _ in range(4))
    return Place(x, y, width, height, random.random() < 0.5)


def _write_speed(speed: int) -> int:
    wire.U8.within(FASTEST, SLOWEST).write(bytearray(), speed)
    return speed


# Some senders go past the slowest speed, so any is read.
_SPEED = wire.Adapt(wire.U8, int, _write_speed, lambda random: random.randint(FASTEST, SLOWEST))
PLACE = wire.Adapt(wire.Bytes(_PLACE.size), _read_place, _write_place, _any_place)
SINGLE_LINE, WRAP = wire.Flag(true=1, false=2), wire.Flag(true=2, false=1)
LONG_TEXT = wire.Sized(wire.U32, wire.Bytes())


class RunMode(enum.IntEnum):
    """What follows the last page. The manuals stop at TIME_OUT; the vendor's code has the rest."""

    LOOP = 0
    STAY = 1
    TIME_OUT = 2
    LOGO_AT_TIME_OUT = 3
    ONCE = 4
    COUNT = 5


class Entry(enum.IntEnum):
    """How a page comes in. With no stay, a move is a scroll."""

    STATIC = 1
    QUICK = 2
    LEFT = 3
    RIGHT = 4
    UP = 5
    DOWN = 6


class Align(enum.IntEnum):
    LEFT = 0
    RIGHT = 1
    CENTER = 2


class VAlign(enum.IntEnum):
    TOP = 0
    BOTTOM = 1
    MIDDLE = 2


class Sound(enum.IntEnum):
    NONE = 0
    SHOWN_TEXT = 1
    OWN_TEXT = 2


class Direction(enum.IntEnum):
    ROWS_FROM_LEFT = 0
    ROWS_FROM_RIGHT = 1
    COLUMNS_FROM_LEFT = 2
    COLUMNS_FROM_RIGHT = 3


class Voice(wire.Struct):
    speaker: Annotated[int, wire.Bits(0, 4, high=5)] = 0
    repeats: Annotated[int, wire.MoreBits(4, 4)] = 0
    volume: Annotated[int, wire.U8.within(0, 10)] = 5
    speed: Annotated[int, wire.U8.within(0, 10)] = 5


class Typesetting(wire.Struct):
    """What only new firmware takes. None is not sent."""

    direction: Annotated[Direction | None, wire.U8, wire.Trailing] = None
    letter_spacing: Annotated[int | None, wire.U8, wire.Trailing] = None

    def check(self) -> None:
        if self.direction is None and self.letter_spacing is not None:
            raise ValueError("letter_spacing needs a direction")


class TextArea(wire.Struct):
    """A rectangle of text. `markup.encode` makes the bytes of `text` and `spoken`."""

    place: Annotated[Place, wire.Skip(1), PLACE]
    id: Annotated[int, wire.U8] = NO_ID
    line_spacing: Annotated[int, wire.U8] = 0
    run_mode: Annotated[RunMode, wire.U8] = RunMode.LOOP
    #: Seconds, or with RunMode.COUNT a number of plays.
    timeout: Annotated[int, wire.U16] = 0
    sound: Annotated[Sound, wire.U8] = Sound.NONE
    voice: Annotated[Voice | None, wire.When("sound", Sound.SHOWN_TEXT, Sound.OWN_TEXT)] = None
    spoken: Annotated[bytes | None, LONG_TEXT, wire.When("sound", Sound.OWN_TEXT)] = None
    typesetting: Annotated[Typesetting, wire.Sized(wire.U8, Typesetting)] = Typesetting()
    # The 5K has a reserved byte in place of these two.
    align: Annotated[Align, wire.Bits(0, 2)] = Align.LEFT
    valign: Annotated[VAlign, wire.MoreBits(2, 2)] = VAlign.TOP
    single_line: Annotated[bool, SINGLE_LINE] = False
    wrap: Annotated[bool, WRAP] = False
    # Some senders use 0 for static text.
    entry: Annotated[Entry | int, wire.Choice(Entry, lenient=True), wire.Skip(1)] = Entry.STATIC
    speed: Annotated[int, _SPEED] = FASTEST
    #: Seconds.
    stay: Annotated[float, wire.Scaled(wire.U8, 0.5)] = 0
    text: Annotated[bytes, LONG_TEXT]

    def check(self) -> None:
        if self.spoken is not None and self.sound != Sound.OWN_TEXT:
            raise ValueError("spoken text needs the sound mode OWN_TEXT")


#: The bytes of a record besides its text, when it has neither sound nor typesetting.
FIXED_BYTES = 27
