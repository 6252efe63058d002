"""A virtual card's file system."""

from typing import TYPE_CHECKING

from signwire import DecodeError
from signwire_bx5k import files
from signwire_bx5k.codec import storage
from signwire_bx5k.codec.frame import Message
from signwire_bx5k.codec.storage import Charset
from signwire_bx5k.files import FontFile, Program, container
from signwire_bx5k.fonts import CHINESE, LATIN, numbered
from signwire_onbon.refusals import Error, refusal

if TYPE_CHECKING:
    from signwire_bx5k.card import Bx5kCard

_CAPACITY = 2 * 2**20
_MOST_PROGRAMS = 32
_FIRMWARE = "F"


class Flash:
    """The fonts that the card starts with have no bytes, and are drawn in stand-in glyphs."""

    def __init__(self, card: "Bx5kCard") -> None:
        self._card = card
        self.data: dict[str, bytes] = {}
        self.files: dict[str, files.File] = {}
        chinese = Charset.GBK if card.profile.encoding == "gbk" else Charset.GB2312
        for name, width, height in numbered(card.profile.fonts):
            charset = chinese if name.startswith(CHINESE) else Charset.LATIN
            self.files[name] = FontFile(
                name=name, width=width, height=height, glyphs=b"", charset=charset
            )
        self.restart()

    def restart(self) -> None:
        self.awaits_files = False
        self._open: storage.StartFile | None = None
        self._received = bytearray()

    def programs(self) -> dict[str, Program]:
        return {
            name: file
            for name, file in sorted(self.files.items())
            if isinstance(file, Program) and name != files.LOGO
        }

    def obey(self, request: Message) -> Message | None:
        match request:
            case storage.StartFile():
                self._start(request)
            case storage.BeginFiles() | storage.EndFiles():
                self.awaits_files = isinstance(request, storage.BeginFiles)
            case storage.ReadFileInfo(name=name):
                data = self._bytes_of(name)
                return storage.FileInfo(name=name, size=len(data), crc=container.stated_crc(data))
            case storage.ReadBlock():
                return self._read(request)
            case storage.DeleteFiles(names=names):
                if not set(names) <= {*self.files, *self.data}:
                    raise refusal(Error.NO_FILE)
                self._delete(*names or self.programs())
            case storage.Format():
                self._delete(*self.files, *self.data)
            case storage.EraseAllFiles():
                self._delete(*self.files)
                self._card.restart()
            case storage.ActivateFirmware(name=name):
                self._bytes_of(name)
                if not name.startswith(_FIRMWARE):
                    raise refusal(Error.FIRMWARE)
                self._card.settings.firmware = name
                self._card.restart()
            case storage.ReadFonts():
                fonts = (font for font in self._fonts() if font.name[0] in (LATIN, CHINESE))
                return storage.Fonts(fonts=tuple(map(_size_of, fonts)))
            case storage.ReadFontDetails():
                return storage.FontDetails(fonts=tuple(map(_details_of, self._fonts())))
        return None

    def write(self, block: storage.WriteBlock) -> tuple[Message, int]:
        received = self._received
        if not self._open or self._open.name != block.name or block.length != len(block.data):
            raise refusal(Error.FILE_TRANSFER)
        if block.length > self._card.model.buffer:
            raise refusal(Error.MEMORY)
        if block.offset != len(received) or len(received) == self._open.size:
            return storage.BlockWritten(offset=len(received)), Error.FILE_BLOCK
        left = self._open.size - len(received) - block.length
        if left < 0 or block.last != (left == 0):
            raise refusal(Error.FILE_TRANSFER)
        received += block.data
        if block.last:
            # A file that is kept stays open, so that a repeat of this block learns of that.
            opened, self._open = self._open, None
            self._keep(block.name, bytes(received))
            self._open = opened
        return storage.BlockWritten(offset=len(received)), Error.NONE

    def _start(self, request: storage.StartFile) -> None:
        name = request.name
        known = files.kind_of(name) or name.startswith(_FIRMWARE)
        if not (known and len(name) == 4 and name.isascii() and name.isalnum()):
            raise refusal(Error.FILE_NAME)
        if not request.overwrite and (name in self.files or name in self.data):
            raise refusal(Error.FILE_EXISTS)
        used = sum(len(data) for other, data in self.data.items() if other != name)
        crowded = name.startswith("P") and len({*self.programs(), name}) > _MOST_PROGRAMS
        if crowded or not 0 < request.size <= _CAPACITY - used:
            raise refusal(Error.MEMORY)
        self._open, self._received = request, bytearray()

    def _keep(self, name: str, data: bytes) -> None:
        card = self._card
        card.flash_writes += 1
        if not container.is_intact(data):
            raise refusal(Error.FILE_CHECKSUM)
        if not name.startswith(_FIRMWARE):
            try:
                file = files.read(data)
            except DecodeError:
                raise refusal(Error.FILE_TYPE) from None
            if file.name != name:
                raise refusal(Error.FILE_NAME)
            if isinstance(file, Program):
                if len(file.areas) > card.model.program_areas:
                    raise refusal(Error.MEMORY)
                for area in file.areas:
                    card.typesetter.check_fields(area)
                card.typesetter.check_apart(file.areas)
                card.player.rewind()
            elif isinstance(file, files.Config | files.Scan):
                card.settings.configure(file)
            self.files[name] = file
        self.data[name] = data

    def _read(self, request: storage.ReadBlock) -> storage.BlockRead:
        data, start = self._bytes_of(request.name), request.offset
        if start >= len(data):
            raise refusal(Error.FILE_BLOCK)
        end = start + self._card.model.buffer
        block = storage.Block(
            last=end >= len(data), name=request.name, offset=start, data=data[start:end]
        )
        return storage.BlockRead(block=block)

    def _bytes_of(self, name: str) -> bytes:
        if name not in self.data:
            raise refusal(Error.NO_FILE)
        return self.data[name]

    def _delete(self, *names: str) -> None:
        self._card.flash_writes += 1
        self._open = None
        for name in names:
            self.files.pop(name, None)
            self.data.pop(name, None)

    def _fonts(self) -> list[FontFile]:
        fonts = [file for _, file in sorted(self.files.items()) if isinstance(file, FontFile)]
        return fonts[:32]  # As many as a reply has room for.


def _size_of(font: FontFile) -> storage.FontSize:
    chinese = font.name.startswith(CHINESE)
    return storage.FontSize(
        chinese=chinese, width=min(font.width, 255), height=min(font.height, 255)
    )


def _details_of(font: FontFile) -> storage.FontDetail:
    size = _size_of(font)
    return storage.FontDetail(
        name=font.name,
        width=size.width,
        height=size.height,
        style_crc=font.style_crc,
        style=font.style or storage.FontStyle(version=0, glyph_bytes=len(font.glyphs)),
        charset=font.charset,
    )
