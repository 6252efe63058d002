"""A stored clock: a backdrop, and units that the card fills in from tables of glyphs."""

import enum
import itertools
from collections.abc import Sequence
from datetime import timedelta
from typing import Annotated

import attrs

from signwire.sdk import Bitmap, Box, Color, pixels, wire
from signwire_onbon.fields import bcd, from_bcd

_MINUS = 0x80


class UnitKind(enum.IntEnum):
    YEAR = 0
    MONTH = 1
    DAY = 2
    HOUR = 3
    MINUTE = 4
    SECOND = 5
    HALF_OF_DAY = 6
    WEEKDAY = 7
    #: The sixth generation only.
    FIXED = 12


#: The kind and the mode of the unit for each strftime letter.
UNITS = {
    "Y": (UnitKind.YEAR, 0),
    "y": (UnitKind.YEAR, 1),
    "m": (UnitKind.MONTH, 0),
    "b": (UnitKind.MONTH, 1),
    "B": (UnitKind.MONTH, 1),
    "d": (UnitKind.DAY, 0),
    "H": (UnitKind.HOUR, 0),
    "I": (UnitKind.HOUR, 1),
    "M": (UnitKind.MINUTE, 0),
    "S": (UnitKind.SECOND, 0),
    "p": (UnitKind.HALF_OF_DAY, 0),
    "a": (UnitKind.WEEKDAY, 0),
    "A": (UnitKind.WEEKDAY, 0),
    "": (UnitKind.FIXED, 1),
}


def _read_shift(raw: bytes) -> timedelta:
    shift = timedelta(hours=from_bcd(raw[1] & ~_MINUS), minutes=from_bcd(raw[0]))
    return -shift if raw[1] & _MINUS else shift


def _write_shift(shift: timedelta) -> bytes:
    hours, minutes = divmod(abs(shift) // timedelta(minutes=1), 60)
    return bytes([bcd(minutes), bcd(hours) | _MINUS * (shift < timedelta())])


SHIFT = wire.Adapt(wire.Bytes(2), _read_shift, _write_shift)


class UnitPlace(wire.Struct):
    """How a unit's record starts. The corner counts from that of the area."""

    x: Annotated[int, wire.U16]
    y: Annotated[int, wire.U16]
    kind: Annotated[UnitKind, wire.U8, wire.Skip(1)]


class _GlyphHead(wire.Struct):
    row_bytes: Annotated[int, wire.U8]
    width: Annotated[int, wire.U8]
    height: Annotated[int, wire.U8]


_OFFSETS = wire.Repeat(wire.U32, wire.U16)
_TABLE = wire.Sized(wire.U32, wire.Bytes())


@attrs.frozen
class Unit:
    """One field of a clock. Its glyphs are lit where they have red."""

    place: UnitPlace
    color: Color
    mode: int
    glyphs: Sequence[Bitmap]


@attrs.frozen
class ClockArea:
    box: Box
    backdrop: Bitmap
    units: Sequence[Unit]
    #: What it adds to the card's time.
    shift: timedelta = timedelta()


def pack_glyphs(glyphs: Sequence[Bitmap], lit: int) -> bytes:
    """A table of glyphs, after its length. `lit` is the bit for a lit pixel."""
    packed = []
    for glyph in glyphs:
        row_bytes = pixels.plane_size(glyph.width, 1)
        head = _GlyphHead(row_bytes=row_bytes, width=glyph.width, height=glyph.height)
        packed.append(head.encode() + pixels.pack_planes(glyph.image, 1, lit=lit)[0])
    table, out = bytearray(), bytearray()
    _OFFSETS.write(table, list(itertools.accumulate(map(len, packed), initial=0))[:-1])
    _TABLE.write(out, table + b"".join(packed))
    return bytes(out)


def unpack_glyphs(reader: wire.Reader, lit: int) -> tuple[Bitmap, ...]:
    table = wire.Reader(_TABLE.read(reader))
    offsets, packed = _OFFSETS.read(table), table.take(table.left)
    glyphs = []
    for offset in offsets:
        head, rest = _GlyphHead.decode(packed[offset:])
        rows = rest[: head.row_bytes * head.height]
        image = pixels.unpack_planes([rows], 8 * head.row_bytes, head.height, lit=lit)
        glyphs.append(Bitmap.of(image.crop((0, 0, head.width, head.height))))
    return tuple(glyphs)
