"""The file of a stored program, as far as both generations share it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import date, time
from typing import Annotated, ClassVar

import attrs

from signwire import DecodeError
from signwire.sdk import Box, wire
from signwire_onbon.dynamic.codec import clocks
from signwire_onbon.dynamic.codec.areas import BOX, Area
from signwire_onbon.dynamic.codec.clocks import ClockArea, Unit, UnitPlace
from signwire_onbon.dynamic.codec.files import FileType, Label, contents_of, file_name
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.fields import bcd, from_bcd

MAX_PROGRAM = 999
MOST_PERIODS = 8
EVERY_DAY = frozenset(range(1, 8))
#: What the Java SDKs write for "no end", and for midnight at the end of a period.
LAST_DAY, LAST_SECOND = date(2099, 12, 31), time(23, 59, 59)
#: The types of area that are known. The others have fonts, sensors, backgrounds and stopwatches.
PICTURES, _CLOCK = b"\x00", b"\x02"
_ALL_DAYS = 0xFF
_UNIT_PLACE = wire.Repeat(UnitPlace, 1)
_NO_DATE = b"\xff\xff\x01\x01"


def _read_date(raw: bytes) -> date | None:
    if raw[:2] == _NO_DATE[:2]:
        return None
    year, century, month, day = map(from_bcd, raw)
    return date(100 * century + year, month, day)


def _write_date(day: date | None) -> bytes:
    if day is None:
        return _NO_DATE
    return bytes(map(bcd, (day.year % 100, day.year // 100, day.month, day.day)))


_DATE = wire.Adapt(wire.Bytes(4), _read_date, _write_date)
_TIME = wire.Adapt(
    wire.Bytes(3),
    lambda raw: time(from_bcd(raw[0]), from_bcd(raw[1]), from_bcd(raw[2])),
    lambda at: bytes(map(bcd, (at.hour, at.minute, at.second))),
)
_DAYS = wire.Adapt(
    wire.U8,
    lambda bits: frozenset(day for day in EVERY_DAY if bits >> day & 1),
    lambda days: _ALL_DAYS if days == EVERY_DAY else sum(1 << day for day in days),
)


class Turn(wire.Struct):
    """How long a program plays among others."""

    #: The vendor's C header asks for 1 if the program has periods.
    priority: Annotated[int, wire.Skip(1), wire.U8] = 0
    plays: Annotated[int, wire.U8] = 1
    #: With 0, its pages are played through.
    seconds: Annotated[int, wire.U16] = 0


class PlayPeriod(wire.Struct):
    start: Annotated[time, _TIME]
    end: Annotated[time, _TIME]


class Timetable(wire.Struct):
    #: Monday is 1.
    days: Annotated[frozenset[int], _DAYS] = EVERY_DAY
    first: Annotated[date | None, _DATE] = None
    last: Annotated[date | None, _DATE] = LAST_DAY
    #: None at all stands for the whole day.
    periods: Annotated[
        tuple[PlayPeriod, ...], wire.Repeat(PlayPeriod, wire.U8.within(0, MOST_PERIODS))
    ] = ()


class _Body(wire.Struct):
    timetable: Timetable
    #: The first byte says that the screen has no border, of which no example is known.
    areas: Annotated[
        tuple[bytes, ...],
        wire.Const(b"\x00\x00"),
        wire.Repeat(wire.Sized(wire.U32, wire.Bytes()), wire.U8),
    ]


class _ClockPlace(wire.Struct):
    #: The last byte says that it has no border.
    box: Annotated[Box, wire.Const(_CLOCK), BOX, wire.Const(b"\x00")]


@attrs.frozen
class StoredProgram:
    """A program with its pictures, whichever generation is to get it."""

    #: The rule of an Area means nothing here.
    areas: Sequence[Area | ClockArea]
    timetable: Timetable = Timetable()
    turn: Turn = Turn()


class ProgramCodec(ABC):
    """Writes or reads the files of one program, for one panel.

    A *piece* is a backdrop or a table of glyphs. The generations keep them in different places.
    """

    #: The files of a program, in the order in which they are sent.
    file_types: ClassVar[tuple[FileType, ...]]
    #: What the generation has after the program's turn, and after a clock's place.
    after_turn: ClassVar[wire.Skip] = wire.Skip(0)
    after_clock_place: ClassVar[wire.Skip] = wire.Skip(0)

    def __init__(self, pixels: PixelFormat) -> None:
        self._pixels = pixels

    def write(self, number: int, program: StoredProgram) -> list[bytes]:
        """The files, in the order of `file_types`."""
        records = tuple(
            self._write_pictures(area) if isinstance(area, Area) else self._write_clock(area)
            for area in program.areas
        )
        body = _Body(timetable=program.timetable, areas=records)
        label = Label(type=FileType.PROGRAM, name=file_name(FileType.PROGRAM, number))
        return [label.sealed(program.turn.encode() + self.after_turn.data + body.encode())]

    def read(self, files: Sequence[bytes]) -> StoredProgram:
        """The reverse, without areas of other types. A SignError means that they are unsound."""
        turn, body = self._outline(files[-1])
        try:
            areas = tuple(
                self._read_pictures(each) if each.startswith(PICTURES) else self._read_clock(each)
                for each in body.areas
                if each.startswith((PICTURES, _CLOCK))
            )
        except ValueError as error:
            raise DecodeError(f"an area of the program is unsound: {error}") from None
        return StoredProgram(areas, body.timetable, turn)

    def check_outline(self, file: bytes) -> None:
        """Raise DecodeError unless a program file is sound up to the insides of its areas."""
        self._outline(file)

    @abstractmethod
    def _write_pictures(self, area: Area) -> bytes: ...

    @abstractmethod
    def _read_pictures(self, record: bytes) -> Area: ...

    @abstractmethod
    def _put_piece(self, piece: bytes) -> bytes:
        """What stands for a piece in an area's record."""

    @abstractmethod
    def _find_piece(self, record: wire.Reader) -> wire.Reader:
        """Where to read the piece that comes next in a record."""

    def _outline(self, file: bytes) -> tuple[Turn, _Body]:
        turn, rest = Turn.decode(contents_of(file))
        body, rest = _Body.decode(rest[len(self.after_turn.data) :])
        if rest:
            raise DecodeError(f"the program has {len(rest)} bytes after its last area.")
        return turn, body

    def _write_clock(self, area: ClockArea) -> bytes:
        pixels = self._pixels
        units = bytearray()
        wire.U8.write(units, len(area.units))
        for unit in area.units:
            units += unit.place.encode() + pixels.pack_color(unit.color)
            wire.U8.write(units, unit.mode)
            units += self._put_piece(clocks.pack_glyphs(unit.glyphs, pixels.LIT))
        head = bytearray(_ClockPlace(box=area.box).encode() + self.after_clock_place.data)
        clocks.SHIFT.write(head, area.shift)
        # The backdrop is put last, so that the pieces lie in the Java SDK's order.
        return bytes(head + self._put_piece(pixels.pack(area.backdrop, area.box.x)) + units)

    def _read_clock(self, record: bytes) -> ClockArea:
        place, rest = _ClockPlace.decode(record)
        pixels, box, reader = self._pixels, place.box, wire.Reader(rest)
        self.after_clock_place.read(reader)
        shift = clocks.SHIFT.read(reader)
        backdrop = pixels.unpack(self._find_piece(reader).take(pixels.size(box)), box)
        units = []
        for _ in range(wire.U8.read(reader)):
            (where,) = _UNIT_PLACE.read(reader)
            color, mode = pixels.read_color(reader), wire.U8.read(reader)
            glyphs = clocks.unpack_glyphs(self._find_piece(reader), pixels.LIT)
            units.append(Unit(where, color, mode, glyphs))
        return ClockArea(box, backdrop, tuple(units), shift)
