"""Storing, choosing, listing and deleting the programs in a card's flash."""

from collections.abc import Awaitable, Sequence
from contextlib import suppress

import attrs

from signwire import DecodeError, ProgramInfo, RefusedError, UnsupportedError
from signwire.sdk import Channel, Program, Progress, Stored, parse
from signwire_bx5k import files, stored
from signwire_bx5k.client import Client
from signwire_bx5k.codec.frame import ALL_CARDS
from signwire_bx5k.codec.storage import FileInfo
from signwire_bx5k.files.container import stated_crc
from signwire_bx5k.files.program import Playing
from signwire_bx5k.firmware import Firmware
from signwire_onbon.refusals import Error

_NUMBERS = range(1000)
#: Marks a program whose timetable may still be overridden by a lock.
_DRAFT_PLAYS = 2
_ONLY_THE_LOCK = "the card had this program already, so only the choice of what plays was written"


class Programs:
    """A *lock* has the card play one program alone, and no command reads it back."""

    def __init__(self, channel: Channel, client: Client, firmware: Firmware) -> None:
        self._channel, self._client, self._firmware = channel, client, firmware
        #: The channel's epoch when a lock was last written to flash, and its program, if any.
        self._lock: tuple[int, str | None] | None = None

    async def store(
        self, program: Program, made: stored.Files, progress: Progress | None
    ) -> Stored:
        name, data = made.program.name, made.program.encode()
        count, info = await self._count(), await self._info(name)
        old = await self._read(name) if info and info.size else None
        same = info == FileInfo(name=name, size=len(data), crc=stated_crc(data))
        same &= old in (None, data)  # One text in 65,536 has the CRC of another.
        writes = [] if same and not program.force else [data]
        if made.library and (program.force or not await self._client.has_file(made.library)):
            writes.insert(0, made.library)
        locked = None if program.when else name
        if same and not writes and await self._has_lock(locked, count):
            await self._set_lock(name, alone=not program.when, store=False)
            return Stored(unchanged=True)

        # A program with a timetable is taken as a sign that it is not locked. So where it may be,
        # the final file comes only after the lock has gone, whenever this is interrupted.
        draft = bool(program.when and old and not same and not _is_timed(old))
        if draft:
            playing = made.program.playing.replace(plays=_DRAFT_PLAYS)
            writes[-1] = attrs.evolve(made.program, playing=playing).encode()
        await self._write(writes, progress)
        await self._set_lock(name, alone=not program.when, store=True)
        if draft:
            await self._client.write_file(data)
        if not made.library and (unused := _own_library(program.number or 0, old)):
            await _if_there(self._client.delete_files(unused))
        if info is None:
            return Stored(replaced=bool(count) and count == await self._count())
        return Stored(
            replaced=info.size > 0 and not same, notes=() if writes else (_ONLY_THE_LOCK,)
        )

    async def play(self, number: int | None) -> None:
        if number is not None:
            await self._set_lock(_name(number), alone=True, store=False)
            return
        status = await self._firmware.status()
        if status and status.programs == 0:
            return
        # Unlocking takes the name of a program that exists, and none may be due just now.
        playing = [status.playing] if status and status.playing else []
        for name in (*playing, *map(_name, _NUMBERS if status else _NUMBERS[:100])):
            if await _if_there(self._set_lock(name, alone=False, store=True)):
                return

    async def listed(self) -> Sequence[ProgramInfo]:
        if self._channel.url.options.address == ALL_CARDS:
            await self._client.read_status()  # It says why nobody can be asked.
        if (found := await self._find(await self._count())) is None:
            raise UnsupportedError(
                "the card cannot list its programs: its firmware lacks the command A1 0A."
            )
        return found

    async def delete(self, number: int) -> None:
        name = _name(number)
        status, info = await self._firmware.status(), await self._info(name)
        if info and not info.size:
            raise self._missing(number)
        library = _own_library(number, await self._read(name) if info else None)
        if status and status.playing == name:
            # No source says what a card plays when its lock names a program that has gone.
            await self._set_lock(name, alone=False, store=True)
        self._firmware.doubt_programs()
        if not await _if_there(self._client.delete_files(name)):
            raise self._missing(number)
        if library:
            await _if_there(self._client.delete_files(library))

    def _missing(self, number: int) -> RefusedError:
        error = RefusedError(f"the card has no program {number}.", Error.NO_FILE)
        return error.about(self._channel.label)

    async def _write(self, writes: Sequence[bytes], progress: Progress | None) -> None:
        self._firmware.doubt_programs()
        total, done = sum(map(len, writes)), 0

        def report(part: int, _: int) -> None:
            if progress:
                progress(done + part, total)

        for data in writes:
            await self._client.write_file(data, progress=report)
            done += len(data)

    async def _set_lock(self, name: str, *, alone: bool, store: bool) -> None:
        send = self._client.lock_program if alone else self._client.unlock_program
        if store:
            self._lock = None
        await send(name, store=store)
        if store:
            self._lock = self._channel.epoch, name if alone else None

    async def _has_lock(self, name: str | None, count: int | None) -> bool:
        """Whether the card is known to play this program alone after a power cut, or all."""
        if self._lock and self._lock[0] == self._channel.epoch:
            return self._lock[1] == name
        if name or not count:
            return count == 1
        # `store` locks only a program that has no timetable.
        found = await self._find(count) or ()
        for each in found:
            if not _is_timed(await self._read(_name(each.number))):
                return False
        return bool(found)

    async def _find(self, count: int | None) -> Sequence[ProgramInfo] | None:
        """The first `count` programs. The card has no directory, so each name is asked for."""
        found: list[ProgramInfo] = []
        for number in _NUMBERS:
            if len(found) == count:
                break
            if (info := await self._info(_name(number))) is None:
                return None
            if info.size:
                found.append(ProgramInfo(number=number, size=info.size))
        return found

    async def _count(self) -> int | None:
        status = await self._firmware.status()
        return status.programs if status else None

    async def _info(self, name: str) -> FileInfo | None:
        """A file that is not there has the size 0. None if the card cannot tell."""

        async def ask() -> FileInfo:
            return await self._client.find_file(name) or FileInfo(name=name, size=0, crc=0)

        return await self._firmware.ask("A1 0A", ask)

    async def _read(self, name: str) -> bytes | None:
        return await self._firmware.ask("A1 0B", lambda: self._client.read_file(name))


async def _if_there(request: Awaitable[None]) -> bool:
    """False if the card lacks the file that the request names."""
    try:
        await request
    except RefusedError as error:
        if error.code != Error.NO_FILE:
            raise
        return False
    return True


def _name(number: int) -> str:
    return f"P{parse.named('program', parse.whole(0, _NUMBERS[-1]), number):03}"


def _is_timed(data: bytes | None) -> bool:
    with suppress(DecodeError):
        if data and isinstance(file := files.read(data), files.Program):
            return file.playing != Playing() and file.playing.plays != _DRAFT_PLAYS
    return False


def _own_library(number: int, data: bytes | None) -> str | None:
    """The library that `store` made for this program, if the program's file draws from it."""
    name = stored.library_of(number)
    return name if name and data and b"\\" + name.encode() in data else None
