"""The parts of a dynamic area that lie on the wire alike in both generations."""

import enum
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import attrs

from signwire import FitError, InputError
from signwire.sdk import Bitmap, Box, wire
from signwire_onbon.dynamic.codec.pixels import PixelFormat

if TYPE_CHECKING:
    from random import Random

MAX_AREA_BYTES = 300 * 1024
MAX_TIMEOUT = 0xFFFF
MAX_STAY = 655.35
PATTERN_LENGTH = 32
MAX_BORDER = 8
BOX = wire.Adapt(wire.Repeat(wire.U16, 4), Box._make, tuple)
_ALL_AREAS = 0xFF


class RunMode(enum.IntEnum):
    LOOP = 0
    #: Once through, then rest on the last page.
    STAY = 1
    #: Loop, and vanish if no update comes within the time-out.
    TIME_OUT = 2
    #: Loop, and show the last page as a logo if no update comes within the time-out.
    LOGO = 3
    #: Once through, then vanish.
    ONCE = 4


class PlayMode(enum.IntEnum):
    #: Beside the stored programs that the area is related to.
    TOGETHER = 0
    #: In place of the stored programs.
    ALONE = 1
    #: After the stored program with the highest number. The fifth generation only.
    AFTER = 2


class DisplayMode(enum.IntEnum):
    RANDOM = 0x00
    STILL = 0x01
    INSTANT = 0x02
    SLIDE_LEFT = 0x03
    SCROLL_LEFT = 0x04
    SLIDE_UP = 0x05
    SCROLL_UP = 0x06
    BLINK = 0x07
    SNOW = 0x08
    BUBBLES = 0x09
    OUT_FROM_CENTER = 0x0A
    IN_FROM_SIDES = 0x0B
    CROSS_SIDEWAYS = 0x0C
    CROSS_UPRIGHT = 0x0D
    ROLL_SHUT = 0x0E
    ROLL_OPEN = 0x0F
    STRETCH_LEFT = 0x10
    STRETCH_RIGHT = 0x11
    STRETCH_UP = 0x12
    STRETCH_DOWN = 0x13
    LASER_LEFT = 0x14
    LASER_RIGHT = 0x15
    LASER_UP = 0x16
    LASER_DOWN = 0x17
    CROSS_WIPE_SIDEWAYS = 0x18
    CROSS_WIPE_UPRIGHT = 0x19
    SCATTER_LEFT = 0x1A
    HORIZONTAL_BLINDS = 0x1B
    VERTICAL_BLINDS = 0x1C
    WIPE_LEFT = 0x1D
    WIPE_RIGHT = 0x1E
    WIPE_UP = 0x1F
    WIPE_DOWN = 0x20
    SHUT_SIDEWAYS = 0x21
    OPEN_SIDEWAYS = 0x22
    SHUT_UPRIGHT = 0x23
    OPEN_UPRIGHT = 0x24
    SLIDE_RIGHT = 0x25
    SCROLL_RIGHT = 0x26
    SLIDE_DOWN = 0x27
    SCROLL_DOWN = 0x28


class BorderStyle(enum.IntEnum):
    BLINK = 0
    CLOCKWISE = 1
    ANTICLOCKWISE = 2
    BLINK_CLOCKWISE = 3
    BLINK_ANTICLOCKWISE = 4
    RED_GREEN_BLINK = 5
    RED_GREEN_TURN = 6
    STILL = 7


class Rule(wire.Struct):
    """Which area this is, and when it shows."""

    id: Annotated[int, wire.U8] = 0
    run: Annotated[RunMode, wire.U8] = RunMode.LOOP
    #: Seconds, for the run modes TIME_OUT and LOGO.
    timeout: Annotated[int, wire.U16] = 60
    all_programs: Annotated[bool, wire.U8] = True
    programs: Annotated[tuple[int, ...], wire.Repeat(wire.U16, wire.U16)] = ()
    play: Annotated[PlayMode, wire.U8, wire.Skip(4)] = PlayMode.ALONE


class Transition(wire.Struct):
    """How a page comes and stays."""

    effect: Annotated[DisplayMode, wire.Const(b"\x00"), wire.U8] = DisplayMode.INSTANT
    clear_mode: Annotated[int, wire.U8] = 0
    #: Lower is faster. The vendor's documents disagree on the ends, and all allow 1 to 63.
    speed: Annotated[int, wire.U8.within(0, 65)] = 10
    stay: Annotated[float, wire.Scaled(wire.U16, 0.01)] = 3.0
    repeat: Annotated[int, wire.U8] = 1
    #: The columns that take part in a sideways move. 0 stands for all.
    used: Annotated[int, wire.U16] = 0


class Movement(wire.Struct):
    """How a border moves."""

    style: Annotated[BorderStyle, wire.U8] = BorderStyle.STILL
    speed: Annotated[int, wire.U8] = 1
    step: Annotated[int, wire.U8.within(1, 16)] = 1


class Placed(wire.Struct):
    """How an area's record starts. The box includes any border."""

    rule: Rule
    box: Annotated[Box, wire.Const(b"\x10"), BOX]


class Pattern(wire.Bytes):
    """A border's pixels, which have no length of their own.

    Their size depends on the panel, which a frame does not name. So it is taken to be the one
    after which `rest` ends exactly with the area.
    """

    def __init__(self, row_sizes: Iterable[int], rest: wire.Wire) -> None:
        super().__init__()
        self._row_sizes, self._rest = tuple(row_sizes), rest
        widths = range(1, MAX_BORDER + 1)
        self._sizes = sorted({size * width for size in self._row_sizes for width in widths})

    def read(self, reader: wire.Reader) -> bytes:
        ahead = wire.Reader(reader.data)
        for size in self._sizes:
            ahead.at = reader.at + size
            with suppress(ValueError):
                self._rest.read(ahead)
                if not ahead.left:
                    return reader.take(size)
        raise ValueError("no size of pattern agrees with the rest of the area")

    def sample(self, random: "Random") -> bytes:
        return random.randbytes(random.choice(self._sizes))

    def check(self, pattern: bytes, width: int) -> None:
        if len(pattern) not in (size * width for size in self._row_sizes):
            raise ValueError(f"{len(pattern)} bytes are no pattern for a border of {width} px")


class _Ids(wire.Repeat):
    """Area IDs after their count, or None for all."""

    def __init__(self) -> None:
        super().__init__(wire.U8, wire.U8.within(0, _ALL_AREAS - 1))

    def read(self, reader: wire.Reader) -> Any:
        if wire.U8.read(reader) == _ALL_AREAS:
            return None
        reader.at -= 1
        return super().read(reader)

    def write(self, out: bytearray, value: Any) -> None:
        if value is None:
            out.append(_ALL_AREAS)
        else:
            super().write(out, value)


class DeleteAreas(wire.Struct):
    ids: Annotated[tuple[int, ...] | None, _Ids()] = None


@attrs.frozen
class Page:
    """A picture of the area's size inside any border."""

    picture: Bitmap
    transition: Transition = Transition()

    def on_wire(self, box: Box) -> Transition:
        """The transition, with the area's width for "all columns" as the manuals ask."""
        return self.transition if self.transition.used else self.transition.replace(used=box.width)


@attrs.frozen
class Border:
    """A picture, 32 pixels long and 1 to 8 high, that is repeated round the area's edge."""

    pattern: Bitmap
    movement: Movement = Movement()

    @classmethod
    def unpack(cls, data: bytes, width: int, movement: Movement, pixels: PixelFormat) -> "Border":
        return cls(pixels.unpack(data, Box(0, 0, PATTERN_LENGTH, width)), movement)

    def packed(self, pixels: PixelFormat) -> dict[str, Any]:
        """The fields that a border's record has in both generations."""
        pattern = pixels.pack(self.pattern)
        return {"movement": self.movement, "width": self.pattern.height, "pattern": pattern}


@attrs.frozen
class Area:
    """A dynamic area with its pictures, whichever generation is to get it."""

    box: Box
    pages: Sequence[Page]
    rule: Rule = Rule()
    border: Border | None = None

    @property
    def inside(self) -> Box:
        return inset(self.box, self.border.pattern.height if self.border else 0)

    @property
    def repeatable(self) -> bool:
        """Whether sending it twice does no more than sending it once."""
        return True

    def __attrs_post_init__(self) -> None:
        if self.border:
            length, width = self.border.pattern.width, self.border.pattern.height
            if length != PATTERN_LENGTH or not 1 <= width <= MAX_BORDER:
                raise InputError(
                    f"a border's pattern is {PATTERN_LENGTH} px long and 1 to {MAX_BORDER} high, "
                    f"not {length}x{width}."
                )
        _, _, width, height = self.inside
        if not self.pages:
            raise InputError("an area needs a page.")
        for page in self.pages:
            if (page.picture.width, page.picture.height) != (width, height):
                raise InputError(
                    f"a page of this area is {width}x{height}, "
                    f"not {page.picture.width}x{page.picture.height}."
                )


def inset(box: Box, border: int) -> Box:
    """What a border of this width leaves of a box."""
    if min(box.width, box.height) <= 2 * border:
        raise FitError(f"the area {box} has no room inside a border of {border} px.")
    return Box(box.x + border, box.y + border, box.width - 2 * border, box.height - 2 * border)
