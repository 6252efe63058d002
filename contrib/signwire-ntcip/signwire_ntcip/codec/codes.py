"""The checksums, and the codes that name and activate a message."""

import struct
from typing import Annotated, NamedTuple

from fastcrc import crc16

from signwire.sdk import wire

from .enums import ColorScheme, Memory

#: As the minutes of an activation.
FOR_EVER = 0xFFFF


def crc(data: bytes) -> int:
    """CRC-16/X-25 with its bytes swapped, so that big endian is its order on the wire."""
    return int.from_bytes(crc16.ibm_sdlc(data).to_bytes(2, "little"))


def message_crc(multi: bytes, beacon: int = 0, pixel_service: int = 0) -> int:
    return crc(multi + bytes([beacon, pixel_service]))


def graphic_id(
    number: int,
    height: int,
    width: int,
    kind: int,
    pixels: bytes,
    *,
    transparent: int = 0,
    color: bytes = b"",
) -> int:
    """`color` is the transparent one, of one byte or three."""
    return crc(struct.pack(">BHHBB3s", number, height, width, kind, transparent, color) + pixels)


class Graphic(NamedTuple):
    """A picture with no transparent colour."""

    width: int
    height: int
    kind: ColorScheme
    pixels: bytes

    def id(self, number: int) -> int:
        return graphic_id(number, self.height, self.width, self.kind, self.pixels)


class MessageId(wire.Struct):
    memory: Annotated[Memory | int, wire.Choice(Memory, lenient=True)]
    number: Annotated[int, wire.BE16]
    crc: Annotated[int, wire.BE16]


class Activation(wire.Struct):
    minutes: Annotated[int, wire.BE16]
    priority: Annotated[int, wire.U8]
    message: MessageId
    sender: Annotated[str, wire.IPV4] = "0.0.0.0"
