"""The messages of a fleet file: named ones to choose from, and standing ones."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

import attrs

from signwire.content.scene import Scene
from signwire.content.text import Span
from signwire.display.terms import parse_ttl, parse_when
from signwire.errors import InputError
from signwire.fleet.times import Times, moment_of
from signwire.inputs import parse
from signwire.model.when import When


@attrs.frozen(kw_only=True)
class NamedMessage:
    """A `scene` that the fleet file has under a `name`. `Fleet.show` takes it as content.

    Its `priority`, `values`, `starts`, `ttl`, `expires` and `when` are then the defaults.
    """

    name: str
    scene: Scene
    #: The scene as the file has it.
    data: object = attrs.field(default=None, eq=False)
    priority: int = 0
    values: Mapping[str, object] = attrs.Factory(dict)
    starts: datetime | None = None
    ttl: float | None = None
    expires: datetime | None = None
    when: When | None = None
    #: The signs and groups on which it stands, without being sent.
    to: tuple[str, ...] = ()


def times_of(message: NamedMessage) -> Times:
    return Times(message.starts, message.ttl, message.expires, message.when)


def parse_values(given: Any, *, removals: bool = False) -> dict[str, object]:
    """Values for placeholders, as the text that they will be. With `removals`, None stays."""
    if not isinstance(given, Mapping):
        raise InputError("a table of names and values is needed.")
    return {
        str(name): None if removals and value is None else parse.named(str(name), Span, value).text
        for name, value in given.items()
    }


def _targets(value: object) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    if not names or not all(isinstance(each, str | int) for each in names):
        raise InputError("a sign, a group, all, or a list of these is needed.")
    return tuple(map(str, names))


_TERMS: dict[str, Callable[[Any], Any]] = {
    "priority": parse.priority,
    "values": parse_values,
    "starts": parse.moment,
    "ttl": parse_ttl,
    "expires": parse.moment,
    "when": parse_when,
    "to": _targets,
}


def read_message(name: str, entry: object, read_scene: Callable[[object], Scene]) -> NamedMessage:
    """From a text, or from a scene's table with the terms beside its keys."""
    table = entry if isinstance(entry, Mapping) else {"text": entry}
    data = {key: value for key, value in table.items() if str(key).lower() not in _TERMS}
    terms = {
        key.lower(): parse.named(key, _TERMS[key.lower()], value)
        for key, value in table.items()
        if key not in data
    }
    if misplaced := data.keys() & attrs.fields_dict(When).keys():
        raise InputError(f"write it as when = {{ {min(misplaced)} = ... }}.").within(min(misplaced))
    message = NamedMessage(name=name, scene=read_scene(data), data=data, **terms)
    starts, expires = message.starts, message.expires
    if message.to and message.ttl and not starts:
        raise InputError("a standing message has a ttl only from its starts.").within("ttl")
    if (
        starts
        and expires
        and moment_of(expires, starts.tzinfo) <= moment_of(starts, expires.tzinfo)
    ):
        raise InputError("it is not after starts.").within("expires")
    return message
