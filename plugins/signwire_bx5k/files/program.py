"""Program files, and the logo that shows at power-up."""

from contextlib import suppress
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

import attrs

from signwire import DecodeError
from signwire.sdk import Period, wire
from signwire_bx5k.codec.area import TextArea
from signwire_bx5k.codec.status import read_year
from signwire_bx5k.files import container
from signwire_onbon.fields import CLOCK, bcd, from_bcd

if TYPE_CHECKING:
    from random import Random

LOGO = "LOGO"
EVERY_DAY = frozenset(range(1, 8))
LAST_YEAR = 2099

_NO_YEAR = b"\xff\xff"
_DAILY = 1


def _read_day(raw: bytes) -> date | None:
    if raw.startswith(_NO_YEAR):
        return None
    return date(read_year(raw[:2]), from_bcd(raw[2]), from_bcd(raw[3]))


def _write_day(day: date | None) -> bytes:
    if day is None:
        return _NO_YEAR * 2
    if not 1900 <= day.year <= LAST_YEAR:
        raise ValueError(f"{day.year} is not a year from 1900 to {LAST_YEAR}")
    return bytes(map(bcd, (day.year % 100, day.year // 100, day.month, day.day)))


def _write_weekdays(days: frozenset[int]) -> int:
    if not EVERY_DAY.issuperset(days):
        raise ValueError("weekdays count from 1 for Monday to 7 for Sunday")
    return _DAILY if EVERY_DAY.issubset(days) else sum(1 << day for day in set(days))


_DAY = wire.Adapt(wire.Bytes(4), _read_day, _write_day, lambda r: CLOCK.sample(r).date())
_WEEKDAYS = wire.Adapt(
    wire.U8,
    lambda mask: frozenset(day for day in EVERY_DAY if mask & (_DAILY | 1 << day)),
    _write_weekdays,
)
_TIME = wire.Adapt(
    wire.Bytes(3),
    lambda raw: time(from_bcd(raw[0]), from_bcd(raw[1]), from_bcd(raw[2])),
    lambda at: bytes(map(bcd, (at.hour, at.minute, at.second))),
    lambda random: CLOCK.sample(random).time(),
)


class _Hours(wire.Wire):
    """A flag, then the count of periods, which is at most one."""

    _PERIODS = wire.Repeat(wire.Repeat(_TIME, 2), wire.U8.within(0, 1))

    def read(self, reader: wire.Reader) -> Period | None:
        timed, periods = wire.U8.read(reader), self._PERIODS.read(reader)
        return Period(*periods[0]) if timed and periods else None

    def write(self, out: bytearray, value: Any) -> None:
        out.append(value is not None)
        self._PERIODS.write(out, () if value is None else (value,))

    def sample(self, random: "Random") -> Period | None:
        return random.choice((None, Period(_TIME.sample(random), _TIME.sample(random))))


class Playing(wire.Struct):
    """When a program plays, and for how long."""

    priority: Annotated[int, wire.U8] = 0xFF
    #: With 0, it plays to its end `plays` times.
    seconds: Annotated[int, wire.U16] = 0
    plays: Annotated[int, wire.U8] = 1
    #: Without a first day it plays for ever.
    first_day: Annotated[date | None, _DAY] = None
    last_day: Annotated[date | None, _DAY] = None
    #: Monday is 1.
    weekdays: Annotated[frozenset[int], _WEEKDAYS] = EVERY_DAY
    hours: Annotated[Period | None, _Hours()] = None

    def covers(self, moment: datetime) -> bool:
        alive = not self.first_day or self.first_day <= moment.date() <= (self.last_day or date.max)
        in_hours = not self.hours or self.hours.covers(moment.time())
        return alive and in_hours and moment.isoweekday() in self.weekdays


class ProgramAreas(wire.Struct):
    areas: Annotated[
        tuple[TextArea, ...], wire.Repeat(wire.Sized(wire.U32, TextArea, extra=4), wire.U8)
    ]


class _Entry(wire.Struct):
    # Writers differ on whether this length counts itself, and a record shows its own end.
    area: Annotated[TextArea, wire.Skip(4)]


class _AnyAreas(wire.Struct):
    entries: Annotated[tuple[_Entry, ...], wire.Repeat(_Entry, wire.U8)]


@attrs.frozen(kw_only=True)
class Program:
    types: ClassVar[tuple[int, ...]] = (0,)
    #: What the vendor's SDK puts after a period.
    _SDK_MARK: ClassVar[bytes] = b"\x01"

    name: str = "P000"
    areas: tuple[TextArea, ...]
    playing: Playing = Playing()
    sdk_layout: bool = False

    def encode(self) -> bytes:
        name = container.check_name(self.name, f"P[0-9]{{3}}|{LOGO}", f"P000 or {LOGO}")
        playing = self.playing
        if playing.last_day and not playing.first_day:
            playing = playing.replace(first_day=min(date(2000, 1, 1), playing.last_day))
        elif playing.first_day and not playing.last_day:
            playing = playing.replace(last_day=date(LAST_YEAR, 12, 31))
        mark = self._SDK_MARK if self.sdk_layout and playing.hours else b""
        body = playing.encode() + mark + ProgramAreas(areas=self.areas).encode()
        return container.pack(self.types[0], name, body)

    @classmethod
    def from_body(cls, head: container.Head, body: bytes) -> Self:
        playing, rest = Playing.decode(body)
        if playing.hours and rest.startswith(cls._SDK_MARK):
            with suppress(DecodeError):
                areas = _read_areas(rest.removeprefix(cls._SDK_MARK))
                return cls(name=head.name, areas=areas, playing=playing, sdk_layout=True)
        return cls(name=head.name, areas=_read_areas(rest), playing=playing)


def _read_areas(data: bytes) -> tuple[TextArea, ...]:
    found, rest = _AnyAreas.decode(data)
    if rest:
        raise DecodeError(f"the program has {len(rest)} bytes after its last area.")
    return tuple(entry.area for entry in found.entries)
