"""A frame's body: the header, one message after its code and a flag, and a check value."""

import enum
import functools
import struct
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, ClassVar, NamedTuple, TypeVar

from signwire import DecodeError, InputError
from signwire.sdk import wire
from signwire_bx5k.models import ANY_DEVICE
from signwire_onbon.envelope import END, START, crc16, unwrap, wrap

TCP_PORT, UDP_PORT = 5005, 5007
CARDS, HOSTS = range(1, 0x8000), range(0x8000, 0xE000)
#: Every card obeys both. It answers the first, and not the second.
ANY_CARD, ALL_CARDS = 0xFFFE, 0xFFFF
#: A request's flag. A reply has its error code in that place.
ANSWER, NO_ANSWER = 1, 2
BARCODE_LENGTH = 16
#: The largest receive buffer, and the fields that may come before a block of that size.
MOST_DATA = 1024 + 32

_LONGEST_FRAME = 16 * 1024
_WORD = struct.Struct("<H")
_PREFIX = struct.Struct(">HB")
# The other Onbon families share the envelope, and have their version where this one has 00 or FF.
_FAMILY_AT, _FAMILY = 4, (b"\x00", b"\xff")


class Check(enum.IntEnum):
    CRC = 0
    SUM = 1
    NONE = 2


class DisplayMode(enum.IntEnum):
    #: Programs and dynamic areas show side by side.
    NORMAL = 0
    #: Programs show only while there is no dynamic area.
    DYNAMIC = 1


_CHECKS: dict[Check, Callable[[bytes], int]] = {
    Check.CRC: crc16,
    Check.SUM: lambda body: sum(body) & 0xFFFF,
    Check.NONE: lambda body: 0,
}


class Header(wire.Struct):
    destination: Annotated[int, wire.U16] = ANY_CARD
    source: Annotated[int, wire.U16, wire.Skip(3)] = HOSTS[0]
    barcode: Annotated[str | None, wire.Maybe(wire.Str(BARCODE_LENGTH))] = None
    check_mode: Annotated[Check, wire.U8] = Check.CRC
    display_mode: Annotated[DisplayMode, wire.U8] = DisplayMode.NORMAL
    device_type: Annotated[int, wire.U8] = ANY_DEVICE
    version: Annotated[int, wire.U8.within(1, 2)] = 2

    def __hash__(self) -> int:
        return self.destination  # Quick, since every frame looks its header up.


class Message(wire.Struct):
    """A request or a reply. Its `code` is the command group and the command."""

    code: ClassVar[int]
    #: The bytes between the flag and the fields.
    reserved: ClassVar[int] = 2
    #: Whether the manual leaves those out, while the vendor's code expects them.
    reserved_in_doubt: ClassVar[bool] = False
    #: The values of a reply's flag that are no error. A card sends the first.
    fine: ClassVar[tuple[int, ...]] = (0,)
    #: Whether the card may be busy with its flash for a while after it.
    writes_flash: ClassVar[bool] = False


_M = TypeVar("_M", bound=Message)


class Packet(NamedTuple):
    """A frame that has been taken apart, up to its message's fields."""

    header: Header
    code: int
    flag: int
    body: bytes
    #: Whether the header announced another length than the frame has.
    wrong_length: bool = False

    def read(self, kind: type[_M]) -> tuple[_M, bytes]:
        """The message, and the bytes after it."""
        if kind.reserved_in_doubt:
            with suppress(DecodeError):
                message, rest = kind.decode(self.body)
                if not rest:
                    return message, rest
        return kind.decode(self.body[kind.reserved :])


class ChecksumError(DecodeError):
    """A frame of this family whose check value is wrong."""

    def __init__(self, packet: Packet, found: int, expected: int) -> None:
        super().__init__(f"the check value is {found:04X}, and should be {expected:04X}.")
        self.packet = packet


def framer() -> wire.Framer:
    return wire.Delimited(START, END, _LONGEST_FRAME)


_header_bytes = functools.lru_cache(maxsize=256)(Header.encode)


def encode(header: Header, message: Message, flag: int = ANSWER) -> bytes:
    data = _PREFIX.pack(message.code, flag) + bytes(message.reserved) + message.encode()
    if len(data) > _LONGEST_FRAME // 2:
        raise InputError(f"{type(message).__name__}: {len(data)} bytes do not fit a frame.")
    body = _header_bytes(header) + _WORD.pack(len(data)) + data
    return wrap(body + _WORD.pack(_CHECKS[header.check_mode](body)))


def decode(frame: bytes) -> Packet:
    whole = unwrap(frame)
    body = whole[: -_WORD.size]
    if body[_FAMILY_AT : _FAMILY_AT + 1] not in _FAMILY:
        raise DecodeError("this is not a font card's frame.")
    header, rest = Header.decode(body)
    data = rest[_WORD.size :]
    if len(data) < _PREFIX.size:
        raise DecodeError("the frame ends before its command.")
    # One revision of the manual had senders leave the length at zero.
    wrong_length = (length := _WORD.unpack_from(rest)[0]) not in (len(data), 0)
    code, flag = _PREFIX.unpack_from(data)
    packet = Packet(header, code, flag, data[_PREFIX.size :], wrong_length)
    found, expected = _WORD.unpack_from(whole, len(body))[0], _CHECKS[header.check_mode](body)
    if found != expected and header.check_mode is not Check.NONE:
        if wrong_length:
            raise DecodeError(
                f"the header announces {length} bytes of data, and {len(data)} follow."
            )
        raise ChecksumError(packet, found, expected)
    return packet


def spell(code: int) -> str:
    """A code as the manual writes it."""
    return code.to_bytes(2, "big").hex(" ").upper()
