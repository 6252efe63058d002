"""A kept fleet's record of changes and outages."""

import collections
import heapq
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import attrs

from signwire.content.words import words
from signwire.errors import InputError, SignError
from signwire.fleet.held import HeldMessage
from signwire.fleet.reports import Entry, EntryKind, Health, Result
from signwire.fleet.times import Times
from signwire.inputs import parse
from signwire.model import timing

#: For each kind, so that a count that changes every second pushes out no message and no outage.
MAX_ENTRIES, MAX_SIGNS = 10_000, 200_000
MAX_CHARACTERS = 300
#: Hears of an entry that is new or has changed, and of the ids of those that have made room.
Recorded = Callable[[Entry, Sequence[int]], None]


class History:
    def __init__(self) -> None:
        self._kinds = collections.defaultdict[str, collections.OrderedDict[int, Entry]](
            collections.OrderedDict
        )
        self._signs = collections.Counter[str]()
        self._last_id = 0
        #: Since when each sign that is offline has been, by its folded name.
        self._down: dict[str, datetime] = {}
        self.recorded: Recorded = lambda entry, dropped: None

    def add(
        self,
        kind: EntryKind,
        results: Mapping[str, str],
        what: str = "",
        *,
        priority: int | None = None,
        sender: str | None = None,
        error: SignError | None = None,
    ) -> Entry:
        entry = Entry(
            id=self._last_id + 1,
            at=timing.now(UTC),
            kind=kind,
            results=results,
            what=what[:MAX_CHARACTERS],
            priority=priority,
            sender=sender,
            error=_words(error),
        )
        self.recorded(entry, self._append(entry))
        return entry

    def settle(self, entry: Entry, results: Mapping[str, Result[Any]]) -> None:
        """Put in what came of a change."""
        states = {name: _state(result) for name, result in results.items()}
        error = next((each.error for each in results.values() if each.error), None)
        if entry.id in self._kinds[entry.kind]:
            entry = attrs.evolve(entry, results=states, error=_words(error))
            self._kinds[entry.kind][entry.id] = entry
            self.recorded(entry, ())

    def note_health(self, name: str, health: Health, error: SignError | None) -> datetime:
        """Returns since when it has been so. An outage goes on across a restart of the host."""
        down = self._down.get(parse.folded(name))
        if health == "offline":
            return down or self.add("offline", {name: health}, error=error).at
        return self.add("online", {name: health}).at if down else timing.now(UTC)

    def restore(self, earlier: Iterable[Entry]) -> None:
        """Put saved entries before those of this run."""
        recent = self.find()[::-1]
        self._kinds.clear()
        self._signs.clear()
        self._last_id, self._down = 0, {}
        for entry in sorted(earlier, key=lambda entry: entry.id):
            if dropped := self._append(entry):
                self.recorded(entry, dropped)
        for entry in recent:
            renumbered = attrs.evolve(entry, id=self._last_id + 1)
            self.recorded(renumbered, self._append(renumbered))

    def find(
        self, test: Callable[[Entry], bool] | None = None, limit: int | None = None
    ) -> list[Entry]:
        """The newest first."""
        kinds = (reversed(entries.values()) for entries in self._kinds.values())
        newest = heapq.merge(*kinds, key=lambda entry: -entry.id)
        return list(itertools.islice(filter(test, newest), limit))

    def _append(self, entry: Entry) -> list[int]:
        kind, entries, dropped = entry.kind, self._kinds[entry.kind], []
        entries[entry.id], self._last_id = entry, entry.id
        self._signs[kind] += len(entry.results)
        while len(entries) > MAX_ENTRIES or self._signs[kind] > MAX_SIGNS:
            _, oldest = entries.popitem(last=False)
            self._signs[kind] -= len(oldest.results)
            dropped.append(oldest.id)
        for name in entry.results if kind in ("offline", "online") else ():
            self._down.pop(parse.folded(name), None)
            if kind == "offline":
                self._down[parse.folded(name)] = entry.at
        return dropped


def parse_sender(name: object) -> str | None:
    if name is not None and not isinstance(name, str):
        raise InputError(f"a text is needed, not {name!r}.").within("sender")
    return name and name[:MAX_CHARACTERS]


def account(message: HeldMessage, times: Times) -> str:
    """A message's words, and then its terms."""
    given = {
        "name": message.name,
        "starts": times.starts and times.starts.isoformat(" ", "seconds"),
        "ttl": times.ttl and f"{times.ttl:g} s",
        "expires": times.expires and times.expires.isoformat(" ", "seconds"),
        **(times.when.to_data() if times.when else {}),
    }
    pairs = (*given.items(), *message.values.items())
    terms = ", ".join(f"{name}={text}" for name, text in pairs if text)
    return words(message.scene)[: MAX_CHARACTERS * 2 // 3] + f" [{terms}]" * bool(terms)


def _words(error: SignError | None) -> str | None:
    return error.message[:MAX_CHARACTERS] if error else None


def _state(result: Result[Any]) -> str:
    unconfirmed = result.state == "done" and not getattr(result.value, "acknowledged", True)
    return "unconfirmed" if unconfirmed else result.state
