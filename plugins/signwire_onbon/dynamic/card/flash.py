"""A virtual card's files, and what the file commands do to them."""

from collections.abc import Callable, Sequence

from signwire import DecodeError, Profile, SignError
from signwire.sdk import wire
from signwire_onbon.dynamic.card.port import Outcome
from signwire_onbon.dynamic.codec import files
from signwire_onbon.dynamic.codec.files import FileEntry, FileType, file_name, program_of
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.dynamic.codec.programs import ProgramCodec, StoredProgram
from signwire_onbon.refusals import Error

SCREEN_FILE = "C000"
_USUAL_BYTES = 4 * 2**20


class Flash:
    """A file takes the place of the old one only when its last block has come."""

    def __init__(
        self,
        profile: Profile,
        codec: type[ProgramCodec],
        pixels: PixelFormat,
        on_write: Callable[[], None],
    ) -> None:
        self._profile, self._codec, self._pixels = profile, codec, pixels
        self._on_write = on_write
        self.capacity = _USUAL_BYTES
        #: By name.
        self.files: dict[str, bytes] = {}
        #: The files outside the file system.
        self.system_files: dict[str, bytes] = {}
        #: The programs whose files are all there and sound, by number.
        self.programs: dict[int, StoredProgram] = {}
        self.restart()

    def restart(self) -> None:
        self._incoming: tuple[files.StartFile, bytearray] | None = None
        self._last_block: files.WriteBlock | None = None
        self._listing: files.OpenDirectory | None = None

    @property
    def free(self) -> int:
        return max(0, self.capacity - sum(map(len, self.files.values())))

    def obey(self, request: wire.Struct) -> Outcome:
        match request:
            case files.BeginBatch() | files.EndBatch():
                return None
            case files.StartFile():
                return self._start(request)
            case files.WriteBlock():
                return self._write(request)
            case files.DeleteFiles():
                return self._delete(request.names or list(self.files))
            case files.OpenFile() | files.ReadBlock():
                return self._read(request)
            case files.OpenDirectory():
                self._listing = request
                return files.DirectoryOpened(files=len(self._entries(request)))
            case files.ReadDirectory():
                return self._list(request.index)
            case files.ReadMemory():
                return files.Memory(total=self.capacity, free=self.free)
        return Error.COMMAND

    def _start(self, request: files.StartFile) -> Error | None:
        self._incoming = self._last_block = None
        if request.type not in self._codec.file_types:
            return Error.FILE_TYPE
        if program_of(request.name, request.type) is None:
            return Error.FILE_NAME
        if request.name in self.files and not request.overwrite:
            return Error.FILE_EXISTS
        if request.length > self.free + len(self.files.get(request.name, b"")):
            return Error.MEMORY
        self._incoming = (request, bytearray())
        return None

    def _write(self, block: files.WriteBlock) -> Error | None:
        if block == self._last_block:
            return None  # Its acknowledgement was lost.
        if self._incoming is None or block.name != self._incoming[0].name:
            return Error.FILE_TRANSFER
        start, data = self._incoming
        if block.offset != len(data) or len(data) + len(block.data) > start.length:
            return Error.FILE_BLOCK
        data += block.data
        if block.last:
            self._incoming = None
            if refusal := self._take(start, bytes(data)):
                return refusal
        self._last_block = block
        return None

    def _take(self, start: files.StartFile, file: bytes) -> Error | None:
        try:
            entry = FileEntry.of(file)
        except DecodeError:
            return Error.FILE_CHECKSUM
        if files.StartFile(**vars(entry), overwrite=start.overwrite) != start:
            return Error.FILE_TRANSFER
        number, after = int(entry.name[1:]), self.files | {entry.name: file}
        if entry.type == FileType.PROGRAM:
            try:
                self._codec(self._pixels).check_outline(file)
            except DecodeError:
                return Error.PARAMETER
        try:
            program = self._program(number, after)
        except SignError:
            # New data need not suit the old program, which is about to be replaced.
            if entry.type == FileType.PROGRAM:
                return Error.SCREEN
            program = None
        self.files[entry.name] = file
        self.programs.pop(number, None)
        if program:
            self.programs[number] = program
        self._on_write()
        return None

    def _program(self, number: int, held: dict[str, bytes]) -> StoredProgram | None:
        names = [file_name(kind, number) for kind in self._codec.file_types]
        if not all(name in held for name in names):
            return None
        program = self._codec(self._pixels).read([held[name] for name in names])
        if not all(a.box.within(self._profile.width, self._profile.height) for a in program.areas):
            raise DecodeError("an area lies outside the screen.")
        return program

    def _delete(self, names: Sequence[str]) -> Error | None:
        if not self.files.keys() >= set(names):
            return Error.NO_FILE
        for name in set(names):
            del self.files[name]
            self.programs.pop(int(name[1:]), None)
        self._on_write()
        return None

    def _read(self, request: files.OpenFile | files.ReadBlock) -> Outcome:
        system = isinstance(request, files.OpenSystemFile | files.ReadSystemBlock)
        name = request.name
        if (file := (self.system_files if system else self.files).get(name)) is None:
            return Error.NO_FILE
        if isinstance(request, files.OpenFile):
            opened = files.SystemFileOpened if system else files.FileOpened
            return opened(name=name, length=len(file), crc=FileEntry.of(file).crc)
        start, end = request.offset, request.offset + files.BLOCK_BYTES
        if start >= len(file):
            return Error.FILE_BLOCK
        block = files.SystemBlock if system else files.Block
        return block(last=end >= len(file), name=name, offset=start, data=file[start:end])

    def _entries(self, listing: files.OpenDirectory) -> list[FileEntry]:
        entries = (FileEntry.of(self.files[name]) for name in sorted(self.files))
        return [entry for entry in entries if listing.type in (entry.type, FileType.ALL)]

    def _list(self, index: int) -> Outcome:
        if self._listing is None:
            return Error.FILE_TRANSFER
        entries = self._entries(self._listing)
        block = tuple(entries[index : index + self._listing.entries_per_block])
        end = index + len(block)
        return files.DirectoryBlock(last=end >= len(entries), next_index=end, entries=block)
