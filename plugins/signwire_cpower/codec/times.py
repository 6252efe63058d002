"""Dates and times: a plain byte for each part, in an order that differs by command."""

from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from signwire.sdk import wire

if TYPE_CHECKING:
    from random import Random

_CENTURY, _EARLIEST = 2000, 1900
_NO_TIME = b"\xff\xff"


def moment(order: str, *, optional: bool = False) -> wire.Wire:
    """A datetime. `order` has strftime's letter for each byte, or a dash for a spare one.

    Y is the year's high byte, with which it may have four digits. It is sent with two.
    If `optional`, what is no date is None: a card with a flat battery must still be readable.
    """

    def decode(raw: bytes) -> datetime | None:
        part = dict(zip(order, raw, strict=True))
        try:
            year = part["y"] + 256 * part.get("Y", 0)
            if 99 < year < _EARLIEST or (part.get("w", 0) > 6 and not optional):
                raise ValueError(f"{raw.hex()} is not a date")
            return datetime(year + _CENTURY * (year < 100), *(part[letter] for letter in "mdHMS"))  # type: ignore[arg-type]
        except ValueError:
            if optional:
                return None
            raise

    def encode(at: datetime | None) -> bytes:
        if at is None:
            if optional:
                return bytes(len(order))
            raise TypeError
        if not _CENTURY <= at.year < _CENTURY + 100:
            raise ValueError(f"the card knows the years 2000 to 2099, not {at.year}")
        return bytes(0 if letter in "-Y" else int(at.strftime(f"%{letter}")) for letter in order)

    def sample(random: "Random") -> datetime:
        return datetime(_CENTURY, 1, 1) + timedelta(seconds=random.randrange(3 * 10**9))

    return wire.Adapt(wire.Bytes(len(order)), decode, encode, sample)


def _read_time(raw: bytes) -> time | None:
    hour, minute = raw
    return time(hour, minute) if hour < 24 and minute < 60 else None


def _write_time(at: time | None) -> bytes:
    if at is None:
        return _NO_TIME
    if at.second or at.microsecond:
        raise ValueError(f"the card switches on whole minutes, not at {at}")
    return bytes([at.hour, at.minute])


#: Hour and minute, or None for a time that is not set.
TIME_OF_DAY = wire.Adapt(
    wire.Bytes(2),
    _read_time,
    _write_time,
    lambda random: time(random.randrange(24), random.randrange(60)),
)


def _write_date(day: date) -> bytes:
    if not _CENTURY <= day.year < _CENTURY + 100:
        raise ValueError(f"the card knows the years 2000 to 2099, not {day.year}")
    return bytes([day.year - _CENTURY, day.month, day.day])


#: Year, month and day.
DATE = wire.Adapt(
    wire.Bytes(3),
    lambda raw: date(_CENTURY + raw[0], raw[1], raw[2]),
    _write_date,
    lambda random: date(_CENTURY, 1, 1) + timedelta(days=random.randrange(36_500)),
)
#: Hour, minute and second.
TIME = wire.Adapt(
    wire.Bytes(3),
    lambda raw: time(raw[0], raw[1], raw[2]),
    lambda at: bytes([at.hour, at.minute, at.second]),
    lambda random: time(random.randrange(24), random.randrange(60), random.randrange(60)),
)
