"""Retained messages that wait, and which of them a live message may overtake.

Each sign must end up as if all retained messages had come first. So a live message waits only for
those that bear on it, and those that it replaces are no longer applied to its signs.
"""

import collections
import contextlib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from urllib.parse import unquote

import attrs

from signwire import NamedMessage, SignError
from signwire.sdk import parse

from . import payloads
from .inbox import SLOW_ACTIONS

#: Parts of a sign's state: priorities as numbers, "{" and a value's name, and the slow actions.
_Slots = frozenset[int | str]
_EVERY_PRIORITY: _Slots = frozenset(range(101))
_PLACEHOLDER = re.compile(r"\{[^{}:!]+")


@attrs.frozen
class _Effect:
    #: What the message is for, and surely sets.
    replaces: _Slots = frozenset()
    #: All that it may change.
    writes: _Slots = frozenset()
    reads: _Slots = frozenset()

    def needs(self, earlier: "_Effect") -> bool:
        return bool(earlier.writes & self.writes or earlier.writes & self.reads)

    def covers(self, earlier: "_Effect") -> bool:
        replaced = bool(earlier.replaces) and earlier.replaces <= self.replaces
        return replaced and not earlier.writes & self.reads


@attrs.define(eq=False)
class Job:
    topic: str
    payload: bytes
    retained: bool
    #: The signs that it is still meant for.
    signs: set[str]
    effect: _Effect

    @property
    def slow(self) -> bool:
        return self.topic.endswith(SLOW_ACTIONS)


class Backlog:
    """It outlasts a connection, so that what was replaced does not return with the next."""

    def __init__(
        self,
        targets: Callable[[str, str], list[str]],
        named: Callable[[], Mapping[str, NamedMessage]],
    ) -> None:
        self._targets, self._named = targets, named
        self._jobs: dict[str, Job] = {}
        #: Each with its place in the order.
        self._waiting: dict[Job, int] = {}
        self._by_sign: dict[str, list[Job]] = collections.defaultdict(list)

    def job(self, topic: str, payload: bytes, *, retained: bool) -> Job:
        """A message that is going to be refused has no signs, or no effect."""
        _, _, kind, name, action = topic.split("/")
        job = Job(topic, payload, retained, set(), _Effect())
        with contextlib.suppress(SignError):
            job.signs = set(self._targets(kind, unquote(name)))
        # Whatever is wrong with it comes up again, and is reported, when it is acted on.
        with contextlib.suppress(Exception):
            job.effect = _effect(action, payloads.decode_text(payload).strip(), self._named())
        return job

    def fill(self, retained: Iterable[tuple[str, bytes]]) -> list[Job]:
        """Start again, with these topics and payloads in this order."""
        earlier = self._jobs
        self.clear()
        for place, (topic, payload) in enumerate(retained):
            job = earlier.get(topic)
            if not job or job.payload != payload:
                job = self.job(topic, payload, retained=True)
            self._jobs[topic], self._waiting[job] = job, place
            for sign in job.signs:
                self._by_sign[sign].append(job)
        return list(self._waiting)

    def clear(self) -> None:
        self._jobs, self._waiting = {}, {}
        self._by_sign.clear()

    def claim(self, job: Job) -> bool:
        """Whether the job was still waiting. If so, the caller must now act on it."""
        return self._waiting.pop(job, None) is not None

    def before(self, live: Job) -> list[Job]:
        """What has to be acted on before a live message, in order."""
        found = {
            job
            for job in self._sharing(live.signs)
            if (live.effect.needs(job.effect) or job.topic == live.topic)
            and not live.effect.covers(job.effect)
        }
        unsearched = list(found)
        while unsearched:
            later = unsearched.pop()
            for job in self._sharing(later.signs) - found:
                if self._waiting[job] < self._waiting[later] and later.effect.needs(job.effect):
                    found.add(job)
                    unsearched.append(job)
        return sorted(found, key=self._waiting.__getitem__)

    def overtake(self, live: Job, signs: set[str]) -> None:
        """Note that these signs have taken a live message."""
        for job in self._sharing(signs):
            if live.effect.covers(job.effect):
                job.signs -= signs
                if job.topic == live.topic:  # It must not be remembered as the topic's last.
                    self.claim(job)

    def _sharing(self, signs: set[str]) -> set[Job]:
        return {
            job
            for sign in signs
            for job in self._by_sign.get(sign, ())
            if job in self._waiting and sign in job.signs
        }


def _effect(action: str, text: str, named: Mapping[str, NamedMessage]) -> _Effect:
    if not text:
        # Empty content withdraws a priority that only the state file knows.
        return _Effect(writes=_EVERY_PRIORITY) if action == "content" else _Effect()
    data = payloads.decode_json(text) if text.startswith("{") else text
    slots: _Slots
    match action:
        case "content" if isinstance(data, dict):
            terms = {key.lower(): data[key] for key in data}
            if "message" in terms:
                chosen = payloads.find_named(named, terms["message"])
                terms = {"priority": chosen.priority, "starts": chosen.starts} | terms
                data = {"scene": repr(chosen.scene)}
            slots = frozenset([parse.priority(terms.get("priority") or 0)])
            own = _values(terms.get("values") or {})
            used = frozenset(_PLACEHOLDER.findall(json.dumps(data, ensure_ascii=False)[1:]))
            # Until its start, the older message of its priority stays.
            return _Effect(frozenset() if terms.get("starts") else slots, slots | own, used - own)
        case "content":
            slots = frozenset([0])
        case "values":
            slots = _values(data)
        case "clear":
            slots = _EVERY_PRIORITY if text == "all" else frozenset([parse.priority(text)])
        case _:
            # Checked here, since these overtake before their signs have answered.
            (payloads.brightness if action == "brightness" else payloads.power)(data)
            slots = frozenset([action])
    return _Effect(slots, slots)


def _values(names: Iterable[str]) -> _Slots:
    return frozenset("{" + name for name in names)
