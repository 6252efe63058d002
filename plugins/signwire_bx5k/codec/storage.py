"""The files in the card's flash: writing, reading, listing fonts, playing and deleting."""

import enum
from typing import Annotated

from signwire.sdk import wire
from signwire_bx5k.codec.frame import ANSWER, NO_ANSWER, Message
from signwire_bx5k.codec.status import FILE_NAME


class Format(Message):
    code = 0xA100
    writes_flash = True


class EraseAllFiles(Message):
    """The manual's "system reset": it erases all but the firmware, and restarts the card."""

    code = 0xA201
    writes_flash = True


class DeleteFiles(Message):
    code = 0xA101
    writes_flash = True

    #: No names at all stand for every program.
    names: Annotated[tuple[str, ...], wire.Repeat(FILE_NAME, wire.U16)]


class StartFile(Message):
    code = 0xA105
    writes_flash = True

    overwrite: Annotated[bool, wire.U8] = True
    name: Annotated[str, FILE_NAME]
    size: Annotated[int, wire.U32]


class WriteBlock(Message):
    code = 0xA106
    writes_flash = True

    name: Annotated[str, FILE_NAME]
    last: Annotated[bool, wire.U8]
    number: Annotated[int, wire.U16]
    length: Annotated[int, wire.U16]
    offset: Annotated[int, wire.U32]
    data: Annotated[bytes, wire.Bytes()]


class BlockWritten(Message):
    code = 0xA106

    #: Where the card wants the next block. It names that with the error FILE_BLOCK too.
    offset: Annotated[int, wire.U32]


class BeginFiles(Message):
    code = 0xA107


class EndFiles(Message):
    code = 0xA108
    writes_flash = True


class ReadFileInfo(Message):
    code = 0xA10A

    name: Annotated[str, wire.Skip(b"\x04\x00"), FILE_NAME]


class FileInfo(Message):
    code = 0xA18A

    # The manual gives the length as 12, though the fields take 10.
    name: Annotated[str, wire.Skip(b"\x0c\x00"), FILE_NAME]
    size: Annotated[int, wire.U32]
    crc: Annotated[int, wire.U16]


class ReadBlock(Message):
    code = 0xA10B

    name: Annotated[str, wire.Skip(b"\x08\x00"), FILE_NAME]
    offset: Annotated[int, wire.U32]


class Block(wire.Struct):
    last: Annotated[bool, wire.U8]
    name: Annotated[str, FILE_NAME]
    offset: Annotated[int, wire.U32]
    data: Annotated[bytes, wire.Bytes()]


class BlockRead(Message):
    code = 0xA18B
    fine = (0, ANSWER, NO_ANSWER)  # The manual describes a request's flag here.

    block: Annotated[Block, wire.Sized(wire.U16, Block)]


class LockProgram(Message):
    code = 0xA304
    writes_flash = True

    #: Whether the choice outlasts a power cut.
    store: Annotated[bool, wire.U8] = False
    locked: Annotated[bool, wire.U8]
    name: Annotated[str, FILE_NAME]


class ActivateFirmware(Message):
    code = 0xA205
    writes_flash = True

    name: Annotated[str, FILE_NAME]


class Charset(enum.IntEnum):
    LATIN = 0
    GB2312 = 1
    GBK = 2


class Language(enum.IntEnum):
    ENGLISH = 0
    CHINESE = 1
    KOREAN = 2
    FRENCH = 3
    GERMAN = 4
    RUSSIAN = 5
    JAPANESE = 6
    VIETNAMESE = 7


class Typeface(enum.IntEnum):
    SONG = 0
    KAI = 1
    HEI = 2
    FANGSONG = 3
    YAHEI = 4


class FontStyle(wire.Struct):
    """What newer font files say of themselves, after a CRC of these fields."""

    #: Quarter turns clockwise.
    rotation: Annotated[int, wire.U8] = 0
    italic: Annotated[bool, wire.U8] = False
    bold: Annotated[bool, wire.U8] = False
    underline: Annotated[bool, wire.U8] = False
    version: Annotated[int, wire.U8] = 1
    language: Annotated[Language | int, wire.Choice(Language, lenient=True)] = Language.ENGLISH
    typeface: Annotated[Typeface | int, wire.Choice(Typeface, wire.U16, lenient=True)] = (
        Typeface.SONG
    )
    glyph_bytes: Annotated[int, wire.U32] = 0
    created: Annotated[bytes, wire.Bytes(8), wire.Skip(b"\x16")] = bytes(8)


class FontSize(wire.Struct):
    chinese: Annotated[bool, wire.U8]
    width: Annotated[int, wire.U8]
    height: Annotated[int, wire.U8]


class ReadFonts(Message):
    code = 0xA209


class Fonts(Message):
    code = 0xA209
    reserved_in_doubt = True

    fonts: Annotated[tuple[FontSize, ...], wire.Repeat(FontSize, wire.U8)]


class FontDetail(wire.Struct):
    # The entry's length comes first. No source says whether it counts itself, so it is not used.
    name: Annotated[str, wire.Skip(b"\x1e"), FILE_NAME]
    width: Annotated[int, wire.U8]
    height: Annotated[int, wire.U8]
    style_crc: Annotated[int, wire.U16]
    style: FontStyle
    charset: Annotated[Charset | int, wire.Choice(Charset, lenient=True)]


class ReadFontDetails(Message):
    code = 0xA211


class FontDetails(Message):
    code = 0xA211
    reserved_in_doubt = True

    fonts: Annotated[tuple[FontDetail, ...], wire.Repeat(FontDetail, wire.U8)]
