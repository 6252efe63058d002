"""The commands for the files in a card's flash."""

import contextlib
from collections.abc import Sequence

from signwire import DecodeError, FitError, InputError, RefusedError
from signwire.sdk import Progress, Transfer, destructive, wire
from signwire_onbon.dynamic.client.session import Session
from signwire_onbon.dynamic.codec import files
from signwire_onbon.dynamic.codec.files import BLOCK_BYTES, FileEntry, FileType, Memory

#: The screen's parameters, the scan table and the firmware, by the first letter of their names.
_SYSTEM_FILES = ("C", "S", "F")
#: Seconds more for a command that may erase flash. The Java SDKs wait 7 s for any reply.
_ERASE_SECONDS = 5


class FileCommands:
    session: Session

    async def read_memory(self) -> Memory:
        """Read how many bytes the flash has for files, and how many of them are free."""
        return await self.session.query(files.ReadMemory(), Memory)

    async def read_directory(self, kind: FileType = FileType.PROGRAM) -> tuple[FileEntry, ...]:
        """List the files of one `kind`, or all, with their lengths and CRCs."""
        session, entries = self.session, list[FileEntry]()
        async with session.channel.turn(give_way=True):
            opened = await session.query(files.OpenDirectory(type=kind), files.DirectoryOpened)
            while len(entries) < opened.files:
                request = files.ReadDirectory(index=len(entries))
                block = await session.query(request, files.DirectoryBlock)
                entries += block.entries
                if block.last or not block.entries:
                    break
        return tuple(dict.fromkeys(entries))

    async def read_file(self, name: str, *, progress: Progress | None = None) -> bytes:
        """Read the file `name`, such as P007, or the screen's parameters as C000.

        `progress` is told the bytes done and the total.
        """
        session, data = self.session, bytearray()
        system = _checked(name).startswith(_SYSTEM_FILES)
        opening = files.OpenSystemFile if system else files.OpenFile
        reading = files.ReadSystemBlock if system else files.ReadBlock
        async with session.channel.turn(give_way=True):
            opened = await session.query(opening(name=name), files.FileOpened)
            with Transfer(f"reading {name}", opened.length, progress) as transfer:
                while len(data) < opened.length:
                    block = await session.query(reading(name=name, offset=len(data)), files.Block)
                    if block.offset != len(data) or not block.data:
                        raise DecodeError(
                            f"the card does not send {name} from byte {len(data)}."
                        ).about(session.channel.label)
                    data += block.data[: opened.length - len(data)]
                    transfer.reached(len(data))
        return bytes(data)

    async def write_files(
        self, contents: tuple[bytes, ...], *, progress: Progress | None = None
    ) -> None:
        """Write the `contents` of program files, under their own names, if there is room for all.

        `progress` is told the bytes done and the total.
        """
        session = self.session
        entries = [writable(file, session) for file in contents]
        if not entries:
            raise InputError("there is no file to write.")
        await self._check_room(entries)
        names, total = " and ".join(each.name for each in entries), sum(map(len, contents))
        with Transfer(f"writing {names}", total, progress) as transfer:
            async with session.channel.turn(give_way=True):
                await session.order(files.BeginBatch())
                try:
                    await self._write(entries, contents, transfer)
                except RefusedError:
                    with contextlib.suppress(RefusedError):  # An open batch may halt the screen.
                        await session.order(files.EndBatch())
                    raise
                await session.order(files.EndBatch(), patience=_ERASE_SECONDS)

    @destructive
    async def delete_files(self, names: tuple[str, ...]) -> None:
        """Delete files by their `names`, such as P007."""
        if isinstance(names, str) or not 0 < len(names) <= files.MOST_NAMES:
            raise InputError(f"a list of 1 to {files.MOST_NAMES} names is needed.")
        for name in names:
            if _checked(name).startswith(_SYSTEM_FILES):
                raise InputError(f"the card needs {name} to work, so it is not deleted.")
        await self._delete(names)

    @destructive
    async def delete_all_programs(self) -> None:
        """Delete every stored program."""
        await self._delete(())

    async def _delete(self, names: tuple[str, ...]) -> None:
        request = files.DeleteFiles(names=names)
        await self.session.order(request, repeatable=False, patience=_ERASE_SECONDS)

    async def _write(
        self, entries: Sequence[FileEntry], contents: Sequence[bytes], transfer: Transfer
    ) -> None:
        done = 0
        for entry, file in zip(entries, contents, strict=True):
            await self.session.order(files.StartFile(**vars(entry)), patience=_ERASE_SECONDS)
            for at in range(0, len(file), BLOCK_BYTES):
                data, last = file[at : at + BLOCK_BYTES], at + BLOCK_BYTES >= len(file)
                block = files.WriteBlock(name=entry.name, last=last, offset=at, data=data)
                await self.session.order(block, patience=_ERASE_SECONDS * last)
                transfer.reached(done := done + len(data))

    async def _check_room(self, entries: Sequence[FileEntry]) -> None:
        """A card that cannot tell is left to refuse by itself."""
        session, names = self.session, {entry.name for entry in entries}
        session.need_answers()
        needed = sum(entry.length for entry in entries)
        memory = await session.optional("memory", self.read_memory)
        if memory is None or needed < memory.free:
            return
        room = memory.free
        for kind in session.generation.programs.file_types:
            if (held := await listed(self, kind)) is None:
                return
            room += sum(entry.length for entry in held if entry.name in names)
        if needed >= room:
            raise FitError(
                f"this takes {needed:,} bytes of flash, and the card has room for {room:,}. "
                "Delete a program."
            ).about(session.channel.label)


async def listed(client: FileCommands, kind: FileType) -> tuple[FileEntry, ...] | None:
    """The files of a type, or None if the card does not list them."""
    name = f"the list of {kind.name.lower()} files"
    return await client.session.optional(name, lambda: client.read_directory(kind))


def writable(file: bytes, session: Session) -> FileEntry:
    """The entry for a file, or an InputError if it is not one that is written to this card."""
    if not isinstance(file, bytes):
        raise InputError(f"a file is bytes, not {type(file).__name__}.")
    try:
        entry = FileEntry.of(file)
    except DecodeError as error:
        raise InputError(f"this is no program file: {error.message}") from None
    kinds = session.generation.programs.file_types
    if entry.type not in kinds or files.program_of(entry.name, entry.type) is None:
        like = " and ".join(files.file_name(kind, 7) for kind in kinds)
        raise InputError(
            f"the file is {entry.name!r}, of type {wire.plain(entry.type)}. "
            f"Only the files of programs are written, such as {like}."
        )
    return entry


def _checked(name: str) -> str:
    if not (isinstance(name, str) and len(name) == 4 and name.isascii() and name.isalnum()):
        raise InputError(f"{name!r} is not a file name of four characters, such as P000.")
    return name
