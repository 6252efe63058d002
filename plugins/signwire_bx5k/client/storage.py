"""Files, fonts and programs."""

from __future__ import annotations

from signwire import DecodeError, InputError, RefusedError
from signwire.sdk import Progress, Transfer, destructive
from signwire_bx5k import codec
from signwire_bx5k.client.session import FINAL, Session
from signwire_bx5k.codec.frame import ALL_CARDS
from signwire_bx5k.models import MODELS
from signwire_onbon.refusals import Error, refusal

#: Configuration, scan and firmware, by the first letter of their names.
_SYSTEM_FILES = ("C", "S", "F")
#: A block and the fields before it fit the receive buffer together.
_BLOCK_FIELDS = 32
_LARGEST_FLASH = 4 * 2**20
#: How often a card may ask for a block that it was already sent.
_MOST_SETBACKS = 8
#: Seconds more for a card that erases flash before it answers.
_ERASE_ONE, _ERASE_ALL = 3, 30


def _name(name: str) -> str:
    if not (isinstance(name, str) and len(name) == 4 and name.isascii() and name.isalnum()):
        raise InputError(f"{name!r} is not a file name of four characters, such as P000.")
    return name


def _checked_name(data: bytes, name: str | None) -> str:
    """The name for a file, once it is sure that the card will not throw the file away."""
    from signwire_bx5k import files

    if not isinstance(data, bytes) or not 0 < len(data) <= _LARGEST_FLASH:
        raise InputError(f"a file is 1 to {_LARGEST_FLASH} bytes.")
    if name is not None and files.kind_of(_name(name)) is None:
        return name  # Firmware, whose format is not published.
    try:
        own = files.read(data).name
    except DecodeError as error:
        raise InputError(error.message) from None
    if name not in (None, own):
        raise InputError(f"the file calls itself {own}, so it cannot be written as {name}.")
    return own


class StorageCommands(Session):
    async def write_file(
        self,
        data: bytes,
        *,
        name: str | None = None,
        overwrite: bool = True,
        progress: Progress | None = None,
    ) -> None:
        """Write `data`, which is a program, a font or a picture library.

        It gets the `name` that it holds, unless you give one, and may `overwrite` a file.
        `progress` is told the bytes done and the total.
        """
        if (name := _checked_name(data, name)).startswith(_SYSTEM_FILES):
            raise InputError(f"{name} changes how the card works. Use write_system_file.")
        await self._write(name, data, overwrite, progress)

    @destructive
    async def write_system_file(
        self, data: bytes, *, name: str | None = None, progress: Progress | None = None
    ) -> None:
        """Write `data`: a configuration, a scan configuration, or firmware.

        Firmware needs a `name`, such as F001. `progress` is told the bytes done and the total.
        """
        await self._write(_checked_name(data, name), data, True, progress)

    async def _write(
        self, name: str, data: bytes, overwrite: bool, progress: Progress | None
    ) -> None:
        size = MODELS[self._options.model or "5k1"].buffer - _BLOCK_FIELDS
        at = setbacks = 0
        with Transfer(f"writing {name}", len(data), progress) as transfer:
            async with self._channel.turn(give_way=True):
                await self.start_file(name, len(data), overwrite=overwrite)
                while at < len(data):
                    block = data[at : at + size]
                    last = at + len(block) == len(data)
                    wanted = await self.write_block(name, -(-at // size), at, block, last=last)
                    setbacks += wanted <= at
                    if wanted > len(data) or setbacks > _MOST_SETBACKS:
                        raise RefusedError(
                            f"the card keeps asking for byte {wanted} of {name}.", Error.FILE_BLOCK
                        ).about(self._channel.label)
                    transfer.reached(at := wanted)

    @destructive
    async def start_file(self, name: str, size: int, *, overwrite: bool = True) -> None:
        """Announce a file `name` of `size` bytes, which may `overwrite` one. Its blocks follow."""
        request = codec.storage.StartFile(overwrite=overwrite, name=_name(name), size=size)
        await self._tell(request, patience=_ERASE_ONE)

    @destructive
    async def write_block(
        self, name: str, number: int, offset: int, data: bytes, *, last: bool = False
    ) -> int:
        """Write `data` at `offset` in the file `name`, as the block with this `number`.

        Say whether it is the `last`. The result is the offset at which the card wants the next.
        """
        kind = codec.storage.BlockWritten
        request = codec.storage.WriteBlock(
            name=_name(name), last=last, number=number, length=len(data), offset=offset, data=data
        )
        reply = await self._tell(
            request,
            kind,
            tolerated=(Error.FILE_BLOCK,),
            repeatable=not (last and name.startswith(_SYSTEM_FILES)),
            patience=_ERASE_ONE if last else 0,
        )
        if reply and reply.code == kind.code and (reply.flag or not last):
            return self._read(reply, kind).offset
        if reply and reply.flag:
            raise refusal(reply.flag).about(self._channel.label)
        # After the last block a card may name its start, and some only acknowledge.
        return offset + len(data)

    async def begin_files(self) -> None:
        """Darken the screen while several files are written."""
        await self._tell(codec.storage.BeginFiles())

    async def end_files(self) -> None:
        """Light the screen again after several files."""
        await self._tell(codec.storage.EndFiles())

    async def read_file_info(self, name: str) -> codec.storage.FileInfo:
        """Read the size and CRC of the file `name`."""
        return await self._ask(codec.storage.ReadFileInfo(name=_name(name)), codec.storage.FileInfo)

    async def find_file(self, name: str) -> codec.storage.FileInfo | None:
        """Read the size and CRC of the file `name`, or None if the card has no such file."""
        request, kind = codec.storage.ReadFileInfo(name=_name(name)), codec.storage.FileInfo
        if self._header.destination == ALL_CARDS:
            return await self._ask(request, kind)  # It says why nobody can be asked.
        reply = await self._tell(request, kind, tolerated=(Error.NO_FILE,))
        return None if reply and reply.flag else self._answer(request, reply, kind)

    async def has_file(self, data: bytes) -> bool | None:
        """Tell by size and CRC whether the card has the file `data`. None if it cannot say."""
        from signwire_bx5k.files.container import stated_crc

        name, kind = _checked_name(data, None), codec.storage.FileInfo
        if self._header.destination == ALL_CARDS:
            return None

        async def compare() -> bool | None:
            reply = await self._tell(codec.storage.ReadFileInfo(name=name), kind, tolerated=FINAL)
            if reply and reply.code == kind.code and not reply.flag:
                return self._read(reply, kind) == kind(
                    name=name, size=len(data), crc=stated_crc(data)
                )
            return False if reply and reply.flag == Error.NO_FILE else None

        return await self._channel.optional("A1 0A", compare)

    async def read_file(self, name: str, progress: Progress | None = None) -> bytes:
        """Read the file `name` back. `progress` is told the bytes done and the total."""
        data = bytearray()
        async with self._channel.turn(give_way=True):
            size = (await self.read_file_info(name)).size
            with Transfer(f"reading {name}", size, progress) as transfer:
                while len(data) < min(size, _LARGEST_FLASH):
                    request = codec.storage.ReadBlock(name=name, offset=len(data))
                    block = (await self._ask(request, codec.storage.BlockRead)).block
                    if (block.name, block.offset) != (name, len(data)) or not block.data:
                        raise DecodeError(f"the card did not send {name} from byte {len(data)}.")
                    data += block.data
                    transfer.reached(min(len(data), size))
        return bytes(data[:size])

    @destructive
    async def delete_files(self, *names: str) -> None:
        """Delete the files with these `names`."""
        if not names:
            raise InputError("name at least one file.")
        request = codec.storage.DeleteFiles(names=tuple(map(_name, names)))
        await self._tell(request, repeatable=False, patience=_ERASE_ONE)

    @destructive
    async def delete_programs(self) -> None:
        """Delete every program, and keep the fonts."""
        await self._tell(codec.storage.DeleteFiles(names=()), repeatable=False, patience=_ERASE_ALL)

    @destructive
    async def format(self) -> None:
        """Delete all files, fonts too."""
        await self._tell(codec.storage.Format(), repeatable=False, patience=_ERASE_ALL)

    @destructive
    async def erase_all_files(self) -> None:
        """Erase all but the firmware, fonts too, and restart. The manual calls this a reset."""
        await self._tell(codec.storage.EraseAllFiles(), repeatable=False, patience=_ERASE_ALL)

    @destructive
    async def activate_firmware(self, name: str) -> None:
        """Switch to the firmware that has been written under this `name`."""
        request = codec.storage.ActivateFirmware(name=_name(name))
        await self._tell(request, repeatable=False, patience=_ERASE_ALL)

    async def lock_program(self, name: str, *, store: bool = False) -> None:
        """Play only the program `name`. With `store`, that outlasts a power cut."""
        await self._tell(codec.storage.LockProgram(store=store, locked=True, name=_name(name)))

    async def unlock_program(self, name: str, *, store: bool = False) -> None:
        """Unlock the program `name`, so that all play in turn. `store` makes that last."""
        await self._tell(codec.storage.LockProgram(store=store, locked=False, name=_name(name)))

    async def read_fonts(self) -> tuple[codec.storage.FontSize, ...]:
        """List the sizes of the card's fonts."""
        return (await self._ask(codec.storage.ReadFonts(), codec.storage.Fonts)).fonts

    async def read_font_details(self) -> tuple[codec.storage.FontDetail, ...]:
        """List the card's fonts with their names and styles."""
        return (await self._ask(codec.storage.ReadFontDetails(), codec.storage.FontDetails)).fonts
