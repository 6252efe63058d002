"""What HTTP and MQTT share: each change goes to the fleet, the state file and the watchers."""

import collections
import contextlib
import logging
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Literal, NamedTuple, get_args

from signwire import Changes, Fleet, InputError, Receipt, Results, SignError
from signwire.sdk import parse

from .board import Board
from .guards import Access
from .payloads import MAX_VALUES, Message
from .saver import Saver
from .store import Origin, StateError, Store, digest

_log = logging.getLogger("signwire.gateway")
State = Literal[
    "shown", "done", "accepted", "unconfirmed", "covered", "scheduled", "superseded", "failed"
]


class UnknownTargetError(InputError):
    """No sign or group has this name."""


class Caller(NamedTuple):
    #: The name of its token, or its topic.
    name: str
    topic: str | None = None

    @property
    def waits(self) -> bool:
        """Whether it waits for the signs. Over MQTT it waits only for the disk."""
        return self.topic is None


class Outcome(NamedTuple):
    """What came of a change at one sign."""

    name: str
    state: State
    error: SignError | None
    adaptations: tuple[str, ...]
    #: Whether nothing was sent, because the sign was last given the same.
    unchanged: bool


def complaint(error: SignError | None) -> dict[str, str | None]:
    """An error as clients get it."""
    return {"error": error.message if error else None, "field": getattr(error, "field", None)}


class Gateway:
    """Methods take the names that `targets` gives."""

    def __init__(self, fleet: Fleet, store: Store, access: Access) -> None:
        self.fleet, self.store, self._access = fleet, store, access
        self.board = Board(fleet)
        self.counts = collections.Counter(dict.fromkeys(get_args(State), 0))
        #: Whether the broker is connected; None if there is none.
        self.mqtt: bool | None = None
        self.saver = Saver(fleet, store)
        #: Called with the topic, the sign and the error, if an MQTT message fails after its time.
        self.on_late_failure: Callable[[str, str, SignError], None] | None = None
        fleet.observe(self)
        self._targets: dict[tuple[str, str], list[str]] = {}
        self._find_targets()

    def targets(self, kind: str, name: str) -> list[str]:
        """The signs that a name among the "signs" or the "groups" stands for."""
        try:
            return self._targets[kind, parse.folded(name)]
        except KeyError:
            raise UnknownTargetError(f"no {kind[:-1]} is named {name[:100]!r}.") from None

    async def show(self, names: list[str], message: Message, caller: Caller) -> list[Outcome]:
        if message.expires:
            # Should the process die before it is held, the next start must still take it down.
            with contextlib.suppress(StateError):  # It is shown even so, and `flush` reports it.
                await self.store.own_screens(names)
        end = message.expires and max(message.expires, time.time() + 0.1)
        dated = message.starts or not message.ttl
        results = await self.fleet.show(
            message.content,
            to=names,
            ttl=message.ttl,
            expires=datetime.fromtimestamp(end, UTC) if end and dated else None,
            starts=message.starts,
            when=message.when,
            priority=message.priority,
            values=message.values,
            force=message.force,
            wait=caller.waits,
            tag=Origin(message.source, digest(message.source.encode()), caller.topic),
            sender=caller.name,
        )
        await self.saver.flush()
        return self._report(results, "shown")

    async def clear(
        self, names: list[str], priority: int | None, caller: Caller, *, message: int | None = None
    ) -> list[Outcome]:
        results = await self.fleet.clear(
            to=names, priority=priority, message=message, wait=caller.waits, sender=caller.name
        )
        await self.saver.flush()
        return self._report(results)

    async def set_values(
        self, names: list[str], values: Mapping[str, str | None], caller: Caller
    ) -> list[Outcome]:
        for name in names:
            after = {each.name: each.text for each in self.fleet.held(name).values} | {**values}
            if sum(text is not None for text in after.values()) > MAX_VALUES:
                raise InputError(
                    f"{name!r} would hold more than {MAX_VALUES} values. Remove some with null."
                )
        results = await self.fleet.set_values(
            values, to=names, wait=caller.waits, tag=Origin(topic=caller.topic), sender=caller.name
        )
        await self.saver.flush()
        return self._report(results)

    async def set_brightness(
        self, names: list[str], percent: float | Literal["auto"], caller: Caller
    ) -> list[Outcome]:
        results = await self.fleet.set_brightness(percent, to=names, sender=caller.name)
        await self._save_history()
        return self._report(results)

    async def set_power(self, names: list[str], on: bool, caller: Caller) -> list[Outcome]:
        results = await self.fleet.set_power(on, to=names, sender=caller.name)
        await self._save_history()
        return self._report(results)

    async def reload(self, sender: str) -> Changes:
        """Read the fleet file and the tokens again. A mistake in either changes neither."""
        try:
            tokens = self._access.read_tokens()
            changes = await self.fleet.reload(sender=sender)
        except SignError as error:
            _log.error("the reload has changed nothing: %s", error.message)
            await self._save_history()
            raise
        self._access.tokens = tokens
        self._find_targets()
        for name in changes.removed:
            _log.warning("%r has left the fleet file. Its card may still show its content.", name)
            self.saver.changed(name, promptly=True)
        self.board.reloaded()
        _log.info("reloaded: %d added, %d removed, %d changed", *map(len, changes))
        await self._save_history()
        return changes

    def changed(self, name: str, *, proof_only: bool) -> None:
        self.saver.changed(name, promptly=not proof_only)

    def failed(self, name: str, tag: object, error: SignError) -> None:
        self.counts["failed"] += 1
        if self.on_late_failure and isinstance(tag, Origin) and tag.topic:
            self.on_late_failure(tag.topic, name, error)

    async def _save_history(self) -> None:
        with contextlib.suppress(StateError):  # The change itself has nothing to save.
            await self.saver.flush()

    def _find_targets(self) -> None:
        self._targets = {("groups", "all"): self.fleet.names()}
        for name, status in self.fleet.status().items():
            self._targets["signs", parse.folded(name)] = [name]
            for group in {parse.folded(group) for group in status.groups}:
                self._targets.setdefault(("groups", group), []).append(name)

    def _report(self, results: Results[Receipt], success: State = "done") -> list[Outcome]:
        outcomes = []
        for name, result in results.items():
            receipt = result.value
            state: State = "accepted" if result.state == "pending" else result.state
            if state == "done":
                state = "unconfirmed" if receipt and not receipt.acknowledged else success
            self.counts[state] += 1
            notes = receipt.adaptations if receipt else ()
            outcomes.append(
                Outcome(name, state, result.error, notes, bool(receipt and receipt.unchanged))
            )
        self.board.note(list(results))
        return outcomes
