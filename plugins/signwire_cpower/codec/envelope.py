"""Command 7B, which carries a window command in numbered packets."""

import enum
import struct
from typing import NamedTuple

from signwire import DecodeError, InputError
from signwire_cpower.codec.frame import Frame

CODE = 0x7B
#: No manual states the card's limit. The vendor's library cuts here.
PACKET_SIZE = 512
LONGEST_MESSAGE = 256 * PACKET_SIZE

_HEAD = struct.Struct("<HBB")


class ReturnCode(enum.IntEnum):
    """The flag of a reply. Those from 0x11 up are documented only for program templates.

    Those commands also answer 0x01 if the card has no template.
    """

    DONE = 0x00
    BAD_CHECKSUM = 0x01
    PACKET_OUT_OF_ORDER = 0x02
    NO_SUCH_PROGRAM = 0x11
    NO_SUCH_WINDOW = 0x12
    OUTSIDE_THE_SCREEN = 0x13
    NOT_IN_TEMPLATE_MODE = 0x80


class Packet(NamedTuple):
    payload: bytes
    number: int = 0
    last: int = 0

    def encode(self) -> bytes:
        return _HEAD.pack(len(self.payload), self.number, self.last) + self.payload

    @classmethod
    def decode(cls, data: bytes, *, any_length: bool = False) -> "Packet":
        if len(data) < _HEAD.size:
            raise DecodeError("the packet is shorter than its header.")
        size, number, last = _HEAD.unpack_from(data)
        if size != len(data) - _HEAD.size and not any_length:
            raise DecodeError(f"the packet claims {size} bytes and has {len(data) - _HEAD.size}.")
        if number > last:
            raise DecodeError(f"packet {number} comes after the last, which is {last}.")
        return cls(data[_HEAD.size :], number, last)


def split(message: bytes) -> list[Packet]:
    """A message in plain slices, which may end inside a character."""
    if len(message) <= PACKET_SIZE:
        return [Packet(message)]
    if len(message) > LONGEST_MESSAGE:
        raise InputError(
            f"the command has {len(message)} bytes, and the limit is {LONGEST_MESSAGE}."
        )
    starts = range(0, len(message), PACKET_SIZE)
    return [
        Packet(message[start : start + PACKET_SIZE], number, len(starts) - 1)
        for number, start in enumerate(starts)
    ]


def is_old_reply(frame: Frame, packet: Packet) -> bool:
    """Whether a frame that is marked as a request can be a reply from firmware 3.2 or older."""
    return not frame.is_reply and len(packet.payload) == 1 and packet.last == 0


class Assembler:
    """Joins the packets of one message. Packet 0 always starts afresh."""

    def __init__(self) -> None:
        self._packets: list[Packet] = []

    def expects(self, packet: Packet) -> bool:
        held = self._packets
        return packet.number == 0 or (packet.number == len(held) and packet.last == held[0].last)

    def add(self, packet: Packet) -> bytes | None:
        """Take an expected packet, and return the message if it is now whole."""
        self._packets[packet.number :] = [packet]
        if packet.number < packet.last:
            return None
        packets, self._packets = self._packets, []
        return b"".join(each.payload for each in packets)

    @property
    def lead(self) -> bytes:
        """The sub-command of the message under way."""
        return self._packets[0].payload[:1] if self._packets else b""
