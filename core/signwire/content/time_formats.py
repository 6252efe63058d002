"""strftime formats that give the same words on every system, in any language."""

import functools
import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from signwire.errors import InputError

#: Its group is the directive without the %: a letter, after a flag if it has one.
DIRECTIVE = re.compile(r"%([-_#]?.?)", re.DOTALL)
#: The directives that a driver is asked about. Any other could be mistaken for one of these.
PLAIN = frozenset("aAbBdHIjmMpSUwWyYzZ%")
_MAX_FORMAT = 200
_PADDED = "dHIjmMSUVWy"
_KNOWN = PLAIN | {*"GPuV", *(flag + letter for flag in "-_" for letter in _PADDED)}
_SPACED = {"e": "d", "k": "H", "l": "I"}
_SPELLINGS = {
    "F": "%Y-%m-%d",
    "T": "%H:%M:%S",
    "R": "%H:%M",
    "D": "%m/%d/%y",
    "h": "%b",
    **{short: f"%_{letter}" for short, letter in _SPACED.items()},
    **{f"-{short}": f"%-{letter}" for short, letter in _SPACED.items()},
    **{f"#{letter}": f"%-{letter}" for letter in _PADDED},  # As Windows writes it.
}
#: The directives that are words, with a moment for each word. 2024 began on a Monday.
MOMENTS = {
    **dict.fromkeys("pP", tuple(datetime(2024, 1, 1, hour) for hour in (0, 12))),
    **dict.fromkeys("aA", tuple(datetime(2024, 1, day) for day in range(1, 8))),
    **dict.fromkeys("bB", tuple(datetime(2024, month, 1) for month in range(1, 13))),
}


def format_text(value: Any, what: str, example: str) -> str:
    if not isinstance(value, str) or not 0 < len(value) <= _MAX_FORMAT:
        raise InputError(
            f"a {what} format is a string of 1 to {_MAX_FORMAT} characters, such as {example!r}."
        )
    return value


def clock_format(value: Any) -> str:
    """A checked format, with each directive in its one spelling."""

    def spell(match: re.Match[str]) -> str:
        if match[1] not in _KNOWN and match[1] not in _SPELLINGS:
            letters = sorted(each for each in {*_KNOWN, *_SPELLINGS} if len(each) == 1)
            raise InputError(
                f"the clock format has {match[0]!r}. It can use %{' %'.join(letters)}, "
                "and a number without its leading zero, as in %-d."
            )
        return _SPELLINGS.get(match[1], match[0])

    return DIRECTIVE.sub(spell, format_text(value, "clock", "%H:%M"))


def letters(pattern: str) -> set[str]:
    """The letters of a format's directives, without their flags."""
    return {directive[-1:] for directive in DIRECTIVE.findall(pattern)}


def padded(digits: str, flag: str) -> str:
    """A number with its leading zeros kept, dropped by the flag -, or made spaces by _."""
    if not flag:
        return digits
    return str(int(digits)).rjust(len(digits) if flag == "_" else 0)


def field(directive: str, now: datetime, locale: str | None, pattern: str) -> str:
    """What one directive of `pattern` shows."""
    flag, letter = directive[:-1], directive[-1]
    if letter == "P":
        return field("p", now, locale, pattern).lower()
    if locale and letter in MOMENTS:
        place = {"a": now.weekday(), "b": now.month - 1, "p": now.hour // 12}[letter.lower()]
        return _names(locale, "d" in letters(pattern))[letter][place]
    return padded(now.strftime(f"%{letter}"), flag)


def locale_name(value: Any) -> str:
    """A language such as pl or pt-BR, as the Unicode CLDR spells it."""
    from babel import Locale, UnknownLocaleError

    name = str(value).strip().partition(".")[0].replace("-", "_")  # Without a .UTF-8.
    try:
        if re.fullmatch(r"[A-Za-z]{2,3}(_[A-Za-z0-9]{2,8}){0,3}", name):
            return str(Locale.parse(name))
    except (UnknownLocaleError, ValueError):
        pass
    raise InputError(f"unknown locale {str(value)[:60]!r}. Give a code such as de or pt-BR.")


@functools.lru_cache(maxsize=64)
def _names(locale: str, in_date: bool) -> Mapping[str, list[str]]:
    from babel import Locale

    data = Locale.parse(locale)
    # Many languages decline a month beside its day: styczeń, but 5 stycznia.
    months = data.months["format" if in_date else "stand-alone"]
    days, halves = data.days["format"], data.day_periods["format"]["abbreviated"]
    return {
        "a": [days["abbreviated"][day] for day in range(7)],
        "A": [days["wide"][day] for day in range(7)],
        "b": [months["abbreviated"][month] for month in range(1, 13)],
        "B": [months["wide"][month] for month in range(1, 13)],
        "p": [halves["am"], halves["pm"]],
    }
