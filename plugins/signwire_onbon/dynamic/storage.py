"""Storing programs, and having the card play them, with as few writes to flash as can be."""

import contextlib
from collections.abc import Sequence

from signwire import FileInfo, FitError, InputError, Profile, ProgramInfo, RefusedError
from signwire.sdk import Program, Progress, Stored
from signwire_onbon.dynamic.client import DynamicClient
from signwire_onbon.dynamic.client.files import listed, writable
from signwire_onbon.dynamic.codec import files
from signwire_onbon.dynamic.codec.files import FileEntry, FileType, file_name, program_of
from signwire_onbon.dynamic.codec.general import program_name
from signwire_onbon.dynamic.codec.programs import MAX_PROGRAM
from signwire_onbon.dynamic.codec.reports import Status
from signwire_onbon.dynamic.programs import program_for
from signwire_onbon.refusals import Error


class Storage:
    """One card's flash, for its Display."""

    def __init__(self, client: DynamicClient) -> None:
        self._client, self._session = client, client.session
        self._codec = self._session.generation.programs
        #: Whether the card's lock is known to differ from the one that it has after a power cut.
        self._lock_in_ram = False
        #: The programs whose transfer broke off, perhaps only before the end of its batch.
        self._unfinished: set[int] = set()

    async def store(self, program: Program, profile: Profile, progress: Progress | None) -> Stored:
        session, number = self._session, program.number or 0
        _check_number(number)
        stored = program_for(program, fixed_units=session.options.FIXED_UNITS)
        async with session.needing("store a program"):
            new = self._codec(session.pixel_format(profile)).write(number, stored)
            held = {entry.name: entry for entry in await self._entries() or ()}
            same = [await self._has(file, held) for file in new]
            if writes := program.force or not all(same) or number in self._unfinished:
                # The program's own file comes last, and always: the card may go by its arrival.
                start = 0 if program.force else [*same[:-1], False].index(False)
                self._unfinished.add(number)
                await self._client.write_files(tuple(new[start:]), progress=progress)
                self._unfinished.remove(number)
            await self._client.delete_areas()
            writes |= await self._keep_playing(number, alone=not program.when, new=writes)
        return Stored(unchanged=not writes, replaced=program_name(number) in held and not all(same))

    async def play(self, number: int | None) -> None:
        client, session = self._client, self._session
        if number is not None:
            await session.require("lock a program", lambda: client.lock_program(number))
            self._lock_in_ram = True
            return
        # The lock of a stored program is in flash, and would come back after a power cut.
        status = None if session.broadcast else await self._status()
        keep = bool(status and status.program_locked)
        await session.require("unlock a program", lambda: client.unlock_program(keep=keep))
        self._lock_in_ram &= not keep

    async def list_programs(self) -> list[ProgramInfo]:
        async with self._session.needing("list its programs"):
            entries = await self._all_entries()
        sizes = {entry.name: entry.length for entry in entries}
        numbers = (number for name in sizes if (number := program_of(name)) is not None)
        return [
            ProgramInfo(number, sum(sizes.get(name, 0) for name in self._names(number)))
            for number in numbers
        ]

    async def delete_program(self, number: int) -> None:
        _check_number(number)
        client, names = self._client, self._names(number)
        async with self._session.needing("delete a program"):
            if (entries := await self._entries()) is not None:
                names = [name for name in names if name in {entry.name for entry in entries}]
            if not names:
                error = RefusedError(f"the card has no program {number}.", Error.NO_FILE)
                raise error.about(self._session.channel.label)
            status = await self._status()
            if status and status.program_locked and status.program == program_name(number):
                await client.unlock_program(program=number, keep=True)
            await client.delete_files(tuple(reversed(names)))

    async def list_files(self) -> list[FileInfo]:
        async with self._session.needing("list its files"):
            # No SDK was seen to ask for all types at once.
            entries = await listed(self._client, FileType.ALL) or await self._all_entries()
        return [FileInfo(entry.name, entry.length) for entry in entries]

    async def upload(self, name: str, data: bytes, progress: Progress | None) -> None:
        if (own := writable(data, self._session).name) != name:
            raise InputError(f"the file calls itself {own}, so it cannot be written as {name}.")
        async with self._session.needing("write a file"):
            await self._client.write_files((data,), progress=progress)

    def _names(self, number: int) -> list[str]:
        return [file_name(kind, number) for kind in self._codec.file_types]

    async def _entries(self) -> Sequence[FileEntry] | None:
        """The files of all programs, or None if the card does not list them."""
        found: list[FileEntry] = []
        for kind in reversed(self._codec.file_types):
            entries = await listed(self._client, kind)
            if entries is None and kind is FileType.PROGRAM:
                return None
            found += entries or ()
        return found

    async def _all_entries(self) -> Sequence[FileEntry]:
        """The same, or the card's own error."""
        entries = await self._entries()
        return await self._client.read_directory() if entries is None else entries

    async def _has(self, file: bytes, held: dict[str, FileEntry]) -> bool:
        """An entry may date from the start of a transfer that broke off, so the end is read."""
        session, entry = self._session, FileEntry.of(file)
        if held.get(entry.name) != entry:
            return False
        offset = len(file) - len(entry.crc)

        async def read_end() -> bytes:
            with contextlib.suppress(RefusedError):
                await session.query(files.OpenFile(name=entry.name), files.FileOpened)
                request = files.ReadBlock(name=entry.name, offset=offset)
                return (await session.query(request, files.Block)).data
            return b""

        return (await session.optional("reading a file", read_end) or b"").startswith(entry.crc)

    async def _keep_playing(self, number: int, *, alone: bool, new: bool) -> bool:
        """Have the card play one program, or all, for good. Tell whether that took a write."""
        status = None if self._lock_in_ram or (new and alone) else await self._status()
        wanted = program_name(number) if alone else None
        if status and (status.program if status.program_locked else None) == wanted:
            return False
        if alone:
            await self._client.lock_program(number, keep=True)
        else:
            await self._client.unlock_program(program=number, keep=True)
        self._lock_in_ram = False
        return True

    async def _status(self) -> Status | None:
        return await self._session.optional("status", self._client.read_status)


def _check_number(number: int) -> None:
    if number > MAX_PROGRAM:
        raise FitError(f"the card numbers its programs from 0 to {MAX_PROGRAM}, not {number}.")
