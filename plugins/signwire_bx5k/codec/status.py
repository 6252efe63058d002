"""Questions about the card itself, and their answers."""

import enum
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Self

from signwire import Colors, DecodeError
from signwire.sdk import wire
from signwire_bx5k.codec.frame import BARCODE_LENGTH, Message
from signwire_onbon.fields import CLOCK, bcd, from_bcd

TOP_BRIGHTNESS = 15
FILE_NAME = wire.Str(4)
POWER = wire.Flag(true=1, false=2)
#: A read-back counts the colours by the manual, and a configuration file has their mask.
PANELS = {1: Colors.MONO, 2: Colors.RG, 3: Colors.RG, 7: Colors.RGB}
#: Where a status has its two bytes about the special area.
SPECIAL_FIELDS = slice(15, 17)
#: The bytes of the parameters without and with the order of the colours.
_PARAMETERS_5K, _PARAMETERS_6K = 17, 25
_LONGEST_REPORT = 320


def read_year(raw: bytes) -> int:
    """Sources differ on which byte is the century, so the values decide."""
    first, second = map(from_bcd, raw)
    century_first = first == 20 or (first == 19 and second != 20)
    return 100 * first + second if century_first else 100 * second + first


def _read_time(raw: bytes) -> datetime | None:
    try:
        month, day, _, hour, minute, second = map(from_bcd, raw[2:])
        return datetime(read_year(raw[:2]), month, day, hour, minute, second)
    except ValueError:  # A card with no clock, or with one that was never set.
        return None


def _write_time(at: datetime | None) -> bytes:
    if at is None:
        return bytes(8)
    date = (*divmod(at.year, 100), at.month, at.day, at.isoweekday())
    return bytes(map(bcd, (*date, at.hour, at.minute, at.second)))


_TIME = wire.Adapt(wire.Bytes(8), _read_time, _write_time, CLOCK.sample)


class Baud(enum.IntEnum):
    KEEP = 0
    B9600 = 1
    B57600 = 2
    B2400 = 3
    B4800 = 4
    B19200 = 5
    B115200 = 6


class _Report(Message):
    """A reply that has grown from one firmware to the next. What it leaves off is None."""

    @classmethod
    def decode(cls, data: bytes) -> tuple[Self, bytes]:
        for end in range(min(len(data), _LONGEST_REPORT), 0, -1):
            with suppress(DecodeError):
                message, rest = super().decode(data[:end])
                return message, rest + data[end:]
        return super().decode(data)


class ReadStatus(Message):
    code = 0xA102


class Status(_Report):
    code = 0xA102

    power: Annotated[bool, POWER]
    brightness: Annotated[int, wire.U8]
    clock: Annotated[datetime | None, _TIME]
    programs: Annotated[int | None, wire.U8, wire.Trailing] = None
    playing: Annotated[str | None, FILE_NAME, wire.Trailing] = None
    special_area: Annotated[bool | None, wire.U8, wire.Trailing] = None
    special_pages: Annotated[int | None, wire.U8, wire.Trailing] = None
    areas: Annotated[tuple[int, ...] | None, wire.Repeat(wire.U8, wire.U8), wire.Trailing] = None
    barcode: Annotated[str | None, wire.Str(BARCODE_LENGTH), wire.Trailing] = None
    network_id: Annotated[str | None, wire.Str(12), wire.Trailing] = None

    @classmethod
    def decode(cls, data: bytes) -> tuple[Self, bytes]:
        # A 5K1 may leave those two bytes out. Then a count and just so many ids end the reply,
        # which cannot happen after a flag of 0 or 1.
        head, tail = data[: SPECIAL_FIELDS.start], data[SPECIAL_FIELDS.start :]
        return super().decode(head + bytes(2) + tail if tail and tail[0] == len(tail) - 1 else data)


class ReadParameters(Message):
    code = 0xA20A


class Parameters(_Report):
    code = 0xA20A

    address: Annotated[int, wire.U16]
    device_type: Annotated[int, wire.U8]
    baud: Annotated[Baud | int, wire.Choice(Baud, lenient=True)]
    width: Annotated[int, wire.U16]
    height: Annotated[int, wire.U16]
    color: Annotated[int, wire.U8]
    data_active_high: Annotated[bool | None, wire.U8, wire.Trailing] = None
    oe_active_high: Annotated[bool | None, wire.U8, wire.Trailing] = None
    clock_divider: Annotated[int | None, wire.U8, wire.Trailing] = None
    row_order: Annotated[int | None, wire.U8, wire.Trailing] = None
    mirror: Annotated[bool | None, wire.U8, wire.Trailing] = None
    oe_angle: Annotated[int | None, wire.U8, wire.Trailing] = None
    scan: Annotated[int | None, wire.U8, wire.Trailing] = None
    scan_number: Annotated[int | None, wire.U8, wire.Trailing] = None
    green_first: Annotated[bool | None, wire.U8, wire.Skip(7), wire.Trailing] = None

    @classmethod
    def decode(cls, data: bytes) -> tuple[Self, bytes]:
        cut_in_reserved_bytes = _PARAMETERS_5K < len(data) < _PARAMETERS_6K
        return super().decode(data.ljust(_PARAMETERS_6K, b"\0") if cut_in_reserved_bytes else data)


class ReadFirmware(Message):
    code = 0xA204


class Firmware(Message):
    code = 0xA204

    name: Annotated[str, FILE_NAME]
    version: Annotated[str, wire.Str(8)]
    built: Annotated[str, wire.Str(19)]
