"""The sixth generation's programs: one file for the structure, and one for pixels and glyphs."""

from collections.abc import Sequence
from typing import Annotated

from signwire.sdk import Box, wire
from signwire_bx6e.codec.areas import AreaRecord, BorderRecord, Contents, to_area, to_update
from signwire_onbon.dynamic.codec.areas import BOX, Area, Rule
from signwire_onbon.dynamic.codec.files import FileType, Label, file_name
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.dynamic.codec.programs import PICTURES, ProgramCodec, StoredProgram

#: The transparency of an area that lies over any background.
_OPAQUE = 101
_RESERVED = bytes(8)
#: Offsets count the bytes of the data file from 1.
_FIRST_BYTE = 1
_FIRST_PIECE = 14


class _PictureRecord(wire.Struct):
    box: Annotated[Box, wire.Const(PICTURES), BOX]
    border: Annotated[BorderRecord | None, wire.Maybe(BorderRecord)]
    contents: Contents


class _Reference(wire.Struct):
    offset: Annotated[int, wire.U32]
    length: Annotated[int, wire.U32]


class SixthPrograms(ProgramCodec):
    file_types = (FileType.DATA, FileType.PROGRAM)
    after_turn = wire.Skip(10)
    # No background and no stopwatch, then the transparency.
    after_clock_place = wire.Skip(bytes(11) + bytes([_OPAQUE]) + bytes(15))

    def __init__(self, pixels: PixelFormat) -> None:
        super().__init__(pixels)
        self._written = bytearray()
        #: The data file that is being read, moved so that offsets index it.
        self._data = b""

    def write(self, number: int, program: StoredProgram) -> list[bytes]:
        self._written.clear()
        structure = super().write(number, program)
        label = Label(type=FileType.DATA, name=file_name(FileType.DATA, number))
        return [label.sealed(_RESERVED + self._written), *structure]

    def read(self, files: Sequence[bytes]) -> StoredProgram:
        self._data = bytes(_FIRST_BYTE) + files[0]
        return super().read(files)

    def _write_pictures(self, area: Area) -> bytes:
        update = to_update([area], self._pixels)
        (record,), start = update.areas, self._add(update.pixels).offset
        pages = tuple(page.replace(offset=start + page.offset) for page in record.contents.pages)
        contents = record.contents.replace(transparency=_OPAQUE, pages=pages)
        return _PictureRecord(box=record.box, border=record.border, contents=contents).encode()

    def _read_pictures(self, record: bytes) -> Area:
        found = AreaRecord(rule=Rule(), **vars(_PictureRecord.decode(record)[0]))
        return to_area(found, self._data, self._pixels)

    def _put_piece(self, piece: bytes) -> bytes:
        return self._add(piece).encode()

    def _find_piece(self, record: wire.Reader) -> wire.Reader:
        offset, length = wire.U32.read(record), wire.U32.read(record)
        return wire.Reader(self._data[offset : offset + length])

    def _add(self, piece: bytes) -> _Reference:
        reference = _Reference(offset=_FIRST_PIECE + len(self._written), length=len(piece))
        self._written += piece
        return reference
