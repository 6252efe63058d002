"""What clients send, over HTTP or MQTT: from bytes to checked values."""

import asyncio
import json
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypeVar

from signwire import InputError, NamedMessage, Scene, Span, When
from signwire.sdk import parse

MAX_BYTES = 2**20
MAX_VALUES = 100
MAX_NAME_CHARACTERS = 100
MAX_VALUE_CHARACTERS = 1000
MAX_LIFE_SECONDS = 366 * 86400

_T = TypeVar("_T")
_TERMS = ("priority", "ttl", "expires", "values", "force", "starts", "when")
_SMALL_CHARACTERS = 20_000
#: Pictures decode slowly and take much memory: off the loop, and one at a time.
_decoder = ThreadPoolExecutor(1, "signwire-decoder")


class MalformedError(InputError):
    """The bytes are not JSON, or not text."""


class Message(NamedTuple):
    """A scene, and the terms on which it is shown."""

    content: Scene | NamedMessage
    #: The JSON that gives `content` again.
    source: str
    priority: int
    #: In seconds since 1970, which unlike a ttl means the same after a restart.
    expires: float | None
    values: dict[str, str]
    #: Its life, if that is what ends it. Unlike `expires`, it ignores a step of the host's clock.
    ttl: float | None = None
    force: bool = False
    starts: datetime | None = None
    when: When | None = None

    @property
    def scene(self) -> Scene:
        return self.content if isinstance(self.content, Scene) else self.content.scene


def decode_text(payload: bytes, what: str = "the payload") -> str:
    if len(payload) > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES} bytes.")
    try:
        # This also takes the byte-order marks and the UTF-16 that Windows tools write.
        return payload.decode(json.detect_encoding(payload))
    except UnicodeError:
        raise MalformedError(f"{what} is not UTF-8.") from None


def decode_json(text: str) -> Any:
    try:
        data = json.loads(text, object_pairs_hook=parse.unique_keys)
        # Python reads NaN and half a surrogate pair, which nothing further on can hold.
        json.dumps(data, ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, RecursionError) as error:
        raise MalformedError(f"the payload is not valid JSON: {error}.") from None
    return data


async def message(data: object, named: Mapping[str, NamedMessage]) -> Message:
    """The scene schema with the terms beside it. Given no folder, a scene can name no file."""
    if not isinstance(data, dict):
        raise InputError('an object such as {"text": "FULL"} is needed.')
    # Keys match in any case, as a scene's do.
    terms = {key.lower(): data[key] for key in data if key.lower() in _TERMS}
    rest = {key: data[key] for key in data if key.lower() not in _TERMS}

    def term(name: str, read: Callable[[Any], _T]) -> _T | None:
        return None if terms.get(name) is None else parse.named(name, read, terms[name])

    ttl, end = term("ttl", parse.number(1, MAX_LIFE_SECONDS)), term("expires", _moment)
    starts, when = term("starts", _start), term("when", When.from_data)
    level, given = term("priority", parse.priority), term("values", values) or {}
    force, source = bool(term("force", parse.switch)), json.dumps(rest)
    content: Scene | NamedMessage
    if [key.lower() for key in rest] == ["message"]:
        content = chosen = find_named(named, *rest.values())
        level = chosen.priority if level is None else level
        ttl, starts = ttl or chosen.ttl, starts or chosen.starts
    elif "data:" in source or len(source) > _SMALL_CHARACTERS:
        content = await asyncio.get_running_loop().run_in_executor(_decoder, Scene.from_data, rest)
    else:  # An urgent text must not queue behind pictures.
        content = Scene.from_data(rest)
    if ttl and not starts:
        ttl, end = (None, end) if end and end < time.time() + ttl else (ttl, time.time() + ttl)
    return Message(content, source, level or 0, end, given, ttl, force, starts, when)


def find_named(named: Mapping[str, NamedMessage], name: object) -> NamedMessage:
    for each in named.values():
        if parse.folded(each.name) == parse.folded(name):
            return each
    raise InputError(f"the fleet file has no message {str(name)[:100]!r}.").within("message")


def changes(data: object) -> dict[str, str | None]:
    """Values to set, among which null removes one."""
    gone = [name for name in data if data[name] is None] if isinstance(data, dict) else []
    given = {**data, **dict.fromkeys(gone, "")} if isinstance(data, dict) else data
    return {**values(given), **dict.fromkeys(gone)}


def values(data: object) -> dict[str, str]:
    if not isinstance(data, dict) or len(data) > MAX_VALUES:
        raise InputError(
            f'an object such as {{"free": 12}} is needed, with up to {MAX_VALUES} keys.'
        )
    if any(len(name) > MAX_NAME_CHARACTERS for name in data):
        raise InputError(f"the name of a value has up to {MAX_NAME_CHARACTERS} characters.")
    return {name: parse.named(name, _value, value) for name, value in data.items()}


def brightness(data: object) -> float | Literal["auto"]:
    return _only("percent", _percent, data)


def _percent(data: object) -> float | Literal["auto"]:
    return "auto" if str(data).strip().lower() == "auto" else parse.number(0, 100)(data)


def power(data: object) -> bool:
    return _only("on", parse.switch, data)


def _only(key: str, read: Callable[[Any], _T], data: object) -> _T:
    """The one value of an object, or the bare value."""
    if isinstance(data, dict):
        if [each.lower() for each in data] != [key]:
            raise InputError("this key is needed, and no other.").within(key)
        [data] = data.values()
    value: _T = parse.named(key, read, data)
    return value


def _value(data: Any) -> str:
    if len(text := Span(data).text) > MAX_VALUE_CHARACTERS:
        raise InputError(f"a value has up to {MAX_VALUE_CHARACTERS} characters.")
    return text


def _moment(data: Any) -> float:
    try:
        moment = datetime.fromisoformat(data)
    except (TypeError, ValueError):
        moment = None
    if moment is None or moment.tzinfo is None:
        raise InputError("a time with its zone is needed, such as 2030-01-31T18:00:00Z.")
    if not 0 < moment.timestamp() - time.time() <= MAX_LIFE_SECONDS:
        raise InputError(f"{moment.isoformat()} has passed, or is more than a year away.")
    return moment.timestamp()


def _start(data: Any) -> datetime:
    moment = parse.moment(data)
    if moment.timestamp() - time.time() > MAX_LIFE_SECONDS:
        raise InputError(f"{moment.isoformat()} is more than a year away.")
    return moment
