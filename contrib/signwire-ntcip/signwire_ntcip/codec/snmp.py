"""Messages of SNMP version 1, in the Basic Encoding Rules (BER)."""

from enum import IntEnum
from typing import Any, NamedTuple

import attrs
from pyasn1.codec.ber import decoder, encoder
from pyasn1.error import PyAsn1Error
from pyasn1.type import namedtype, tag, univ

from signwire import DecodeError

Oid = tuple[int, ...]
Value = int | bytes | Oid | None
#: SNMP's widest number is a counter of 32 bits. This leaves room for agents that stretch it.
_MOST_BITS = 64


class Tag(IntEnum):
    """The type of a value."""

    INTEGER, BYTES, NULL, OID = 0x02, 0x04, 0x05, 0x06
    ADDRESS, COUNTER, GAUGE, TICKS, OPAQUE = range(0x40, 0x45)


NUMBERS = frozenset({Tag.INTEGER, Tag.COUNTER, Tag.GAUGE, Tag.TICKS})


class Pdu(IntEnum):
    """The kind of a message."""

    GET, GET_NEXT, RESPONSE, SET = range(0xA0, 0xA4)


class Status(IntEnum):
    """The error status of a response."""

    NO_ERROR, TOO_BIG, NO_SUCH_NAME, BAD_VALUE, READ_ONLY, GEN_ERR = range(6)


class Varbind(NamedTuple):
    """An object and its value. A get has no values."""

    oid: Oid
    tag: Tag = Tag.NULL
    value: Value = None


@attrs.frozen(kw_only=True)
class Message:
    community: bytes = attrs.field(repr=False)
    pdu: Pdu
    request_id: int
    varbinds: tuple[Varbind, ...]
    status: int = Status.NO_ERROR
    #: The varbind at fault, from 1.
    index: int = 0


def dotted(oid: Oid) -> str:
    return ".".join(map(str, oid))


def _tagged(kind: Any, code: int) -> Any:
    return kind.subtype(implicitTag=tag.Tag(code & 0xC0, code & 0x20, code & 0x1F))


def _compound(kind: Any, **parts: Any) -> Any:
    named = (namedtype.NamedType(name, part) for name, part in parts.items())
    return kind(componentType=namedtype.NamedTypes(*named))


_VALUES = {
    Tag.INTEGER: univ.Integer(),
    Tag.BYTES: univ.OctetString(),
    Tag.NULL: univ.Null(),
    Tag.OID: univ.ObjectIdentifier(),
    **{each: _tagged(univ.Integer(), each) for each in (Tag.COUNTER, Tag.GAUGE, Tag.TICKS)},
    **{each: _tagged(univ.OctetString(), each) for each in (Tag.ADDRESS, Tag.OPAQUE)},
}
_VARBIND = _compound(
    univ.Sequence,
    oid=univ.ObjectIdentifier(),
    value=_compound(univ.Choice, **{each.name: kind for each, kind in _VALUES.items()}),
)
_PDU = _compound(
    univ.Sequence,
    request_id=univ.Integer(),
    status=univ.Integer(),
    index=univ.Integer(),
    varbinds=univ.SequenceOf(componentType=_VARBIND),
)
_MESSAGE = _compound(
    univ.Sequence,
    version=univ.Integer(),
    community=univ.OctetString(),
    pdu=_compound(univ.Choice, **{each.name: _tagged(_PDU, each) for each in Pdu}),
)


def encode(message: Message) -> bytes:
    varbinds = [
        {"oid": oid, "value": {kind.name: b"" if value is None else value}}
        for oid, kind, value in message.varbinds
    ]
    pdu = {
        "request_id": message.request_id,
        "status": int(message.status),
        "index": message.index,
        "varbinds": varbinds,
    }
    whole = {"version": 0, "community": message.community, "pdu": {message.pdu.name: pdu}}
    return bytes(encoder.encode(whole, asn1Spec=_MESSAGE))


def decode(data: bytes) -> Message:
    try:
        whole, rest = decoder.decode(data, asn1Spec=_MESSAGE)
        pdu = whole["pdu"].getComponent()
        message = Message(
            community=bytes(whole["community"]),
            pdu=Pdu[whole["pdu"].getName()],
            request_id=_number(pdu["request_id"]),
            status=_number(pdu["status"]),
            index=_number(pdu["index"]),
            varbinds=tuple(map(_varbind, pdu["varbinds"])),
        )
        sound = not rest and int(whole["version"]) == 0
    except (PyAsn1Error, ArithmeticError, LookupError, RecursionError, TypeError, ValueError):
        sound = False  # The library's own words may quote the community.
    if not sound:
        raise DecodeError("this is not a get, a set or a response of SNMP version 1.")
    return message


def _number(item: Any) -> int:
    if (number := int(item)).bit_length() > _MOST_BITS:
        raise OverflowError
    return number


def _varbind(item: Any) -> Varbind:
    oid, kind = tuple(map(_number, item["oid"])), Tag[item["value"].getName()]
    value = item["value"].getComponent()
    if kind in NUMBERS:
        return Varbind(oid, kind, _number(value))
    if kind is Tag.OID:
        return Varbind(oid, kind, tuple(map(_number, value)))
    return Varbind(oid, kind, None if kind is Tag.NULL else bytes(value))
