"""Parsers for values that people type. Each takes the text or the Python value itself."""

import codecs
import enum
import unicodedata
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta, tzinfo
from typing import Any, TypeVar

from signwire.errors import InputError, unknown

__all__ = [
    "encoding", "folded", "member", "moment", "named", "number", "one_of", "priority", "seconds",
    "switch", "time_of_day", "timezone", "unique_keys", "whole",
]  # fmt: skip

_E = TypeVar("_E", bound=enum.Enum)
_SWITCH = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "false", "no", "off"), False
)


def whole(low: int, high: int) -> Callable[[Any], int]:
    """A whole number from `low` to `high`, in decimal or with 0x."""

    def parse(value: Any) -> int:
        text = str(value).strip().lower().removesuffix(".0")  # As spreadsheets write it.
        try:
            result = int(text, 16 if text.startswith("0x") else 10)
        except ValueError:
            result = low - 1
        if not low <= result <= high:
            raise InputError(f"{value!r} is not a whole number from {low} to {high}.")
        return result

    return parse


def number(low: float, high: float) -> Callable[[Any], float]:
    """A number from `low` to `high`. A decimal comma is taken unless it may group thousands."""

    def parse(value: Any) -> float:
        head, comma, tail = str(value).strip().partition(",")
        try:
            result = float(f"{head}.{tail}" if comma and len(tail) < 3 else head + comma + tail)
        except ValueError:
            result = low - 1
        if not low <= result <= high:
            raise InputError(f"{value!r} is not a number from {low:g} to {high:g}.")
        return result

    return parse


def seconds(low: float, high: float) -> Callable[[Any], float]:
    """From `low` to `high` seconds, as a number or a timedelta."""
    parse = number(low, high)
    return lambda value: parse(value.total_seconds() if isinstance(value, timedelta) else value)


def switch(value: Any) -> bool:
    """`value` as on or off, in any of the usual words."""
    try:
        return _SWITCH[str(value).strip().lower()]
    except KeyError:
        raise InputError(f"{value!r} is neither on nor off.") from None


def one_of(*words: str) -> Callable[[Any], str]:
    """One of `words`, in any case."""
    known = {word.lower(): word for word in words}

    def parse(value: Any) -> str:
        if (word := known.get(str(value).strip().lower())) is None:
            raise unknown("value", value, words)
        return word

    return parse


def member(kind: type[_E]) -> Callable[[Any], _E]:
    """A member of the enum `kind`, by its name in any case and with hyphens or underscores."""
    members = {name.lower().replace("_", "-"): item for name, item in kind.__members__.items()}

    def parse(value: Any) -> _E:
        if isinstance(value, kind):
            return value
        try:
            return members[str(value).strip().lower().replace("_", "-")]
        except KeyError:
            raise unknown("value", value, members) from None

    return parse


def time_of_day(value: Any) -> time:
    """`value` as a time, such as 7:30 or 22:15:00."""
    try:
        hour, _, rest = str(value).strip().partition(":")
        return time.fromisoformat(f"{int(hour):02}:{rest}")
    except ValueError:
        raise InputError(f"{value!r} is not a time of day such as 07:30.") from None


def moment(value: Any) -> datetime:
    """`value` as a date and time, such as 2030-01-31T18:00, with or without its zone."""
    try:
        found = value if isinstance(value, datetime) else datetime.fromisoformat(str(value).strip())
    except ValueError:
        found = None
    # Windows has no local time just after 1970, or from 3001 on.
    if found is None or isinstance(value, int) or not 1971 <= found.year <= 3000:
        raise InputError(f"{value!r} is not a date and time such as 2030-01-31T18:00.")
    return found


def encoding(value: Any) -> str:
    """The name of the text encoding `value`."""
    try:
        "a".encode(str(value))  # Also refuses the codecs that are not for text, such as hex.
    except (LookupError, ValueError):
        raise InputError(f"{value!r} is not a text encoding such as gbk or cp1250.") from None
    return codecs.lookup(str(value)).name


def timezone(value: Any) -> tzinfo:
    """`value` as an IANA time zone, such as Europe/Warsaw."""
    import zoneinfo

    if isinstance(value, tzinfo):
        return value
    try:
        return zoneinfo.ZoneInfo(str(value).strip())
    except (KeyError, ValueError, OSError):
        zones, end = zoneinfo.available_timezones(), f"/{value}".strip().lower().replace(" ", "_")
        if city := sorted(zone for zone in zones if f"/{zone}".lower().endswith(end)):
            raise InputError(f"unknown time zone {value!r}. Did you mean {city[0]!r}?") from None
        raise unknown("time zone", value, zones) from None


def priority(value: Any) -> int:
    """`value` as the priority of a message, from 0 to 100."""
    return whole(0, 100)(value)


def folded(name: object) -> str:
    """The `name` of a sign or a group as it is compared: in any case, and with any spaces."""
    return unicodedata.normalize("NFC", " ".join(str(name).split())).casefold()


def pairs(items: Sequence[str], shape: str, joint: str = "=") -> list[tuple[str, str]]:
    """The two sides of each item. `shape` is how an error spells them, such as NAME=VALUE."""
    for item in items:
        if joint not in item:
            raise InputError(f"{item!r} does not read {shape}.")
    return [item.partition(joint)[::2] for item in items]


def unique_keys(items: list[tuple[str, Any]]) -> dict[str, Any]:
    """An `object_pairs_hook` for JSON, which refuses a key that stands twice in `items`."""
    found: dict[str, Any] = {}
    for key, value in items:
        if key in found:
            raise ValueError(f"the key {key[:60]!r} stands twice")
        found[key] = value
    return found


def named(name: str, parser: Callable[[Any], Any], value: Any) -> Any:
    """Run `parser` on `value`, and put `name` in front of its complaint."""
    try:
        return parser(value)
    except InputError as error:
        raise error.within(name) from None
