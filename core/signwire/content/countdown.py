"""The time that is left until a moment, as content."""

import math
from datetime import UTC, datetime, timezone
from typing import Any

import attrs

from signwire.content.base import setting
from signwire.content.clock import Timed, styled_like
from signwire.content.placeholders import as_text
from signwire.content.text import Text
from signwire.content.time_formats import DIRECTIVE, format_text, letters, padded
from signwire.errors import InputError
from signwire.inputs import parse

_UNITS = {"d": 86400, "H": 3600, "M": 60, "S": 1}
_KNOWN = {"%", *(flag + letter for flag in ("", "-", "_") for letter in _UNITS)}
#: Windows knows its own time zone for no others.
_YEARS = range(1971, 3000)


def moment(value: Any) -> datetime:
    """A date with a time, or its midnight. One with a zone is given in UTC."""
    try:
        found = value if isinstance(value, datetime) else datetime.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError(
            f"{str(value)[:60]!r} is not a date and time such as 2030-12-31 18:00."
        ) from None
    if found.year not in _YEARS:
        raise InputError(f"the year {found.year} is not from {_YEARS[0]} to {_YEARS[-1]}.")
    return (found.astimezone(UTC) if found.tzinfo else found).replace(microsecond=0)


def _until(value: Any) -> datetime:
    until: datetime = parse.named("until", moment, value)
    return until


def _format(value: Any) -> str:
    pattern = format_text(value, "countdown", "%H:%M:%S")
    wrong = [each for each in DIRECTIVE.findall(pattern) if each not in _KNOWN]
    if wrong or letters(pattern).isdisjoint(_UNITS):
        found = repr(f"%{wrong[0]}") if wrong else "no number"
        raise InputError(
            f"the countdown format has {found}. It can use %d %H %M %S, and each without its "
            "leading zero, as in %-M."
        )
    return pattern


def _optional_format(value: Any) -> str | None:
    return None if value is None else parse.named("format", _format, value)


def _done(value: Any) -> str:
    return Text(as_text(value)).spans[0].text


@attrs.frozen(cache_hash=True)
class Countdown(Timed):
    """The time left `until` a moment, which is in the sign's time zone unless it has its own.

    `format` has %d, %H, %M and %S. At the end it shows `done`, or else stays at zero.
    """

    until: datetime = attrs.field(converter=_until)
    format: str | None = attrs.field(default=None, converter=_optional_format)
    done: str | None = setting(None, _done)

    @property
    def period(self) -> int:
        # Periods count from the full minute, and each change must fall on one.
        return math.gcd(min(60, *self._units().values()), self.until.second)

    def at(self, now: datetime) -> Text:
        left = max(0.0, self._end(now) - now.timestamp())
        if not left and self.done is not None:
            return styled_like(self, self.done)
        # It is rounded up to its smallest unit, so that zero shows only when the time is up.
        step = min(self._units().values())
        seconds = math.ceil(left / step) * step
        pattern, numbers = self.format or _shortest_format(seconds), {"%": "%"}
        for letter, unit in _UNITS.items():
            if letter in letters(pattern):
                count, seconds = divmod(seconds, unit)
                numbers[letter] = f"{count:02}"
        words = DIRECTIVE.sub(lambda match: padded(numbers[match[1][-1]], match[1][:-1]), pattern)
        return styled_like(self, words)

    def words_to_come(self) -> str:
        """The text for the end, so that a sign which cannot show it refuses it now."""
        return self.done or ""

    def _units(self) -> dict[str, int]:
        return {each: _UNITS[each] for each in letters(self.format or "%S") if each in _UNITS}

    def _end(self, now: datetime) -> float:
        """The timestamp of `until`. Subtracting datetimes would miss a change to summer time."""
        # The host's zone comes as today's fixed offset. A naive time follows its real rules.
        is_host = isinstance(now.tzinfo, timezone) and now.tzname() == now.astimezone().tzname()
        if self.until.tzinfo or is_host:
            return self.until.timestamp()
        return self.until.replace(tzinfo=now.tzinfo).timestamp()


def _shortest_format(seconds: int) -> str:
    if seconds >= _UNITS["d"]:
        return "%-dd %H:%M:%S"
    return "%-H:%M:%S" if seconds >= _UNITS["H"] else "%-M:%S"
