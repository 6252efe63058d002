"""Hanover's frames, with no I/O: STX, command, address, data, ETX and a sum, all in hex digits."""

import re
from typing import NamedTuple

from signwire import DecodeError, FitError
from signwire.sdk import wire

PICTURE, CLEAR = 0x1, 0xC
ALL_SIGNS = 0
#: Our own limit on a picture's bytes, which is many times what the largest sign needs.
MAX_PICTURE = 4096

_MAX_FRAME = 2 * MAX_PICTURE + 8
_FRAME = re.compile(rb"\x02([0-9A-F])([0-9A-F])([^\x02\x03]*)\x03([0-9A-F]{2})")


class Packet(NamedTuple):
    command: int
    address: int
    data: bytes = b""


class Framer(wire.Framer):
    """The sum follows the end byte, so `wire.Delimited` would cut it off."""

    def __init__(self) -> None:
        self._held = b""

    def feed(self, data: bytes) -> list[bytes]:
        data = self._held + data
        found = list(_FRAME.finditer(data))
        start = data.rfind(b"\x02", found[-1].end() if found else 0)
        self._held = data[start:] if start >= 0 and len(data) - start < _MAX_FRAME else b""
        return [each[0] for each in found]


def _sum(body: bytes) -> bytes:
    return b"%02X" % (-sum(body) % 256)


def encode(packet: Packet) -> bytes:
    body = b"%X%X%b\x03" % packet
    return b"\x02" + body + _sum(body)


def decode(frame: bytes) -> Packet:
    if not (found := _FRAME.fullmatch(frame)):
        raise DecodeError("the frame is not STX, command, address, data, ETX and a sum.")
    if found[4] != (expected := _sum(frame[1:-2])):
        raise DecodeError(f"the sum is {found[4].decode()}, and should be {expected.decode()}.")
    return Packet(int(found[1], 16), int(found[2], 16), found[3])


def picture(address: int, columns: bytes) -> Packet:
    """The columns follow their count, of which only the low byte is sent."""
    if len(columns) > MAX_PICTURE:
        raise FitError(f"a picture of {len(columns)} bytes exceeds the limit of {MAX_PICTURE}.")
    return Packet(PICTURE, address, (bytes([len(columns) % 256]) + columns).hex().upper().encode())


def columns_of(packet: Packet) -> bytes:
    """The reverse of `picture`."""
    try:
        count, *columns = bytes.fromhex(packet.data.decode("ascii"))
    except ValueError:
        raise DecodeError("the picture is empty, or is not in hex digits.") from None
    if count != len(columns) % 256:
        raise DecodeError(f"the picture has {len(columns)} bytes, but its count is {count}.")
    return bytes(columns)
