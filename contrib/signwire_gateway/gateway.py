"""What HTTP and MQTT share: each change goes to the fleet, the state file and the watchers."""

import collections
import contextlib
import json
import logging
import time
from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

from signwire import Fleet, InputError, Receipt, Results, Scene, SignError
from signwire.sdk import parse

from .board import Board
from .payloads import MAX_VALUES, Message
from .store import Saved, StateError, Store

_log = logging.getLogger("signwire.gateway")
State = Literal["shown", "done", "accepted", "unconfirmed", "covered", "superseded", "failed"]


class UnknownTargetError(InputError):
    """No sign or group has this name."""


class Outcome(NamedTuple):
    """What came of a change at one sign."""

    name: str
    state: State
    error: SignError | None
    adaptations: tuple[str, ...]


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
        self._value_names: dict[str, set[str]] = collections.defaultdict(set)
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

    async def show(self, names: list[str], message: Message, *, wait: bool) -> list[Outcome]:
        if message.expires:
            # Should the process die before it is held, the next start must still take it down.
            # At turn 0, this displaces nothing.
            with contextlib.suppress(StateError):  # It is shown even so, and `hold` reports it.
                await self.store.withdraw(names, message.priority, 0)
        turn = self.store.turn()
        results = await self.fleet.show(
            message.scene,
            to=names,
            ttl=_life(message.expires),
            priority=message.priority,
            values=message.values,
            wait=wait,
        )
        await self.store.hold(_taken(results), message, turn)
        return self._report(results, "shown")

    async def clear(self, names: list[str], priority: int | None, *, wait: bool) -> list[Outcome]:
        turn = self.store.turn()
        results = await self.fleet.clear(to=names, priority=priority, wait=wait)
        await self.store.withdraw(names, priority, turn)
        return self._report(results)

    async def set_values(
        self, names: list[str], values: Mapping[str, str], *, wait: bool
    ) -> list[Outcome]:
        for name in names:
            if len(self._value_names[name] | values.keys()) > MAX_VALUES:
                raise InputError(f"{name!r} would hold more than {MAX_VALUES} values.")
        turn = self.store.turn()
        results = await self.fleet.set_values(values, to=names, wait=wait)
        for name in (taken := _taken(results)):
            self._value_names[name].update(values)
        await self.store.set_values(taken, values, turn)
        return self._report(results)

    async def set_brightness(self, names: list[str], percent: float) -> list[Outcome]:
        results = await self.fleet.set_brightness(percent, to=names)
        self.board.note(_taken(results), brightness=percent)
        return self._report(results)

    async def set_power(self, names: list[str], on: bool) -> list[Outcome]:
        results = await self.fleet.set_power(on, to=names)
        self.board.note(_taken(results), power=on)
        return self._report(results)

    async def restore(self, saved: Saved) -> None:
        """Put back what was held. It never yields, so no sign is sent a state from on the way."""
        names = {parse.folded(name): name for name in self.fleet.names()}
        for sign, values in saved.values.items():
            if name := names.get(sign):
                self._value_names[name].update(values)
                _warn(await self.fleet.set_values(values, to=name, wait=False))
        scenes: dict[str, Scene | None] = {}
        for sign, priority, source, values, expires in saved.content:
            if not (name := names.get(sign)):
                continue
            # A card that cannot time content out still shows what expired meanwhile.
            await self.fleet.clear(to=name, priority=priority, wait=False)
            if source is None or (expires is not None and expires <= time.time()):
                continue
            if source not in scenes:
                scenes[source] = _scene(source)
            if scene := scenes[source]:
                life, level = _life(expires), priority or 0
                showing = self.fleet.show(
                    scene, to=name, ttl=life, priority=level, values=values, wait=False
                )
                _warn(await showing)

    def _report(self, results: Results[Receipt], success: State = "done") -> list[Outcome]:
        outcomes = []
        for name, result in results.items():
            receipt = result.value
            state: State = "accepted" if result.state == "pending" else result.state
            if state == "done":
                state = "unconfirmed" if receipt and not receipt.acknowledged else success
            self.counts[state] += 1
            outcomes.append(
                Outcome(name, state, result.error, receipt.adaptations if receipt else ())
            )
        self.board.note(list(results))
        return outcomes


def _life(expires: float | None) -> float | None:
    return None if expires is None else max(expires - time.time(), 0.01)


def _taken(results: Results[Receipt]) -> list[str]:
    return [name for name, result in results.items() if result.state != "failed"]


def _scene(source: str) -> Scene | None:
    try:
        return Scene.from_data(json.loads(source))
    except SignError as error:  # Its kind of content may have left with a plugin.
        _log.warning("saved content is not put back: %r", error.message)
        return None


def _warn(results: Results[Receipt]) -> None:
    for result in results.failed:
        _log.warning("what was saved for %r is not put back: %r", result.name, str(result.error))
