"""Reading the playbill and program files of the vendor's editor, as far as they are known.

No manual describes them. The layouts come from files that the vendor's library wrote.
"""

import contextlib
from typing import Annotated, NamedTuple, TypeVar

from signwire import DecodeError
from signwire.sdk import Box, wire
from signwire_cpower.codec import text
from signwire_cpower.codec.fields import FontSize, Rgb

PLAYBILL = "playbill.lpp"

_S = TypeVar("_S", bound=wire.Struct)
_Short = Annotated[int, wire.U16]
_Offset = Annotated[int, wire.U32]
_RECORD_SIZE, _DIRECTORY_ENTRY_SIZE = 16, 8


class _Listing(wire.Struct):
    name: Annotated[str, wire.Str(12), wire.Skip(4)]


class Playbill(wire.Struct):
    count: Annotated[int, wire.Const(b"LL\0\1"), wire.U16]
    width: _Short
    height: _Short
    colors: Annotated[int, wire.U8, wire.Skip(5)]
    programs: Annotated[tuple[_Listing, ...], wire.Repeat(_Listing)]


class _Head(wire.Struct):
    windows: Annotated[int, wire.Const(b"LP\0\1"), wire.U16.within(0, 32), wire.Skip(10)]
    windows_at: _Offset
    items_at: _Offset
    directory_at: _Offset
    data_at: _Offset


class _Window(wire.Struct):
    box: Annotated[Box, wire.Skip(2), wire.Adapt(wire.Repeat(wire.U16, 4), Box._make, tuple)]
    items: _Short
    offset: _Offset


class _TextItem(wire.Struct):
    block: Annotated[int, wire.Const(b"\x03\0"), wire.U16]
    effect: _Short
    speed: _Short
    stay: _Short


class _Block(wire.Struct):
    length: Annotated[int, wire.Int(3), wire.Skip(1)]
    offset: _Offset


class VariableItem(wire.Struct):
    number: Annotated[int, wire.Const(b"\x0f\0\xff\xff\0"), wire.U8]
    size: FontSize
    color: Rgb
    stay: _Short


class TextItem(NamedTuple):
    glyphs: tuple[text.Glyph, ...]
    effect: int
    speed: int
    stay: int


class Window(NamedTuple):
    box: Box
    items: list[TextItem | VariableItem]


def read_playbill(data: bytes) -> list[str]:
    """The names of the program files, in their order."""
    playbill, _ = Playbill.decode(data)
    return [program.name for program in playbill.programs[: playbill.count]]


def read_program(data: bytes) -> list[Window]:
    """The windows of a program, with their texts and variables. Other items are left out."""

    def record(kind: type[_S], at: int, size: int = _RECORD_SIZE) -> _S:
        return kind.decode(data[at : at + size])[0]

    def item(at: int) -> TextItem | VariableItem:
        try:
            return record(VariableItem, at)
        except DecodeError:
            found = record(_TextItem, at)
        entry_at = head.directory_at + found.block * _DIRECTORY_ENTRY_SIZE
        block = record(_Block, entry_at, _DIRECTORY_ENTRY_SIZE)
        start = head.data_at + block.offset
        glyphs = text.unterminated(data[start : start + block.length].removeprefix(text.FORMATTED))
        return TextItem(glyphs, found.effect, found.speed, found.stay)

    head, _ = _Head.decode(data)
    windows = []
    for index in range(head.windows):
        window = record(_Window, head.windows_at + index * _RECORD_SIZE)
        windows.append(Window(window.box, []))
        first = head.items_at + window.offset
        for at in range(first, len(data), _RECORD_SIZE)[: window.items]:
            with contextlib.suppress(DecodeError):
                windows[-1].items.append(item(at))
    return windows
