"""The methods by which a fleet is looked into, saved, and changed while it runs."""

import asyncio
import contextlib
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from signwire.display.display import Display
from signwire.errors import InputError, SignError
from signwire.fleet.abilities import To
from signwire.fleet.events import Events
from signwire.fleet.files import Origin, Source
from signwire.fleet.held import FleetObserver, Held
from signwire.fleet.history import Recorded
from signwire.fleet.keeper import Keeper
from signwire.fleet.listing import messages_of
from signwire.fleet.member import Member
from signwire.fleet.named import NamedMessage
from signwire.fleet.reports import Changes, Entry, Message, Status
from signwire.fleet.roster import FleetTrace, Roster
from signwire.inputs import parse
from signwire.model import timing
from signwire.model.home import Home


class Site:
    """The part of a Fleet that sends nothing by itself."""

    def __init__(
        self,
        members: Sequence[Member],
        poll: float | None = None,
        trace: FleetTrace | None = None,
        *,
        dry: bool = False,
        named: Sequence[NamedMessage] = (),
        origin: Origin | None = None,
    ) -> None:
        self._roster = Roster(members, poll, trace, dry=dry)
        self._named, self._origin = {each.name: each for each in named}, origin
        self._turn = 0
        self._changing = asyncio.Lock()
        self._closed = False
        self._home = Home("fleet")

    def __repr__(self) -> str:
        count = len(self.names())
        state = ", closed" if self._closed else ", kept" if self._roster.keepers else ""
        return f"<Fleet of {count} sign{'s' * (count != 1)}{state}>"

    def __getitem__(self, name: str) -> Display[Any]:
        """One sign's own Display."""
        return self._roster.one(name).display

    def names(self, to: To = "all") -> list[str]:
        """The names of the signs in `to`."""
        return [tracker.member.name for tracker in self._roster.pick(to)]

    def status(self, to: To = "all") -> dict[str, Status]:
        """What is known of each sign in `to`. It asks none; `ping` does."""
        return {tracker.member.name: tracker.status() for tracker in self._roster.pick(to)}

    def events(self) -> Events:
        """Changes of health and content from now on, for `async for`. Close it when done."""
        self._home.check()
        return Events(self._roster.readers)

    def messages(self, to: To = "all") -> dict[str, list[Message]]:
        """What a kept fleet holds for each sign in `to`, the highest priority first."""
        now = timing.timestamp()
        return {name: messages_of(self._keeper(name), now) for name in self.names(to)}

    def named_messages(self) -> dict[str, NamedMessage]:
        """Those of the fleet file, for `show`."""
        return dict(self._named)

    def history(
        self,
        sign: str | None = None,
        *,
        since: datetime | None = None,
        until: datetime | None = None,
        before: int | None = None,
        limit: int | None = 100,
    ) -> list[Entry]:
        """Up to `limit` changes and outages of a kept fleet, the newest first.

        `sign`, which can be a group, `since` and `until` narrow it down. For the next page, pass
        the last entry's id as `before`.
        """
        self._need_keeping("a history")
        first, last = (
            None if each is None else parse.named(name, parse.moment, each).timestamp()
            for name, each in (("since", since), ("until", until))
        )
        most = None if limit is None else parse.named("limit", parse.whole(1, 10**9), limit)
        names = {sign}  # A sign that has left is spelt as it was.
        with contextlib.suppress(InputError):
            names.update(self.names(sign or ()))

        def wanted(entry: Entry) -> bool:
            return (
                (before is None or entry.id < before)
                and (sign is None or not entry.results.keys().isdisjoint(names))
                and (first is None or first <= entry.at.timestamp())
                and (last is None or entry.at.timestamp() < last)
            )

        return self._roster.history.find(wanted, most)

    def save_history(self, earlier: Iterable[Entry], recorded: Recorded) -> None:
        """Put back the `earlier` entries. `recorded(entry, dropped_ids)` then hears of changes."""
        self._need_keeping("a history")
        self._roster.history.recorded = recorded
        self._roster.history.restore(earlier)

    def held(self, name: str) -> Held:
        """All that a kept fleet holds for the sign `name`, for a program that saves it."""
        return self._keeper(name).claims.held()

    def restore(self, name: str, held: Held) -> None:
        """Put back what `held` once gave for the sign `name`, in a newly opened kept fleet."""
        turns = [each.turn for each in held.messages] + [each.turn for each in held.values]
        self._turn = max([self._turn, *turns])
        self._keeper(name).restore(held)

    def observe(self, observer: FleetObserver) -> None:
        """Have `observer` hear of each change to what is held."""
        self._roster.observers.append(observer)

    async def reload(self, source: Source | None = None, *, sender: str | None = None) -> Changes:
        """Read the fleet file again, or another `source`. The history names the `sender`.

        If the file has a mistake, it raises and changes nothing.
        """
        assert self._origin is not None
        self._home.check()
        origin = self._origin if source is None else self._origin._replace(source=source)
        # Half a reload would leave signs closed, so it runs to its end if the caller is cancelled.
        return await asyncio.shield(self._reload(origin, sender))

    async def close(self) -> None:
        """Stop keeping, and let go of the links. The signs keep showing what they have."""
        if self._home.lost:
            return
        self._home.check()
        async with self._changing:
            self._closed = True
            await self._roster.close()

    async def _reload(self, origin: Origin, sender: str | None) -> Changes:
        history = self._roster.history
        async with self._changing:
            if self._closed:
                raise InputError("the fleet has been closed.")
            try:
                members, messages = await asyncio.to_thread(origin.load)
                named = {each.name: each for each in messages}
                changes = await self._roster.change(members, named)
            except SignError as error:
                history.add("reload", {}, sender=sender, error=error)
                raise
            self._named, self._origin = named, origin
        results = {name: state for state, names in changes._asdict().items() for name in names}
        history.add("reload", results, sender=sender)
        return changes

    def _keeper(self, name: str) -> Keeper:
        self._need_keeping("holding content")
        return self._roster.keepers[self._roster.one(name).member.name]

    def _next_turn(self) -> int:
        self._home.check()
        self._turn += 1
        return self._turn

    def _need_keeping(self, what: str) -> None:
        if not self._roster.keepers:
            raise InputError(f"{what} needs a fleet that is kept: open it with keep=True.")
