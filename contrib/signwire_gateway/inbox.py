"""Acting on MQTT messages, and on a retained one only once."""

import time
from collections.abc import Awaitable, Callable, Container
from typing import Any
from urllib.parse import unquote

from signwire.sdk import parse

from . import payloads
from .broker import EVERY_SITE
from .gateway import Caller, Gateway, Outcome, UnknownTargetError
from .store import Heard, digest

#: In the order of subscribing: retained content may need retained values.
ACTIONS = ("values", "clear", "content", "brightness", "power")
#: These are not held for a sign, so they take as long as it does to answer.
SLOW_ACTIONS = ("brightness", "power")


async def act(
    gateway: Gateway, topic: str, payload: bytes, only: Container[str], *, retained: bool
) -> list[Outcome]:
    """Act for those of the topic's signs that are in `only`.

    `retained` marks the broker's repeat of an old message, which each subscription brings.
    """
    _, site, kind, name, action = topic.split("/")
    try:
        names = [each for each in gateway.targets(kind, unquote(name)) if each in only]
    except UnknownTargetError:
        if site == EVERY_SITE:
            return []
        raise
    heard, earlier = Heard(digest(payload)), await gateway.store.heard(topic)
    known = next((each for each in earlier if each.digest == heard.digest), None)
    if retained and known and (known is earlier[0] or (known.expires or 0) <= time.time()):
        # Its effect is in the state file, where it may have expired or been replaced since.
        return []

    text, caller = payloads.decode_text(payload).strip(), Caller(topic, topic)
    if action == "content" and text:
        data = _data(text, lambda plain: {"text": plain, "template": False})
        message = await payloads.message(data, gateway.fleet.named_messages())
        if retained and known and not message.starts:
            message = message._replace(expires=known.expires, ttl=None)
        heard = Heard(heard.digest, message.priority, message.expires)
        outcomes = await gateway.show(names, message, caller)
    elif action == "content":
        # This is how a retained message is deleted, so what it put up goes too.
        priority = earlier[0].priority if earlier else 0
        outcomes = await gateway.clear(names, priority, caller)
    else:
        outcomes = await _change(gateway, names, action, text, caller) if text else []
    # What failed may be tried again when it is repeated, unless that would lengthen its life.
    if heard.expires or not outcomes or any(outcome.state != "failed" for outcome in outcomes):
        await gateway.store.hear(topic, heard)
    return outcomes


def _change(
    gateway: Gateway, names: list[str], action: str, text: str, caller: Caller
) -> Awaitable[list[Outcome]]:
    match action:
        case "values":
            values = payloads.changes(payloads.decode_json(text))
            return gateway.set_values(names, values, caller)
        case "clear":
            priority = None if text == "all" else parse.named("priority", parse.priority, text)
            return gateway.clear(names, priority, caller)
        case "brightness":
            return gateway.set_brightness(names, payloads.brightness(_data(text, str)), caller)
        case _:
            return gateway.set_power(names, payloads.power(_data(text, str)), caller)


def _data(text: str, plain: Callable[[str], object]) -> Any:
    """Whatever starts with a brace must be JSON, so that broken JSON is never put on a sign."""
    return payloads.decode_json(text) if text.startswith("{") else plain(text)
