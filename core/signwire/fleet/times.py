"""Timetables on a sign's clock, as moments on the host's. Moments are seconds since 1970."""

import bisect
from collections.abc import Collection
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from signwire.display.terms import parse_ttl, parse_when
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.model.when import MIDNIGHT, When

_DAY = timedelta(days=1)


def local(moment: float, zone: tzinfo | None) -> datetime:
    """What the sign's clock reads. With no zone, it is the host's."""
    return datetime.fromtimestamp(moment, UTC).astimezone(zone)


def moment_of(reading: datetime, zone: tzinfo | None) -> float:
    """A time with no zone of its own is the sign's."""
    return (reading if reading.tzinfo else reading.replace(tzinfo=zone)).timestamp()


def next_edge(edges: Collection[time], zone: tzinfo | None, moment: float) -> int:
    """When the sign's clock next reads one of these times, or jumps for daylight saving."""
    now = local(moment, zone)
    reading, offset = now.replace(tzinfo=None), now.utcoffset()
    later = min(datetime.combine(now.date() + _DAY * (edge <= now.time()), edge) for edge in edges)
    seconds = range(int(moment) + 1, round(moment + (later - reading).total_seconds()) + 1)

    def has_jumped(second: int) -> bool:
        return local(second, zone).utcoffset() != offset

    if not has_jumped(seconds[-1]):
        return seconds[-1]
    return seconds[bisect.bisect_left(seconds, True, key=has_jumped)]


class Spell(NamedTuple):
    """A time for which a timetable stays on, or off."""

    on: bool
    until: float
    #: False if `until` is only as far as was looked.
    ends: bool


def spell(when: When, zone: tzinfo | None, moment: float, days: int) -> Spell:
    """The spell that `moment` is in, looking so many days ahead."""
    on, horizon = when.covers(local(moment, zone)), moment + days * _DAY.total_seconds()
    edges = {MIDNIGHT, *(edge for period in when.hours for edge in period)}
    while moment < horizon:
        moment = next_edge(edges, zone, moment)
        if when.covers(local(moment, zone)) != on:
            return Spell(on, moment, ends=True)
    return Spell(on, moment, ends=False)


def last_end(when: When, zone: tzinfo | None) -> float | None:
    """When a timetable is over for good, if its dates have an end."""
    days: list[date] = []
    for dates in when.dates:
        if dates.last is None:
            return None
        week = (dates.last - step * _DAY for step in range(7))
        days += [day for day in week if dates.covers(day) and day.isoweekday() in when.days]
    if not days:
        return None
    ends = (
        datetime.combine(max(days) + _DAY * (off <= on), off)
        for on, off in when.hours or [(MIDNIGHT, MIDNIGHT)]
    )
    # Of an hour that comes twice, the second counts.
    return max(moment_of(end.replace(fold=fold), zone) for end in ends for fold in (0, 1))


class Times(NamedTuple):
    """When a message is to show, as its sender put it."""

    starts: datetime | None = None
    ttl: float | None = None
    #: With no zone, it is the sign's time.
    expires: datetime | None = None
    when: When | None = None

    @classmethod
    def parse(cls, starts: object, ttl: object, expires: object, when: object) -> "Times":
        """From the arguments of `show`, where an `expires` with no zone is the host's time."""
        if expires is not None and not isinstance(expires, datetime):
            raise InputError(f"a datetime is needed, not {expires!r}.").within("expires")
        return cls(
            None if starts is None else parse.named("starts", parse.moment, starts),
            None if ttl is None else parse.named("ttl", parse_ttl, ttl),
            expires.astimezone() if expires and not expires.tzinfo else expires,
            parse.named("when", parse_when, when),
        )

    def over(self, defaults: "Times") -> "Times":
        starts, ttl, expires, when = defaults
        return Times(
            self.starts or starts, self.ttl or ttl, self.expires or expires, self.when or when
        )

    def start(self, zone: tzinfo | None) -> float | None:
        return moment_of(self.starts, zone) if self.starts else None

    def end(self, zone: tzinfo | None, now: float) -> tuple[float, str] | None:
        """The earliest of its ends, and the term that sets it."""
        ends = {
            "expires": moment_of(self.expires, zone) if self.expires else None,
            "when": last_end(self.when, zone) if self.when else None,
            "ttl": (self.start(zone) or now) + self.ttl if self.ttl else None,
        }
        return min(((end, term) for term, end in ends.items() if end is not None), default=None)

    def checked_end(self, zone: tzinfo | None, now: float) -> tuple[float | None, bool]:
        """An end that is still to come, and whether it is a time of day and not a length."""
        if not (found := self.end(zone, now)):
            return None, False
        end, term = found
        if end <= now:
            passed = self.expires if term == "expires" else None
            words = f"{passed.isoformat()} has passed." if passed else "its end has passed."
            raise InputError(words).within(term)
        if end <= (self.start(zone) or 0):
            raise InputError("it ends before it starts.").within(term)
        return end, term != "ttl" or self.starts is not None
