"""What HTTP and MQTT share: each change goes to the fleet, the state file and the watchers."""

import collections
import contextlib
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Literal, NamedTuple, get_args

from signwire import Fleet, InputError, Receipt, Results, SignError
from signwire.sdk import parse

from .board import Board
from .payloads import MAX_VALUES, Message
from .saver import Saver
from .store import Origin, StateError, Store, digest

State = Literal["shown", "done", "accepted", "unconfirmed", "covered", "superseded", "failed"]


class UnknownTargetError(InputError):
    """No sign or group has this name."""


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
    """Methods take the names that `targets` gives. Without `wait`, they wait only for the disk."""

    def __init__(self, fleet: Fleet, store: Store) -> None:
        self.fleet, self.store = fleet, store
        self.board = Board(fleet)
        self.counts = collections.Counter(dict.fromkeys(get_args(State), 0))
        #: Whether the broker is connected; None if there is none.
        self.mqtt: bool | None = None
        self.saver = Saver(fleet, store)
        #: Called with the topic, the sign and the error, if an MQTT message fails after its time.
        self.on_late_failure: Callable[[str, str, SignError], None] | None = None
        fleet.observe(self)
        self._targets = {("groups", "all"): fleet.names()}
        for name, status in fleet.status().items():
            self._targets["signs", parse.folded(name)] = [name]
            for group in {parse.folded(group) for group in status.groups}:
                self._targets.setdefault(("groups", group), []).append(name)

    def targets(self, kind: str, name: str) -> list[str]:
        """The signs that a name among the "signs" or the "groups" stands for."""
        try:
            return self._targets[kind, parse.folded(name)]
        except KeyError:
            raise UnknownTargetError(f"no {kind[:-1]} is named {name[:100]!r}.") from None

    async def show(
        self, names: list[str], message: Message, *, wait: bool, topic: str | None = None
    ) -> list[Outcome]:
        if message.expires:
            # Should the process die before it is held, the next start must still take it down.
            with contextlib.suppress(StateError):  # It is shown even so, and `flush` reports it.
                await self.store.own_screens(names)
        end = message.expires and max(message.expires, time.time() + 0.1)
        results = await self.fleet.show(
            message.scene,
            to=names,
            ttl=message.ttl,
            expires=datetime.fromtimestamp(end, UTC) if end and not message.ttl else None,
            priority=message.priority,
            values=message.values,
            force=message.force,
            wait=wait,
            tag=Origin(message.source, digest(message.source.encode()), topic),
        )
        await self.saver.flush()
        return self._report(results, "shown")

    async def clear(self, names: list[str], priority: int | None, *, wait: bool) -> list[Outcome]:
        results = await self.fleet.clear(to=names, priority=priority, wait=wait)
        await self.saver.flush()
        return self._report(results)

    async def set_values(
        self,
        names: list[str],
        values: Mapping[str, str | None],
        *,
        wait: bool,
        topic: str | None = None,
    ) -> list[Outcome]:
        for name in names:
            after = {each.name: each.text for each in self.fleet.held(name).values} | {**values}
            if sum(text is not None for text in after.values()) > MAX_VALUES:
                raise InputError(
                    f"{name!r} would hold more than {MAX_VALUES} values. Remove some with null."
                )
        results = await self.fleet.set_values(values, to=names, wait=wait, tag=Origin(topic=topic))
        await self.saver.flush()
        return self._report(results)

    async def set_brightness(
        self, names: list[str], percent: float | Literal["auto"]
    ) -> list[Outcome]:
        results = await self.fleet.set_brightness(percent, to=names)
        self.board.note(_taken(results), brightness=None if percent == "auto" else percent)
        return self._report(results)

    async def set_power(self, names: list[str], on: bool) -> list[Outcome]:
        results = await self.fleet.set_power(on, to=names)
        self.board.note(_taken(results), power=on)
        return self._report(results)

    def changed(self, name: str, *, proof_only: bool) -> None:
        self.saver.changed(name, promptly=not proof_only)

    def failed(self, name: str, tag: object, error: SignError) -> None:
        self.counts["failed"] += 1
        if self.on_late_failure and isinstance(tag, Origin) and tag.topic:
            self.on_late_failure(tag.topic, name, error)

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


def _taken(results: Results[Receipt]) -> list[str]:
    return [name for name, result in results.items() if result.state != "failed"]
