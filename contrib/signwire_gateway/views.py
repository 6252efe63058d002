"""Messages and the history, as the JSON that clients get."""

import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from signwire import Entry, Message, NamedMessage, When

from .store import Origin


def moment(at: datetime | None) -> str | None:
    return at.isoformat(timespec="seconds") if at else None


def held(message: Message, named: Mapping[str, NamedMessage]) -> dict[str, Any]:
    content = None
    if message.name and message.name in named:
        content = _content(named[message.name])
    elif isinstance(message.tag, Origin):
        content = json.loads(message.tag.source)
    return {
        "id": message.id,
        "name": message.name,
        "priority": message.priority,
        "state": message.state,
        "content": content,
        "text": message.text,
        "values": message.values,
        "starts": moment(message.starts),
        "expires": moment(message.expires),
        "when": _when(message.when),
        "next_change": moment(message.next_change),
        "sender": message.sender,
        "sent": moment(message.sent),
    }


def named(message: NamedMessage) -> dict[str, Any]:
    return {
        "name": message.name,
        "priority": message.priority,
        "content": _content(message),
        "values": message.values,
        "starts": moment(message.starts),
        "ttl": message.ttl,
        "expires": moment(message.expires),
        "when": _when(message.when),
        "to": message.to,
    }


def entry(found: Entry, sign: str | None) -> dict[str, Any]:
    """With the states of the answer to the change. With a `sign`, its result alone."""
    states = {"pending": "accepted", "done": "shown" if found.kind == "show" else "done"}
    results = {sign: found.results[sign]} if sign and sign in found.results else found.results
    return {
        "id": found.id,
        "at": found.at.isoformat(timespec="milliseconds"),
        "kind": found.kind,
        "what": found.what,
        "priority": found.priority,
        "sender": found.sender,
        "results": [{"name": name, "state": states.get(s, s)} for name, s in results.items()],
        "error": found.error,
    }


def _content(message: NamedMessage) -> Any:
    """TOML has dates, which JSON lacks."""
    return json.loads(json.dumps(message.data, default=str))


def _when(when: When | None) -> dict[str, str] | None:
    return when.to_data() if when else None
