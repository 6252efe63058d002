"""What the sixth generation adds to the general commands."""

import enum
from typing import Annotated

from signwire.sdk import wire
from signwire_onbon.dynamic.codec import general, reports

_FIFTH_LOCK_LENGTH = 10


class Identity(reports.Identity):
    #: Whether a BX-6Q is set to two bytes a pixel rather than three.
    rgb565: Annotated[bool, wire.U8, wire.Trailing] = False
    udp_packet_mode: Annotated[int, wire.U8, wire.Trailing] = 0
    packet_mode: Annotated[int, wire.U8, wire.Trailing] = 0
    has_barcode: Annotated[bool, wire.Bits(0), wire.Trailing] = False
    #: The account of the vendor's web service follows it.
    barcode: Annotated[str, reports.Tail(wire.Str(16), ""), wire.Skip(260), wire.Trailing] = ""


class Status(reports.Status):
    network_id: Annotated[str, wire.Str(12), wire.Trailing] = ""
    barcode: Annotated[str, wire.Str(16), wire.Trailing] = ""


class LockMode(enum.IntEnum):
    SECONDS = 0
    PLAYS = 1


class LockProgram(general.LockProgram):
    mode: Annotated[LockMode, wire.U8] = LockMode.SECONDS
    seconds: Annotated[float | None, general.DURATION, wire.When("mode", LockMode.SECONDS)] = None
    plays: Annotated[int | None, wire.U32, wire.When("mode", LockMode.PLAYS)] = None


def lock_as_meant(stated_length: int, body: bytes) -> bytes:
    """Both SDKs also send locks that state the fifth generation's length."""
    if stated_length != _FIFTH_LOCK_LENGTH:
        return body
    start, duration = body[:-4], body[-4:]
    if len(body) == _FIFTH_LOCK_LENGTH:  # C, over TCP, leaves out the mode.
        return start + bytes([LockMode.SECONDS]) + duration
    return start + duration[::-1]  # Java has the mode, and the duration high byte first.


class SearchNetwork(wire.Struct):
    pass
