"""DDP, the Distributed Display Protocol: pixels in UDP packets that are never answered."""

from typing import Annotated

from signwire import DecodeError
from signwire.sdk import wire

PORT = 4048
HEAD_SIZE, TIME_CODE_SIZE = 10, 4
#: 480 pixels. WLED divides an offset by the size of a pixel, so a cut must fall between two.
MAX_DATA = 1440
#: Sequence numbers run from 1 to this, in a ring. 0 means that the sender uses none.
LAST_SEQUENCE = 15
RGB, RGBW = 0x0B, 0x1B
DISPLAY = 0x01
JSON_DESTINATIONS = {0xF6: "Control", 0xFA: "Configuration", 0xFB: "Status"}


class Head(wire.Struct):
    """What comes before the data of a packet. `offset` and `length` count bytes."""

    version: Annotated[int, wire.Bits(6, 2)] = 1
    timed: Annotated[bool, wire.MoreBits(4)] = False
    storage: Annotated[bool, wire.MoreBits(3)] = False
    reply: Annotated[bool, wire.MoreBits(2)] = False
    query: Annotated[bool, wire.MoreBits(1)] = False
    #: Show what has been sent.
    push: Annotated[bool, wire.MoreBits(0)] = False
    sequence: Annotated[int, wire.Bits(0, 4)] = 0
    type: Annotated[int, wire.U8] = RGB
    destination: Annotated[int, wire.U8] = DISPLAY
    offset: Annotated[int, wire.BE32] = 0
    length: Annotated[int, wire.BE16] = 0

    @property
    def data_start(self) -> int:
        return HEAD_SIZE + TIME_CODE_SIZE * self.timed

    @property
    def pixel_size(self) -> int:
        """WLED takes every type for RGB, unless bits 5 to 3 are those of RGBW."""
        return 4 if self.type >> 3 & 0b111 == RGBW >> 3 else 3


def encode(rgb: bytes, sequence: int) -> list[bytes]:
    """The packets of one frame. They share a sequence number, and the last one shows the frame."""
    packets = []
    for offset in range(0, len(rgb), MAX_DATA):
        data = rgb[offset : offset + MAX_DATA]
        last = offset + MAX_DATA >= len(rgb)
        head = Head(push=last, sequence=sequence, offset=offset, length=len(data))
        packets.append(head.encode() + data)
    return packets


def decode(packet: bytes) -> tuple[Head, bytes]:
    """The head and the data of a packet."""
    head, _ = Head.decode(packet)
    data = packet[head.data_start :][: head.length]
    if len(data) < head.length:
        raise DecodeError(f"the packet has {len(data)} bytes of data, and states {head.length}.")
    return head, data
