"""The virtual card's files."""

import itertools
from datetime import datetime
from typing import NamedTuple

import attrs

from signwire.sdk import VirtualCard, wire
from signwire_cpower.codec import files
from signwire_cpower.codec.command import Command, Result
from signwire_cpower.codec.fields import Disk, FileKind
from signwire_cpower.codec.frame import checksum

CAPACITY = 2 * 2**20
_HANDLE = 1


class File(NamedTuple):
    name: str
    data: bytes
    modified: datetime

    def entry(self) -> files.FileEntry:
        stem, _, extension = self.name.partition(".")
        return files.FileEntry(
            stem=stem,
            extension=extension,
            checksum=checksum(self.data),
            modified=self.modified,
            size=len(self.data),
        )


@attrs.define
class _Upload:
    start: files.StartUpload
    blocks: dict[int, bytes] = attrs.Factory(dict)
    written: int = 0
    block_size: int | None = None

    @property
    def data(self) -> bytes:
        return b"".join(block for _, block in sorted(self.blocks.items()))


class Disks:
    """Two disks, and one open file at a time. Opening another gives the first up."""

    def __init__(self, card: VirtualCard) -> None:
        self._card = card
        #: By name in lower case.
        self.files: dict[Disk, dict[str, File]] = {disk: {} for disk in Disk}
        self._positions: dict[Disk, dict[str, int]] = {disk: {} for disk in Disk}
        self.firmware: dict[FileKind, bytes] = {}
        self._open: _Upload | wire.Reader | None = None

    def restart(self) -> None:
        self._open = None

    def read(self, name: str) -> bytes:
        """A file's content, or nothing if there is no such file."""
        disk, key = _locate(name)
        return self.files[disk][key].data if key in self.files[disk] else b""

    def obey(self, command: Command, flag: int) -> wire.Struct | None:
        """The reply, or None where the manual gives the card no way to refuse."""
        match command:
            case files.StartUpload():
                return Result(ok=self._start(command))
            case files.Write() | files.QuickWrite():
                return Result(ok=self._write(command))
            case files.EndUpload():
                return Result(ok=self._end(command))
            case files.EndQuickUpload():
                return self._end_quickly(command, flag)
            case files.OpenFile():
                return self._open_for_reading(command)
            case files.Read():
                if not isinstance(self._open, wire.Reader) or command.handle != _HANDLE:
                    return files.Content(block=b"")
                size = min(command.length, self._open.left, files.BLOCK_SIZE)
                return files.Content(block=self._open.take(size))
            case files.CloseFile():
                self._open = None
                return Result(ok=command.handle == _HANDLE)
            case files.ListFiles():
                return self._list(command)
            case files.QueryFile():
                if file := self._directory(command.disk).get(command.position):
                    return files.FileDetails(position=command.position, entry=file.entry())
            case files.QueryFreeSpace():
                return files.FreeSpace(size=self._free(command.disk))
            case files.RemoveFile():
                disk, key = _locate(command.name)
                self._place(disk)
                found = self.files[disk].pop(key, None) is not None
                self._card.flash_writes += found
                return Result(ok=found)
            case files.FormatDisk():
                self.files[command.disk].clear()
                self._card.flash_writes += 1
                return Result()
        return None

    def _free(self, disk: Disk) -> int:
        return CAPACITY - sum(len(file.data) for file in self.files[disk].values())

    def _place(self, disk: Disk) -> dict[str, int]:
        """The position of each file. A removed one leaves a gap, which the next new one fills."""
        held = self.files[disk]
        kept = {key: at for key, at in self._positions[disk].items() if key in held}
        taken = set(kept.values())
        free = (at for at in itertools.count() if at not in taken)
        self._positions[disk] = kept | {key: next(free) for key in held if key not in kept}
        return self._positions[disk]

    def _directory(self, disk: Disk) -> dict[int, File]:
        return {at: self.files[disk][key] for key, at in self._place(disk).items()}

    def _list(self, query: files.ListFiles) -> files.FileList:
        directory = self._directory(query.disk)
        chosen = sorted(at for at in directory if at >= query.position)[: files.ENTRIES_A_REPLY]
        return files.FileList(
            any_files=bool(chosen),
            count=len(chosen),
            position=max(chosen, default=0),
            entries=tuple(directory[at].entry() for at in chosen),
        )

    def _start(self, start: files.StartUpload) -> bool:
        room = min(files.LARGEST_FILE, self._free(Disk.USER) + len(self.read(start.name)))
        sound = files.SHORT_NAME.fullmatch(start.name) and start.size <= room
        self._open = _Upload(start) if sound else None
        return bool(sound)

    def _upload(self, *, quick: bool) -> _Upload | None:
        upload = self._open
        if (
            isinstance(upload, _Upload)
            and isinstance(upload.start, files.StartQuickUpload) == quick
        ):
            return upload
        return None

    def _write(self, write: files.Write | files.QuickWrite) -> bool:
        if not (upload := self._upload(quick=isinstance(write, files.QuickWrite))):
            return False
        if isinstance(write, files.Write):
            if not 0 < len(write.block) <= upload.start.size - upload.written:
                return False
            if len(write.block) > files.BLOCK_SIZE:
                self._card.warn(f"a block of a file has more than {files.BLOCK_SIZE} bytes")
            upload.blocks[len(upload.blocks)] = write.block
            upload.written += len(write.block)
            return True
        size = upload.block_size = upload.block_size or write.block_size
        expected = min(size, upload.start.size - write.number * size)
        if write.block_size != size or not 0 < write.length == expected:
            return False
        upload.blocks[write.number] = write.block
        return True

    def _end(self, end: files.EndUpload) -> bool:
        upload, self._open = self._upload(quick=False), None
        if not upload or upload.written != upload.start.size:
            return False
        if whole := checksum(upload.data) == end.checksum:
            self._keep(upload, FileKind.FILE)
        return whole

    def _end_quickly(self, end: files.EndQuickUpload, flag: int) -> files.BadBlocks | None:
        if not (upload := self._upload(quick=True)) or flag not in list(FileKind):
            return None
        missing = (number for number in range(end.blocks) if number not in upload.blocks)
        if not (bad := tuple(itertools.islice(missing, files.MOST_BAD_BLOCKS))):
            if len(upload.data) != upload.start.size:
                return None
            self._keep(upload, FileKind(flag))
            self._open = None
        return files.BadBlocks(numbers=bad)

    def _keep(self, upload: _Upload, kind: FileKind) -> None:
        start = upload.start
        if kind is FileKind.FILE:
            self.files[Disk.USER][start.name.lower()] = File(
                start.name, upload.data, start.modified
            )
        else:
            self.firmware[kind] = upload.data
        self._card.flash_writes += 1

    def _open_for_reading(self, command: files.OpenFile) -> files.Opened:
        disk, key = _locate(command.name)
        if key not in self.files[disk] or command.disk not in (None, disk):
            return files.Opened(handle=files.NO_HANDLE)
        self._open = wire.Reader(self.files[disk][key].data)
        return files.Opened(handle=_HANDLE, position=self._place(disk)[key])


def _locate(name: str) -> tuple[Disk, str]:
    bare = name.removeprefix(files.SYSTEM_PREFIX)
    return Disk.USER if bare == name else Disk.SYSTEM, bare.lower()
