"""The file commands, and the label and the CRC that every file has."""

import enum
import zlib
from typing import Annotated

from signwire import DecodeError
from signwire.sdk import wire

#: The most file bytes in a block that every model is known to take.
BLOCK_BYTES = 800
MOST_NAMES = 1000
_CRC_BYTES = 4
_ONES = 0xFFFFFFFF
_NAME = wire.Str(4)


class FileType(enum.IntEnum):
    PROGRAM = 0
    SCREEN = 1
    SCAN_TABLE = 2
    PLAY_LIST = 3
    FIRMWARE = 4
    FONT = 5
    LOG = 6
    MESSAGES = 7
    CUSTOM = 8
    #: The pixels and glyphs of a program, in the sixth generation.
    DATA = 9
    SPECIAL_SCREEN = 10
    LOGO = 11
    VOICE = 12
    #: For listing files only.
    ALL = 0xFF


_TYPE = wire.Choice(FileType, lenient=True)
_LETTERS = {FileType.PROGRAM: "P", FileType.DATA: "D"}


class DeleteFiles(wire.Struct):
    #: None at all stands for every program.
    names: Annotated[tuple[str, ...], wire.Repeat(_NAME, wire.U16)]


class StartFile(wire.Struct):
    name: Annotated[str, _NAME]
    type: Annotated[FileType | int, _TYPE]
    length: Annotated[int, wire.U32]
    overwrite: Annotated[bool, wire.U8] = True
    crc: Annotated[bytes, wire.Bytes(_CRC_BYTES)]


class WriteBlock(wire.Struct):
    name: Annotated[str, _NAME]
    last: Annotated[bool, wire.U8]
    offset: Annotated[int, wire.U32]
    data: Annotated[bytes, wire.Bytes()]


class OpenFile(wire.Struct):
    name: Annotated[str, _NAME]


class FileOpened(wire.Struct):
    name: Annotated[str, _NAME]
    length: Annotated[int, wire.U32]
    crc: Annotated[bytes, wire.Bytes(_CRC_BYTES)]


class ReadBlock(wire.Struct):
    name: Annotated[str, _NAME]
    offset: Annotated[int, wire.U32]


class Block(wire.Struct):
    last: Annotated[bool, wire.U8]
    name: Annotated[str, _NAME]
    offset: Annotated[int, wire.U32]
    data: Annotated[bytes, wire.Bytes()]


class OpenSystemFile(OpenFile):
    """For a file outside the file system, such as the screen's parameters."""


class SystemFileOpened(FileOpened):
    pass


class ReadSystemBlock(ReadBlock):
    pass


class SystemBlock(Block):
    pass


class OpenDirectory(wire.Struct):
    type: Annotated[FileType | int, _TYPE]
    entries_per_block: Annotated[int, wire.U8.within(1, 255)] = 32


class DirectoryOpened(wire.Struct):
    files: Annotated[int, wire.U16]


class ReadDirectory(wire.Struct):
    index: Annotated[int, wire.U16]


class FileEntry(wire.Struct):
    name: Annotated[str, _NAME]
    type: Annotated[FileType | int, _TYPE]
    length: Annotated[int, wire.U32]
    crc: Annotated[bytes, wire.Bytes(_CRC_BYTES)]

    @classmethod
    def of(cls, file: bytes) -> "FileEntry":
        """The entry that a card has for a file, or a DecodeError if the file is damaged."""
        body, crc = file[:-_CRC_BYTES], file[-_CRC_BYTES:]
        # The C SDK has zlib's CRC. The Java SDKs start from 0 and leave out the final inversion.
        sums = (zlib.crc32(body), zlib.crc32(body, _ONES) ^ _ONES)
        if int.from_bytes(crc, "little") not in sums:
            raise DecodeError("the file does not end with its CRC.")
        label = Label.decode(body)[0]
        return cls(name=label.name, type=label.type, length=len(file), crc=crc)


class DirectoryBlock(wire.Struct):
    last: Annotated[bool, wire.U8]
    #: That of the first entry which has not been sent.
    next_index: Annotated[int, wire.U16]
    entries: Annotated[tuple[FileEntry, ...], wire.Repeat(FileEntry, wire.U16)]


class BeginBatch(wire.Struct):
    pass


class EndBatch(wire.Struct):
    pass


class ReadMemory(wire.Struct):
    pass


class Memory(wire.Struct):
    """The flash for files, in bytes."""

    total: Annotated[int, wire.U32]
    free: Annotated[int, wire.U32]


class Label(wire.Struct):
    """How a file starts."""

    type: Annotated[FileType | int, _TYPE]
    name: Annotated[str, _NAME]

    def sealed(self, contents: bytes) -> bytes:
        """The whole file."""
        body = self.encode() + contents
        return body + zlib.crc32(body).to_bytes(_CRC_BYTES, "little")


def contents_of(file: bytes) -> bytes:
    """What lies between a file's label and its CRC."""
    return Label.decode(file[:-_CRC_BYTES])[1]


def file_name(kind: FileType, number: int) -> str:
    """The name of one of a program's files."""
    return f"{_LETTERS[kind]}{number:03}"


def program_of(name: str, kind: FileType | int = FileType.PROGRAM) -> int | None:
    """The number of the program that has a file of this name and type."""
    letters = (letter for each, letter in _LETTERS.items() if each == kind)
    numbered = len(name) == 4 and name.isascii() and name[1:].isdigit()
    return int(name[1:]) if numbered and name[0] in letters else None
