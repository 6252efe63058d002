"""Methods for the card's disks, and the transfers that are made of several commands."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Sequence
from datetime import datetime
from typing import cast

from signwire import DecodeError, InputError, RefusedError, SignError, sdk
from signwire.sdk import Progress, Transfer
from signwire_cpower import codec
from signwire_cpower.client.session import Commands
from signwire_cpower.codec.fields import Disk, FileKind
from signwire_cpower.codec.frame import EVERY_CARD, checksum

_FORMAT_PATIENCE = 60
_LAST_POSITION = 0xFFFF


def _closing_time(size: int) -> float:
    """The seconds that the vendor allows a card for writing a file to flash."""
    return (size // 4096 + 1) * 0.2 + 0.1


def _blocks(name: str, data: bytes) -> list[bytes]:
    """A file in blocks, if the card can take it."""
    files = codec.files
    if not (isinstance(name, str) and files.SHORT_NAME.fullmatch(name)):
        raise InputError(
            f"{name!r} is not a name for a file on the card, which has up to eight plain "
            "characters and an extension of up to three."
        )
    if not isinstance(data, bytes | bytearray):
        raise InputError(f"a file's content is bytes, not {type(data).__name__}.")
    if len(data) > files.LARGEST_FILE:
        raise InputError(f"{name} has {len(data)} bytes, and the limit is {files.LARGEST_FILE}.")
    return [data[at : at + files.BLOCK_SIZE] for at in range(0, len(data), files.BLOCK_SIZE)]


class FileCommands(Commands):
    async def upload(
        self,
        name: str,
        data: bytes,
        *,
        modified: datetime | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Write `data` as the file `name`, with a reply for each block and a checksum at the end.

        `modified` is the file's date. `progress` is told the bytes done and the total.
        """
        files, session, blocks = codec.files, self.session, _blocks(name, data)
        start = files.StartUpload(modified=self._stamp(modified), size=len(data), name=name)
        async with session.channel.turn(give_way=True):
            with Transfer(f"the upload of {name}", len(data), progress) as transfer:
                await session.tell(start, what=f"create {name}. Its disk may be full")
                for number, block in enumerate(blocks):
                    await session.tell(files.Write(block=block), what=f"write to {name}")
                    transfer.reached(number * files.BLOCK_SIZE + len(block))
                await session.tell(
                    files.EndUpload(checksum=checksum(data)),
                    what=f"close {name}, which may have reached it damaged",
                    patience=_closing_time(len(data)),
                )

    async def quick_upload(
        self,
        name: str,
        data: bytes,
        *,
        modified: datetime | None = None,
        progress: Progress | None = None,
    ) -> None:
        """As `upload`, but it does not wait for each block, and resends those that the card lacks.

        `name`, `data`, `modified` and `progress` are as there.
        """
        await self._upload_quickly(name, data, FileKind.FILE, modified, progress)

    @sdk.destructive
    async def update_firmware(
        self, name: str, data: bytes, kind: FileKind, *, progress: Progress | None = None
    ) -> None:
        """Replace the card's BIOS or APP, by `kind`, with the file `name` and its `data`.

        The wrong file can leave the card unusable. `progress` is told the bytes done and the total.
        """
        if kind not in (FileKind.BIOS, FileKind.APP) or not data:
            raise InputError("firmware is a bios or an app, and its file is not empty.")
        await self._upload_quickly(name, data, kind, None, progress)

    async def download(
        self,
        name: str,
        *,
        disk: Disk = Disk.USER,
        disk_byte: bool = False,
        progress: Progress | None = None,
    ) -> bytes:
        """Read the file `name` from a `disk`.

        `disk_byte` opens it by the manual, and not as the vendor's code does. `progress` is told
        the bytes done and the total.
        """
        files, session = codec.files, self.session
        path = f"{files.SYSTEM_PREFIX}{name}" if disk == Disk.SYSTEM else name
        async with session.channel.turn(give_way=True):
            opening = files.OpenFile(disk=disk if disk_byte else None, name=path)
            opening.encode()  # A bad name must cost no question.
            opened = await session.require("send files", lambda: session.ask(opening))
            if opened.handle == files.NO_HANDLE:
                raise RefusedError(f"the card failed to open {name}. It may have no such file.")
            close = files.CloseFile(handle=opened.handle)
            try:
                size = (await self.file_details(opened.position, disk=disk)).size
                with Transfer(f"the download of {name}", size, progress) as transfer:
                    data = await self._read(opened.handle, transfer)
            except SignError:
                # The card keeps one file open at a time, and the next try will need that place.
                with contextlib.suppress(SignError):
                    await session.ask(close)
                raise
            await session.ask(close, what=f"close {name}")
        return data

    async def list_files(self, *, disk: Disk = Disk.USER) -> list[codec.files.FileEntry]:
        """The files on a `disk`."""
        entries: dict[str, codec.files.FileEntry] = {}
        session, position, before = self.session, 0, None
        async with session.channel.turn(give_way=True):
            while position <= _LAST_POSITION:
                ask = functools.partial(
                    session.ask, codec.files.ListFiles(position=position, disk=disk)
                )
                part = await (ask() if position else session.require("list its files", ask))
                if not (part.any_files and part.count) or part == before:
                    break
                entries |= {entry.name: entry for entry in part.entries[: part.count]}
                # The count serves a card that tells the position of its first entry, not its last.
                position, before = max(part.position + 1, position + part.count), part
        return list(entries.values())

    async def file_details(self, position: int, *, disk: Disk = Disk.USER) -> codec.files.FileEntry:
        """The file at a `position` on a `disk`. These count from 0, and may have gaps."""
        reply = await self.session.ask(codec.files.QueryFile(position=position, disk=disk))
        return cast("codec.files.FileEntry", reply.entry)

    @sdk.destructive
    async def remove_file(self, name: str) -> None:
        """Delete the file `name`."""
        command = codec.files.RemoveFile(name=name)
        await self.session.tell(command, what=f"remove {name}. It may have no such file")

    async def free_space(self, *, disk: Disk = Disk.USER) -> int:
        """The free bytes on a `disk`."""
        query = codec.files.QueryFreeSpace(disk=disk)
        return int((await self.session.ask(query, what="tell its free space")).size)

    @sdk.destructive
    async def format_disk(self, disk: Disk) -> None:
        """Erase every file on a `disk`: the user's or the system's."""
        command = codec.files.FormatDisk(disk=disk)
        await self.session.tell(command, what="format the disk", patience=_FORMAT_PATIENCE)

    async def _read(self, handle: int, transfer: Transfer) -> bytes:
        data = bytearray()
        while left := transfer.total - len(data):
            read = codec.files.Read(length=min(left, codec.files.BLOCK_SIZE), handle=handle)
            block = (await self.session.ask(read)).block
            if not 0 < len(block) <= read.length:
                raise DecodeError(f"the card sent {len(block)} bytes, not {read.length}.")
            data += block
            transfer.reached(len(data))
        return bytes(data)

    def _stamp(self, modified: datetime | None) -> datetime:
        # A host without a clock, such as a Raspberry Pi, starts in a year that the card lacks.
        now = datetime.now(self.session.channel.url.options.timezone).replace(tzinfo=None)
        return modified or max(now, datetime(2000, 1, 1))

    async def _upload_quickly(
        self,
        name: str,
        data: bytes,
        kind: FileKind,
        modified: datetime | None,
        progress: Progress | None,
    ) -> None:
        files, session, blocks = codec.files, self.session, _blocks(name, data)
        if session.card_id == EVERY_CARD:
            raise InputError("a quick upload needs one card's replies, so it cannot be broadcast.")
        start = files.StartQuickUpload(modified=self._stamp(modified), size=len(data), name=name)
        end = files.EndQuickUpload(blocks=len(blocks))

        async def send(number: int) -> None:
            block = files.QuickWrite(
                length=len(blocks[number]), number=number, block=blocks[number]
            )
            await session.post(block.code, block.data())

        async with session.channel.turn(give_way=True):
            with Transfer(f"the upload of {name}", len(data), progress) as transfer:
                await session.tell(start, what=f"create {name}. Its disk may be full")
                for number, block in enumerate(blocks):
                    await send(number)
                    transfer.reached(number * files.BLOCK_SIZE + len(block))
                tries = dict.fromkeys(range(len(blocks)), 1 + session.channel.url.options.retries)
                patience = _closing_time(len(data))
                while bad := (await session.ask(end, flag=kind, patience=patience)).numbers:
                    _spend(tries, bad)
                    for number in bad:
                        await send(number)


def _spend(tries: dict[int, int], bad: Sequence[int]) -> None:
    """Count a further sending of each block, unless one has had its share."""
    for number in bad:
        if not tries.get(number):
            raise RefusedError(f"the card keeps asking for block {number}. Check the line.")
        tries[number] -= 1
