"""The signs of a fleet: opening them, finding them by name, and changing them while it runs."""

import asyncio
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence

from signwire.display.connect import build
from signwire.errors import InputError, unknown
from signwire.fleet.abilities import To
from signwire.fleet.courier import Courier
from signwire.fleet.descriptors import allow_descriptors
from signwire.fleet.events import Readers
from signwire.fleet.held import FleetObserver
from signwire.fleet.history import History
from signwire.fleet.keeper import Keeper
from signwire.fleet.member import Member, targets_of
from signwire.fleet.named import NamedMessage
from signwire.fleet.reports import Changes
from signwire.fleet.tracker import Tracker
from signwire.inputs import parse

FleetTrace = Callable[[str, str, bytes], None]


class Roster:
    """With a `poll` period, each sign has a keeper and a courier."""

    def __init__(
        self, members: Sequence[Member], poll: float | None, trace: FleetTrace | None, *, dry: bool
    ) -> None:
        self._poll, self._trace, self._dry = poll, trace, dry
        self.readers, self.history = Readers(), History()
        self.observers: list[FleetObserver] = []
        self.keepers: dict[str, Keeper] = {}
        self._couriers: dict[str, Courier] = {}
        self._trackers: dict[str, Tracker] = {}
        self._targets: dict[str, list[Tracker]] = {}
        self.has_values = False
        allow_descriptors(len(members))
        self._seat([self._open(member) for member in members], {})

    def pick(self, to: To) -> list[Tracker]:
        picked: dict[Tracker, None] = {}
        for target in [to] if isinstance(to, str) else to:
            if (signs := self._targets.get(parse.folded(target))) is None:
                raise unknown("sign or group", target, self._targets)
            picked |= dict.fromkeys(signs)
        return list(picked)

    def one(self, name: str) -> Tracker:
        if tracker := self._trackers.get(parse.folded(name)):
            return tracker
        self.pick(name)
        raise InputError(f"{name!r} is a group, not a sign.")

    async def change(self, members: Sequence[Member], named: Mapping[str, NamedMessage]) -> Changes:
        """Only a sign that is reached in another way is opened anew. It keeps its messages."""
        allow_descriptors(len(members))
        before = {key: tracker.member for key, tracker in self._trackers.items()}
        after = {parse.folded(member.name): member for member in members}
        same = {key for key in before if key in after and _same_sign(before[key], after[key])}
        # They go first, since they may hold a port at a rate that the new file changes.
        await self._let_go([tracker for key, tracker in self._trackers.items() if key not in same])
        opened: dict[str, Tracker] = {}
        try:
            for key in after.keys() - same:
                opened[key] = self._open(after[key])
        except Exception:
            await asyncio.gather(*(tracker.display.close() for tracker in opened.values()))
            again = (self._trackers[k] if k in same else self._open(m) for k, m in before.items())
            self._seat(list(again), {})
            raise
        for key in same:
            self._trackers[key].member = after[key]
        self._seat([opened.get(key) or self._trackers[key] for key in after], named)
        return Changes(
            added=tuple(member.name for key, member in after.items() if key not in before),
            removed=tuple(member.name for key, member in before.items() if key not in after),
            changed=tuple(
                member.name
                for key, member in after.items()
                if key in before
                and (key not in same or _settings(member) != _settings(before[key]))
            ),
        )

    async def close(self) -> None:
        self.keepers = {}
        await self._let_go(self._trackers.values())
        self.readers.close()

    def _open(self, member: Member) -> Tracker:
        tracer = self._trace and functools.partial(self._trace, member.name)
        display = build(member.url, member.name, tracer, dry=self._dry)
        return Tracker(member, display, self.readers, self.history)

    def _seat(self, trackers: list[Tracker], named: Mapping[str, NamedMessage]) -> None:
        self._trackers = {parse.folded(tracker.member.name): tracker for tracker in trackers}
        self.has_values = any(tracker.member.values for tracker in trackers)
        self._targets = {}
        for tracker in trackers:
            for target in targets_of(tracker.member):
                self._targets.setdefault(target, []).append(tracker)
        if not self._poll:
            return
        earlier = {parse.folded(name): keeper for name, keeper in self.keepers.items()}
        self.keepers = {}
        for number, (key, tracker) in enumerate(self._trackers.items(), 1):
            keeper = old = earlier.pop(key, None)
            if keeper is None or keeper.tracker is not tracker:
                keeper = Keeper(tracker, self.observers, self.history)
                self._couriers[key] = Courier(keeper, self._poll, number / len(trackers))
            self.keepers[tracker.member.name] = keeper
            if old and old is not keeper:
                keeper.restore(old.claims.held())
                old.close()
            if old:
                keeper.follow_file(named)
        for keeper in earlier.values():
            keeper.close()

    async def _let_go(self, trackers: Iterable[Tracker]) -> None:
        going = {parse.folded(tracker.member.name): tracker for tracker in trackers}
        couriers = [self._couriers.pop(key) for key in going if key in self._couriers]
        if tasks := [task for courier in couriers for task in courier.stop()]:
            await asyncio.wait(tasks)
        await asyncio.gather(*(tracker.display.close() for tracker in going.values()))


def _same_sign(one: Member, other: Member) -> bool:
    first, second = (
        (name, url.driver, url.transport, url.where, url.options, url.transport_options)
        for name, url, *_ in (one, other)
    )
    return first == second


def _settings(member: Member) -> tuple[object, ...]:
    return member.groups, member.values, member.idle, member.standing, member.routine
