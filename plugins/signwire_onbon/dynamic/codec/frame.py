"""The four headers that share one port, and the command inside a frame."""

import enum
import functools
import operator
from typing import Annotated, Any, ClassVar, NamedTuple

from signwire import DecodeError
from signwire.sdk import wire
from signwire_onbon import envelope

HOST = 0x8000
#: As an address or a device type, it stands for whichever card is there.
ANY = 0xFFFE
EVERY_CARD = 0xFFFF
AREA_GROUP = 0xA7
#: More than the vendor's software was seen to put into one frame.
MAX_DATA = 500 * 1024

#: The C SDK numbers its commands 4, 6, 8 and so on. A reply's number has the top bit set.
SEQUENCES = range(4, 0x8000, 2)
REPLY_SEQUENCE = 0x8000

_STATUS_GROUP = 0xA0
_REPLY_BIT = 0x80
_NOT_ENCRYPTED = 0x96


class Link(enum.IntEnum):
    SERIAL = 0
    TCP = 1
    GPRS = 2


_LINK = wire.Choice(Link, lenient=True)


class Route(wire.Struct):
    """How every header starts."""

    destination: Annotated[int, wire.U16]
    source: Annotated[int, wire.U16]
    version: Annotated[int, wire.U8]


class Header(Route):
    VERSION: ClassVar[int]

    #: 1 for the Q series, and 0 under the area header.
    protocol_type: Annotated[int, wire.U8] = 0


class AreaHeader(Header):
    """The manuals' header. A CRC of header and data ends the frame."""

    VERSION = 0xF0

    device_type: Annotated[int, wire.U16, wire.Skip(4)]
    length: Annotated[int, wire.U32]


class FifthHeader(Header):
    """The fifth generation's general header, with the C SDK's values as defaults."""

    VERSION = 0x05

    device_type: Annotated[int, wire.U16]
    link: Annotated[Link | int, _LINK, wire.Skip(1)] = Link.SERIAL
    sequence: Annotated[int, wire.U16, wire.Skip(1)] = 4
    max_frame: Annotated[int, wire.U8] = 0x84
    encryption: Annotated[int, wire.U8] = _NOT_ENCRYPTED
    random: Annotated[int, wire.U8] = 0
    password: Annotated[bytes, wire.Bytes(6)] = bytes(6)
    length: Annotated[int, wire.U16]
    crc: Annotated[int, wire.U16]


class SixthHeader(Header):
    """The sixth generation's general header, with the C SDK's values as defaults."""

    VERSION = 0x07

    device_type: Annotated[int, wire.U16]
    link: Annotated[Link | int, _LINK] = Link.SERIAL
    has_barcode: Annotated[bool, wire.Bits(1)] = False
    barcode: Annotated[str | None, wire.Str(16), wire.When("has_barcode", True)] = None
    sequence: Annotated[int, wire.U16] = 4
    max_frame: Annotated[int, wire.U16] = 0xFF
    encryption: Annotated[int, wire.U8] = _NOT_ENCRYPTED
    random: Annotated[int, wire.U8] = 0
    password: Annotated[bytes, wire.Bytes(6)] = bytes(6)
    length: Annotated[int, wire.U16]
    crc: Annotated[int, wire.U16, wire.Skip(1)]


class ProbeHeader(Header):
    """The header in which the C SDK asks a card for its generation."""

    VERSION = 0x00

    device_type: Annotated[int, wire.U8]
    link: Annotated[Link | int, _LINK] = Link.TCP
    sequence: Annotated[int, wire.U16] = 2
    length: Annotated[int, wire.U16]
    crc: Annotated[int, wire.U16]


GeneralHeader = FifthHeader | SixthHeader
AnyHeader = AreaHeader | GeneralHeader | ProbeHeader
HEADERS: dict[int, type[AnyHeader]] = {
    kind.VERSION: kind for kind in (AreaHeader, FifthHeader, SixthHeader, ProbeHeader)
}


class RequestHead(wire.Struct):
    reply_wanted: Annotated[bool, wire.U8]
    code: Annotated[int, wire.BE16]
    #: In the area group it is reserved, and only the Java SDKs fill it in.
    length: Annotated[int, wire.U16]


class ReplyHead(wire.Struct):
    code: Annotated[int, wire.Skip(1), wire.BE16]
    failed: Annotated[bool, wire.Bits(0), wire.Skip(1)] = False
    error: Annotated[int, wire.U16] = 0
    length: Annotated[int, wire.U16]


class Packet(NamedTuple):
    """A frame whose sums are right. `body` holds the fields of its message."""

    header: AnyHeader
    head: RequestHead | ReplyHead
    body: bytes


class ChecksumError(DecodeError):
    """A frame's data is damaged. Its header can be read, so a card can complain."""

    def __init__(self, message: str, header: AnyHeader) -> None:
        super().__init__(message)
        self.header = header


def framer() -> wire.Framer:
    # Escaping can double every byte.
    return wire.Delimited(envelope.START, envelope.END, 2 * MAX_DATA + 256)


def reply_code(code: int) -> int:
    """The code under which a query is answered."""
    return code | _REPLY_BIT


def request_data(code: int, body: bytes, *, reply_wanted: bool = True) -> bytes:
    length = 0 if code >> 8 == AREA_GROUP else len(body)
    return RequestHead(reply_wanted=reply_wanted, code=code, length=length).encode() + body


def reply_data(code: int, body: bytes, error: int = 0) -> bytes:
    return ReplyHead(code=code, failed=bool(error), error=error, length=len(body)).encode() + body


def pack(
    version: int,
    data: bytes,
    *,
    destination: int,
    source: int = HOST,
    device_type: int = ANY,
    protocol_type: int = 0,
    sequence: int = SEQUENCES[0],
) -> bytes:
    """The finished frame, under a general header or the area header, which has no sequence."""
    kind = HEADERS[version]
    fields: dict[str, Any] = {
        "destination": destination,
        "source": source,
        "version": version,
        "device_type": device_type,
        "length": len(data),
    }
    if kind is AreaHeader:
        body = kind(**fields).encode() + data
        return envelope.wrap(body + envelope.crc16(body).to_bytes(2, "little"))
    fields |= {"protocol_type": protocol_type, "sequence": sequence, "crc": envelope.crc16(data)}
    header = kind(**fields).encode()
    return envelope.wrap(header + bytes([_xor(header)]) + data)


def unpack(frame: bytes) -> Packet:
    """Check a frame under any of the headers, and take it apart."""
    header, data = _checked(envelope.unwrap(frame))
    if isinstance(header, ProbeHeader):
        data = b"\x01" + data  # The probe has no byte that asks for a reply. It always gets one.
    request, body = RequestHead.decode(data)
    # No stated length is relied on: the manual has a wrong one, and so has the Java SDK.
    if request.code >> 8 == _STATUS_GROUP or request.code & _REPLY_BIT:
        return Packet(header, *ReplyHead.decode(data))
    return Packet(header, request, body)


def _checked(body: bytes) -> tuple[AnyHeader, bytes]:
    version = Route.decode(body)[0].version
    if version not in HEADERS:
        raise DecodeError(f"{version:02X} is not the version of a known header.")
    header, rest = HEADERS[version].decode(body)
    if isinstance(header, AreaHeader):
        # A CRC that is taken over its own data and itself comes out as zero.
        data, sound = rest[:-2], len(rest) >= 2 and envelope.crc16(body) == 0
    elif not rest or _xor(body[: len(body) - len(rest)]) != rest[0]:
        raise DecodeError("the header's XOR byte is wrong.")
    else:
        data = rest[1:]
        sound = envelope.crc16(data) == header.crc
    if not sound:
        raise ChecksumError("the CRC is wrong.", header)
    if header.length != len(data):
        raise ChecksumError(f"the header states {header.length} bytes, not {len(data)}.", header)
    return header, data


def _xor(header: bytes) -> int:
    return functools.reduce(operator.xor, header, 0)
