"""A timetable: the days, hours and dates at which something is shown."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import attrs

from signwire.errors import FitError, InputError, unknown
from signwire.inputs import parse
from signwire.model.schedule import Period

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
EVERY_DAY = frozenset(range(1, 8))
MIDNIGHT = time(0)
_DAY = timedelta(days=1)
_DASH = r"\s*[-\u2013\u2014]\s*"
_MOST_PARTS = 100
_YEARS = range(1970, 9999)


class Dates(NamedTuple):
    """From the `first` day to the `last`, both included. None is an open end."""

    first: date | None = None
    last: date | None = None

    def covers(self, day: date) -> bool:
        """Whether `day` is one of these dates."""
        return (self.first or date.min) <= day <= (self.last or date.max)

    def __str__(self) -> str:
        return f"{self.first or ''}..{self.last or ''}"


class Rule(NamedTuple):
    """A part of a timetable as cards keep it: its days, hours and `dates` all mean the same day."""

    #: Monday is 1.
    days: frozenset[int]
    #: Empty for all day. None runs past midnight; one that ends there has `off` 00:00.
    hours: tuple[Period, ...]
    dates: Dates

    def covers(self, moment: datetime) -> bool:
        """Whether the rule is on when the sign's clock reads `moment`."""
        in_hours = not self.hours or any(period.covers(moment.time()) for period in self.hours)
        return in_hours and moment.isoweekday() in self.days and self.dates.covers(moment.date())


def _parts(value: Any, whole: type | tuple[type, ...]) -> list[Any]:
    """The items of a list, or of a text with commas."""
    if isinstance(value, whole) or not isinstance(value, Iterable):
        return [value]
    given = [value] if isinstance(value, str) else value
    parts = [
        p for each in given for p in (re.split("[,;]", each) if isinstance(each, str) else [each])
    ]
    if not 0 < len(parts) <= _MOST_PARTS:
        raise InputError(f"a list of 1 to {_MOST_PARTS} is needed. Leave it out for no limit.")
    return parts


def _weekday(name: str) -> int:
    for number, day in enumerate(_DAY_NAMES, 1):
        if len(name) >= 2 and day.startswith(name.lower()):
            return number
    raise unknown("day", name, (day[:3] for day in _DAY_NAMES))


def _days(value: Any) -> frozenset[int]:
    days = set()
    for part in _parts(value, int):
        if isinstance(part, int):
            days.add(parse.whole(1, 7)(part))
            continue
        ends = [_weekday(name) for name in re.split(_DASH, str(part).strip(), maxsplit=1)]
        days |= {(ends[0] + step - 1) % 7 + 1 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return frozenset(days)


def _period(value: Any) -> Period | None:
    """None for the whole day."""
    ends = value if isinstance(value, tuple | list) else re.split(_DASH, str(value).strip())
    if len(ends) != 2:
        raise InputError(f"{value!r} is not a period such as 07:00-19:00.")
    to_the_end = str(ends[1]) in ("24:00", "24:00:00")
    period = Period(
        parse.time_of_day(ends[0]), MIDNIGHT if to_the_end else parse.time_of_day(ends[1])
    )
    if any(end.tzinfo or end.microsecond for end in period):
        raise InputError(f"{value!r} must be in the sign's own time, and in whole seconds.")
    if period.on == period.off and not to_the_end:
        raise InputError(f"{value!r} ends when it starts. The whole day is 00:00-24:00.")
    return None if period.on == period.off else period


def _hours(value: Any) -> tuple[Period, ...]:
    periods = [_period(part) for part in _parts(value, Period)]
    if None in periods and len(periods) > 1:
        raise InputError("00:00-24:00 is the whole day, and so takes no other period beside it.")
    return tuple(sorted({period for period in periods if period}))


def _date(value: Any) -> date | None:
    if value in (None, ""):
        return None
    text = str(value).strip()
    try:
        if (
            re.fullmatch(r"\d{4}-\d\d-\d\d", text)
            and (day := date.fromisoformat(text)).year in _YEARS
        ):
            return day
    except ValueError:
        pass
    raise InputError(f"{text!r} is not a date such as 2027-03-31.")


def _range(value: Any) -> Dates:
    ends = value if isinstance(value, tuple | list) else re.split(r"\s*\.\.\s*", str(value).strip())
    dates = Dates(_date(ends[0]), _date(ends[-1])) if 1 <= len(ends) <= 2 else Dates()
    if not any(dates):
        raise InputError(f"{value!r} is not a range of dates such as 2027-03-01..2027-03-31.")
    if dates.first and dates.last and dates.last < dates.first:
        raise InputError(f"{dates} ends before it starts.")
    return dates


def _dates(value: Any) -> tuple[Dates, ...]:
    return tuple(sorted({_range(part) for part in _parts(value, Dates)}, key=str))


@attrs.frozen(init=False, repr=False)
class When:
    """A timetable: `When(days="mon-fri", hours="07:00-19:00", dates="2027-03-01..2027-03-31")`

    Each part is optional, and can be a list or have commas. The times are the sign's own. A period
    that runs past midnight belongs to the day on which it starts.
    """

    #: Monday is 1.
    days: frozenset[int]
    #: Empty for all day.
    hours: tuple[Period, ...]
    #: Empty for any date.
    dates: tuple[Dates, ...]

    def __init__(
        self,
        days: str | Iterable[str | int] | None = None,
        hours: str | Iterable[str | tuple[time | str, time | str]] | None = None,
        dates: str | date | Iterable[str | date | tuple[date | None, date | None]] | None = None,
    ) -> None:
        self.__attrs_init__(
            EVERY_DAY if days is None else parse.named("days", _days, days),
            () if hours in (None, ()) else parse.named("hours", _hours, hours),
            () if dates in (None, ()) else parse.named("dates", _dates, dates),
        )
        if self.dates and not any(_has_a_day(each, self.days) for each in self.dates):
            raise InputError(f"{self} is never: none of these dates is one of these days.")

    @classmethod
    def from_data(cls, data: object) -> "When":
        """A timetable from `data`, which maps some of "days", "hours" and "dates" to their text."""
        if not isinstance(data, Mapping):
            raise InputError("a table with days, hours or dates is needed.")
        parts = {str(key).lower(): value for key, value in data.items()}
        if strange := parts.keys() - attrs.fields_dict(cls).keys():
            raise unknown("key", strange.pop(), attrs.fields_dict(cls))
        return cls(**parts)

    def covers(self, moment: datetime) -> bool:
        """Whether the timetable is on when the sign's clock reads `moment`."""
        day, now = moment.date(), moment.time()
        if not self.hours:
            return self._starts_on(day)
        return any(
            period.covers(now) and self._starts_on(day if now >= period.on else day - _DAY)
            for period in self.hours
        )

    def rules(self, most: int | None = None, most_periods: int | None = None) -> tuple[Rule, ...]:
        """The same times as at `most` so many rules, each with up to `most_periods` periods.

        It raises FitError if those are too few.
        """
        evenings = [Period(p.on, MIDNIGHT) if p.off < p.on else p for p in self.hours]
        mornings = [Period(MIDNIGHT, p.off) for p in self.hours if MIDNIGHT < p.off < p.on]
        hours: dict[tuple[frozenset[int], Dates], list[Period]] = {}
        for dates in self.dates or [Dates()]:
            hours.setdefault((self.days, dates), []).extend(evenings)
            if mornings:
                later = Dates(*(day and day + _DAY for day in dates))
                hours.setdefault((frozenset(d % 7 + 1 for d in self.days), later), []).extend(
                    mornings
                )
        rules = []
        for (days, dates), periods in hours.items():
            joined, size = _joined(periods), most_periods or _MOST_PARTS * 2
            groups = [joined[at : at + size] for at in range(0, len(joined), size)]
            rules += [Rule(days, group, dates) for group in groups or [()]]
        if most is not None and len(rules) > most:
            raise FitError(self._too_much(most, most_periods, past_midnight=bool(mornings)))
        return tuple(rules)

    def to_data(self) -> dict[str, str]:
        """The arguments that make this timetable, as text."""
        parts = {
            "days": [] if self.days == EVERY_DAY else _spelt_days(self.days),
            "hours": [f"{_spelt(period.on)}-{_spelt(period.off)}" for period in self.hours],
            "dates": list(map(str, self.dates)),
        }
        return {name: ",".join(items) for name, items in parts.items() if items}

    def __repr__(self) -> str:
        return f"When({', '.join(f'{name}={text!r}' for name, text in self.to_data().items())})"

    def _starts_on(self, day: date) -> bool:
        in_dates = not self.dates or any(dates.covers(day) for dates in self.dates)
        return in_dates and day.isoweekday() in self.days

    def _too_much(self, most: int, most_periods: int | None, *, past_midnight: bool) -> str:
        periods = {None: "its periods", 1: "one period"}.get(
            most_periods, f"{most_periods} periods"
        )
        times = "" if most == 1 else f"{most} times "
        why = " The hours after midnight are a further period, on the next day." * past_midnight
        return (
            f"the card cannot keep {self}. For a program it holds {times}one set of days and one "
            f"range of dates, with {periods}.{why} Store the content again under another number "
            "for the rest."
        )


def _has_a_day(dates: Dates, days: frozenset[int]) -> bool:
    if not dates.first:
        return True
    week = (dates.first + step * _DAY for step in range(7))
    return any(dates.covers(day) and day.isoweekday() in days for day in week)


def _joined(periods: list[Period]) -> tuple[Period, ...]:
    """Periods of one day, with those that touch made one. Empty for all day."""
    joined: list[Period] = []
    for period in sorted(periods):
        if joined and (joined[-1].off == MIDNIGHT or period.on <= joined[-1].off):
            ends = (joined[-1].off, period.off)
            joined[-1] = Period(joined[-1].on, MIDNIGHT if MIDNIGHT in ends else max(ends))
        else:
            joined.append(period)
    return () if joined == [Period(MIDNIGHT, MIDNIGHT)] else tuple(joined)


def _spelt(moment: time) -> str:
    return moment.isoformat("seconds" if moment.second else "minutes")


def _spelt_days(days: frozenset[int]) -> list[str]:
    firsts = sorted(day for day in days if day - 1 not in days)
    lasts = sorted(day for day in days if day + 1 not in days)
    return [
        "-".join(_DAY_NAMES[day - 1][:3] for day in sorted({first, last}))
        for first, last in zip(firsts, lasts, strict=True)
    ]
