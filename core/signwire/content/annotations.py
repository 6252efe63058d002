"""Checking a value against a type annotation. What people type is converted on the way."""

import enum
import functools
import os
import types
import typing
from collections import abc
from collections.abc import Callable
from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, Literal

from signwire.content.placeholders import as_text, has_placeholder
from signwire.errors import InputError, unknown
from signwire.inputs import parse
from signwire.model.color import Color, parse_color

_LARGEST = 10**18
_PARSERS: dict[Any, Callable[[Any], Any]] = {
    int: parse.whole(-_LARGEST, _LARGEST),
    float: parse.number(-1e300, 1e300),
    bool: parse.switch,
    str: as_text,
    Color: parse_color,
    time: parse.time_of_day,
    date: lambda value: date.fromisoformat(str(value)),
    datetime: lambda value: datetime.fromisoformat(str(value)),
    Path: lambda value: Path(os.fspath(value)),
}
_WORDS = {int: "a whole number", float: "a number", str: "text", type(None): "nothing"}
_LISTS = (tuple, list, frozenset, abc.Sequence, abc.Iterable, abc.Collection)


class UnfilledError(Exception):
    """A placeholder stands where no text may, so the value cannot be checked yet."""


def checked(value: Any, hint: Any, *, may_wait: bool) -> Any:
    """The value as `hint` has it, or an InputError. With `may_wait`, also an UnfilledError."""
    origin: Any = typing.get_origin(hint) or hint
    parts = typing.get_args(hint)
    check = functools.partial(checked, may_wait=may_wait)
    if origin is Annotated:
        parsers = [each for each in parts[1:] if callable(each)]
        if parsers and may_wait and has_placeholder(value):
            raise UnfilledError
        return functools.reduce(lambda done, each: each(done), parsers, check(value, parts[0]))
    if origin in (typing.Union, types.UnionType):
        return _first_that_fits(value, parts, check)
    if origin in _LISTS and not (may_wait and has_placeholder(value)):
        return _items(value, origin, parts, check)
    if origin is not Literal and (origin in (Any, object) or not isinstance(origin, type)):
        return tuple(check(item, Any) for item in value) if isinstance(value, list) else value
    if may_wait and origin is not str and has_placeholder(value):
        raise UnfilledError
    if origin is Literal:
        choices = {str(each).lower(): each for each in parts}
        if (word := str(value).strip().lower()) not in choices:
            raise unknown("value", value, choices)
        return value if value in parts else choices[word]
    return _instance(value, typing.cast("type", origin))


def _instance(value: Any, kind: type) -> Any:
    if issubclass(kind, enum.Enum):
        return next((m for m in kind if m.value == value), None) or parse.member(kind)(value)
    if kind is float and type(value) is int and abs(value) <= _LARGEST:
        return value
    try:
        if kind not in (int, float) and isinstance(value, kind):
            return value
    except TypeError:  # A Protocol or a TypedDict, which cannot be checked.
        return value
    try:
        if kind in _PARSERS:
            return _PARSERS[kind](value)
    except (TypeError, ValueError) as error:
        if isinstance(error, InputError) and kind not in _WORDS:
            raise
    raise InputError(f"{_WORDS.get(kind, f'a {kind.__name__}')} is needed, not {value!r:.60}.")


def _first_that_fits(value: Any, kinds: tuple[Any, ...], check: Callable[..., Any]) -> Any:
    failures = []
    for kind in sorted(kinds, key=lambda kind: (kind is not type(value), kind is str)):
        try:
            return check(value, kind)
        except InputError as error:
            failures += [error] * (kind is not type(None))
    raise failures[0]


def _items(value: Any, origin: Any, parts: tuple[Any, ...], check: Callable[..., Any]) -> Any:
    """They are given in a tuple, since content must be hashable."""
    if isinstance(value, str | bytes | abc.Mapping) or not isinstance(value, abc.Collection):
        raise InputError(f"a list is needed, not {value!r:.60}.")
    if origin is not tuple or not parts or parts[-1] is ...:
        parts = (parts[:1] or (Any,)) * len(value)
    elif len(parts) != len(value):
        raise InputError(f"a list of {len(parts)} items is needed, not of {len(value)}.")
    items = tuple(
        parse.named(f"[{index}]", functools.partial(check, hint=hint), item)
        for index, (item, hint) in enumerate(zip(value, parts, strict=True))
    )
    if origin is frozenset:
        return frozenset(items)
    return value if isinstance(value, tuple) and repr(tuple(value)) == repr(items) else items
