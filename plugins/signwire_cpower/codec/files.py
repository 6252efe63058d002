"""The basic commands for the card's two disks."""

import re
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

from signwire.sdk import wire
from signwire_cpower.codec.command import Command, Result
from signwire_cpower.codec.fields import Disk
from signwire_cpower.codec.times import moment

if TYPE_CHECKING:
    from random import Random

BLOCK_SIZE = 512
#: The SDK's manual writes blocks of this size, which the protocol's manual forbids.
_SDK_BLOCK_SIZE = 1000
LARGEST_FILE = 1536 * 1024
ENTRIES_A_REPLY = 4
MOST_BAD_BLOCKS = 36
NO_HANDLE = 0xFF
#: Put before a name, it chooses the system disk.
SYSTEM_PREFIX = "S:"
#: The card keeps only names of up to eight characters, with an extension of up to three.
SHORT_NAME = re.compile(r"[\w!#$%&'()@^`{}~-]{1,8}(\.[\w!#$%&'()@^`{}~-]{1,3})?", re.ASCII)

_WRITE_BINARY, _READ_BINARY = b"wb", b"rb"
_BLOCK_LENGTH = wire.U16.within(0, BLOCK_SIZE)
_NAME = wire.Terminated(wire.Str())
_Disk = Annotated[Disk, wire.U8]
_Count = Annotated[int, wire.U16]


class _MaybeDisk(wire.Wire):
    """A byte that the manual has and the vendor's library leaves out."""

    _disk = wire.Choice(Disk)

    def read(self, reader: wire.Reader) -> Any:
        absent = reader.data.startswith(_READ_BINARY, reader.at)
        return None if absent else self._disk.read(reader)

    def write(self, out: bytearray, value: Any) -> None:
        if value is not None:
            self._disk.write(out, value)

    def sample(self, random: "Random") -> Any:
        return random.choice([None, *Disk])


class StartUpload(Command):
    code = 0x30
    modified: Annotated[datetime, wire.Const(_WRITE_BINARY), moment("HMSymd-")]
    size: Annotated[int, wire.U32]
    name: Annotated[str, _NAME]


class Write(Command):
    code, repeatable = 0x32, False
    block: Annotated[bytes, wire.Sized(wire.U16.within(0, _SDK_BLOCK_SIZE), wire.Bytes())]


class EndUpload(Command):
    code, repeatable = 0x33, False
    checksum: Annotated[int, wire.U16, wire.Skip(1)]


class StartQuickUpload(StartUpload):
    code = 0x50


class QuickWrite(Command):
    code = 0x51
    length: Annotated[int, _BLOCK_LENGTH]
    number: _Count
    #: The length of every block but the last.
    block_size: Annotated[int, wire.U16.within(1, BLOCK_SIZE)] = BLOCK_SIZE
    block: Annotated[bytes, wire.Bytes()]

    def check(self) -> None:
        if not len(self.block) == self.length <= self.block_size:
            raise ValueError(f"a block of {len(self.block)} bytes does not fit its lengths")


class BadBlocks(wire.Struct):
    """Some of the blocks that the card lacks. None at all means that the file is whole."""

    numbers: Annotated[tuple[int, ...], wire.Repeat(wire.U16, wire.U8.within(0, MOST_BAD_BLOCKS))]


class EndQuickUpload(Command):
    code, reply, repeatable = 0x52, BadBlocks, False
    blocks: _Count


class RemoveFile(Command):
    # A second try would fail for want of the file, and so hide that the first one worked.
    code, repeatable = 0x2C, False
    name: Annotated[str, _NAME]


class FreeSpace(Result):
    ok: Annotated[bool, wire.U8] = True
    size: Annotated[int, wire.U32]


class QueryFreeSpace(Command):
    code, reply = 0x29, FreeSpace
    disk: _Disk


class FormatDisk(Command):
    code, repeatable = 0x26, False
    disk: _Disk


class FileEntry(wire.Struct):
    stem: Annotated[str, wire.Str(32)]
    extension: Annotated[str, wire.Str(12)]
    attributes: _Count = 0
    checksum: Annotated[int, wire.U16, wire.Skip(2)]
    modified: Annotated[datetime | None, moment("SMH-dmyY", optional=True), wire.Skip(2)]
    size: Annotated[int, wire.U32]

    @property
    def name(self) -> str:
        stem, extension = self.stem.strip(), self.extension.strip(" .")
        return f"{stem}.{extension}" if extension and "." not in stem else stem


class FileList(wire.Struct):
    any_files: Annotated[bool, wire.U8]
    count: Annotated[int, wire.U16.within(0, ENTRIES_A_REPLY), wire.Trailing] = 0
    #: That of the last entry. Removed files may leave gaps.
    position: Annotated[int, wire.U16, wire.Trailing] = 0
    entries: Annotated[tuple[FileEntry, ...], wire.Repeat(FileEntry)] = ()

    def check(self) -> None:
        if self.count > len(self.entries):
            raise ValueError(f"{self.count} files are announced, and {len(self.entries)} follow")


class ListFiles(Command):
    code, reply = 0x28, FileList
    position: _Count
    disk: Annotated[Disk, wire.U8, wire.Skip(1)]


class Opened(wire.Struct):
    handle: Annotated[int, wire.U8]
    position: Annotated[int, wire.U16, wire.Trailing] = 0


class OpenFile(Command):
    code, reply = 0x35, Opened
    disk: Annotated[Disk | None, _MaybeDisk()] = None
    name: Annotated[str, wire.Const(_READ_BINARY), wire.Skip(1), _NAME]


class Content(wire.Struct):
    block: Annotated[bytes, wire.Sized(wire.U16, wire.Bytes()), wire.Skip(1)]


class Read(Command):
    code, reply, repeatable = 0x36, Content, False
    length: _Count
    handle: Annotated[int, wire.U8]


class FileDetails(wire.Struct):
    position: _Count
    entry: FileEntry


class QueryFile(Command):
    code, reply = 0x37, FileDetails
    position: _Count
    disk: _Disk


class CloseFile(Command):
    code = 0x38
    handle: Annotated[int, wire.U8]
