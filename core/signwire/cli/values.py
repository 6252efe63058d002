"""From what is typed, or its JSON, to the values that a client's methods take."""

import enum
import functools
import types
import typing
from collections.abc import Callable, Collection
from datetime import date, datetime, time
from typing import Any

import attrs
import cattrs

from signwire.errors import InputError
from signwire.inputs import parse
from signwire.model.color import Color, parse_color


def structure(data: object, hint: Any) -> Any:
    many = isinstance(origin := typing.get_origin(hint), type) and issubclass(origin, Collection)
    if many and not isinstance(data, list | dict):
        raise InputError(f"a JSON list or object is needed, not {data!r}.")
    try:
        return _converter().structure(data, hint)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"the key {error} is missing.") from None
    except Exception as error:  # cattrs passes on whatever a conversion raises.
        raise InputError(f"{data!r} cannot be used: {error}.") from None


def _member(value: Any, kind: Any) -> Any:
    if isinstance(value, int) or str(value).isdigit():
        return kind(int(value))
    if issubclass(kind, enum.Flag):
        names = value if isinstance(value, list) else value.replace("|", ",").split(",")
        return functools.reduce(kind.__or__, map(parse.member(kind), names), kind(0))
    return parse.member(kind)(value)


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        raise InputError(f"text is needed, not {value!r}.")
    return str(value)


def _union(value: Any, hint: Any) -> Any:
    """The first member that takes the value. `{"ClassName": {...}}` names the member."""
    kinds = typing.get_args(hint)
    if value is None and type(None) in kinds:
        return None
    for kind in kinds:
        if isinstance(value, dict) and list(value) == [getattr(kind, "__name__", None)]:
            return structure(value[kind.__name__], kind)
    # A record whose Literal field matches is the one that was meant, whatever else is wrong.
    for kind in filter(attrs.has, kinds if isinstance(value, dict) else ()):
        for name, field in typing.get_type_hints(kind).items():
            if typing.get_origin(field) is typing.Literal and value.get(name) in field.__args__:
                return structure(value, kind)
    failures = []
    for kind in sorted(kinds, key=lambda kind: kind is not type(value)):
        if kind is not type(None):
            try:
                return structure(value, kind)
            except InputError as error:
                failures.append(error)
    raise failures[-1]


def _record(value: Any, kind: Any) -> Any:
    if isinstance(value, list) and len(value) <= len(attrs.fields(kind)):
        value = dict(zip(attrs.fields_dict(kind), value, strict=False))
    if not isinstance(value, dict):
        raise InputError(f"an object with keys of {', '.join(attrs.fields_dict(kind))} is needed.")
    hints = typing.get_type_hints(kind)
    fields = {key.replace("-", "_"): item for key, item in value.items()}
    for key in fields:
        parse.one_of(*attrs.fields_dict(kind))(key)
    read = {key: functools.partial(structure, hint=hints[key]) for key in fields}
    return kind(**{key: parse.named(key, read[key], item) for key, item in fields.items()})


def _simple(value: Any, kind: Any) -> Any:
    return _member(value, kind) if isinstance(kind, enum.EnumMeta) else _PARSERS[kind](value)


_PARSERS: dict[Any, Callable[[Any], Any]] = {
    int: parse.whole(-(2**31), 2**32),
    bool: parse.switch,
    str: _text,
    bytes: bytes.fromhex,
    date: date.fromisoformat,
    datetime: datetime.fromisoformat,
    time: parse.time_of_day,
    Color: parse_color,
}


@functools.cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter(detailed_validation=False)
    for kind in (*_PARSERS, enum.Enum):
        converter.register_structure_hook(kind, _simple)
    converter.register_structure_hook_func(attrs.has, _record)
    converter.register_structure_hook_func(is_union, _union)
    return converter


def is_union(hint: Any) -> bool:
    return typing.get_origin(hint) in (typing.Union, types.UnionType)
