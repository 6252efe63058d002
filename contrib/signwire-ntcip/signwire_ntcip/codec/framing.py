"""SNMP messages on a wire: end to end, or each in a serial frame (PMPP)."""

import re

from signwire import DecodeError
from signwire.sdk import wire

from .codes import crc

#: The most that one UDP datagram holds.
MAX_MESSAGE = 65507
#: The addresses that fit one byte.
DROPS = range(1, 64)
FLAG = b"\x7e"
#: After the address: an unnumbered frame that polls, and the number of the protocol, SNMP.
_CONTROL = b"\x13\xc1"
_LENGTH = rb"([\x00-\x7f]|\x81.|\x82..)"
#: A message as far as the length of its community. Other versions are framed, to be refused.
_SNMP_HEAD = re.compile(rb"\x30" + _LENGTH + rb"\x02\x01[\x00\x01]\x04" + _LENGTH, re.DOTALL)
_PDU_HEAD = re.compile(rb"[\xa0-\xa8]" + _LENGTH, re.DOTALL)
_HEAD = re.compile(rb"\x7e(?:\x7d.|[^\x7d\x7e])\x13\xc1|" + _SNMP_HEAD.pattern, re.DOTALL)
#: A flag, an escaped address and the control bytes.
_LONGEST_START = 5
_LONGEST_HEAD, _LONGEST_PDU_HEAD, _LONGEST_COMMUNITY = 11, 4, 255


def wrap(message: bytes, drop: int | None) -> bytes:
    """The frame for a drop, which is a sign's address on a serial line. None needs no frame."""
    if drop is None:
        return message
    body = bytes([drop << 2 | 1]) + _CONTROL + message
    body += crc(body).to_bytes(2)
    return FLAG + body.replace(b"\x7d", b"\x7d\x5d").replace(FLAG, b"\x7d\x5e") + FLAG


def unwrap(frame: bytes) -> tuple[bytes, int | None]:
    """The message and the drop that `wrap` was given."""
    if not frame.startswith(FLAG):
        return frame, None
    body = unescaped(frame)[1:-1]
    if body[1:3] != _CONTROL or not frame.endswith(FLAG):
        raise DecodeError("this is not a PMPP frame that holds SNMP.")
    if crc(body[:-2]).to_bytes(2) != body[-2:]:
        raise DecodeError("the CRC is wrong.")
    if body[0] & 0b11 != 1:
        raise DecodeError("the address is a group's, or longer than one byte.")
    return body[3:-2], body[0] >> 2


def unescaped(frame: bytes) -> bytes:
    if not frame.startswith(FLAG):
        return frame
    return re.sub(rb"(?s)\x7d(.)", lambda found: bytes([found[1][0] ^ 0x20]), frame)


def redact(frame: bytes) -> bytes:
    """The frame with a star for each byte of its community."""
    try:
        message, drop = unwrap(frame)
    except DecodeError:
        # Nothing tells where the community of a damaged frame is.
        return frame[:_LONGEST_START] + b"*" * (len(frame) - _LONGEST_START - 1) + FLAG
    if not (head := _SNMP_HEAD.match(message)):
        return wrap(b"*" * len(message), drop)
    rest = message[head.end() :]
    stars = b"*" * min(_length(head[2]), len(rest))
    return wrap(head[0] + stars + rest[len(stars) :], drop)


def _length(field: bytes) -> int:
    return int.from_bytes(field[1:] or field)


class Framer(wire.Framer):
    """Finds both kinds of frame, which their first bytes tell apart."""

    def __init__(self) -> None:
        self._held = bytearray()

    def feed(self, data: bytes) -> list[bytes]:
        held, frames = self._held, list[bytes]()
        held += data
        while head := _HEAD.search(held):
            del held[: head.start()]
            serial = held.startswith(FLAG)
            size = self._serial_size() if serial else self._message_size()
            if size is None:
                return frames
            if size:
                frames.append(bytes(held[:size]))
            # The flag that closes one frame may open the next.
            del held[: max(1, size - serial)]
        del held[:-_LONGEST_HEAD]
        return frames

    def _serial_size(self) -> int | None:
        """The size of the frame that is held: 0 if it is none, and None if more must come."""
        most = 2 * MAX_MESSAGE
        if (end := self._held.find(FLAG, 1, most)) > 0:
            return end + 1
        return None if len(self._held) < most else 0

    def _message_size(self) -> int | None:
        """Likewise. Noise is told from a message by its three lengths, which must agree."""
        held = self._held
        head = _SNMP_HEAD.match(held)
        assert head
        size, community = head.end(1) + _length(head[1]), _length(head[2])
        if size > MAX_MESSAGE or community > _LONGEST_COMMUNITY:
            return 0
        if len(held) < min(size, head.end() + community + _LONGEST_PDU_HEAD):
            return None
        pdu = _PDU_HEAD.match(held, head.end() + community, size)
        if not pdu or pdu.end() + _length(pdu[1]) != size:
            return 0
        return size if len(held) >= size else None
